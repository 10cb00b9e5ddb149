#include "check/result.h"

#include "base/duration.h"

const char *verdict_name(enum verdict verdict)
{
    return verdict == VERDICT_PASS ? "pass" : verdict == VERDICT_FAIL ? "fail" : "inconclusive";
}

const char *cause_kind_name(enum cause_kind kind)
{
    static const char *const names[] = {"backlog", "other-handler", "unattributed", "own-span"};
    return names[kind];
}

struct series *series_create(void)
{
    struct series *series = xcalloc(1, sizeof *series);
    for (size_t i = 0; i < SERIES_POINTS; i++)
        series->points[i].max = TIME_NONE;
    return series;
}

static void widen_point(struct series *series, size_t point, int64_t min, int64_t max)
{
    if (series->points[point].max == TIME_NONE || min < series->points[point].min)
        series->points[point].min = min;
    if (max > series->points[point].max)
        series->points[point].max = max;
}

void series_add(struct series *series, int64_t time, int64_t response)
{
    uint64_t offset = time < 0 ? 0 : (uint64_t)time;
    for (; offset >> series->shift >= SERIES_POINTS; series->shift++)
        for (size_t i = 1; i < SERIES_POINTS; i++) {
            if (series->points[i].max != TIME_NONE)
                widen_point(series, i / 2, series->points[i].min, series->points[i].max);
            series->points[i].max = TIME_NONE;
        }
    widen_point(series, offset >> series->shift, response, response);
}
