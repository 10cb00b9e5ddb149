#include "infer/grid.h"

#include <stdlib.h>

enum {
    MOST_PERCENT = 80,
    MAX_SAMPLES = 4096, /* for a median or a band, spread over all the jobs */
    STRIDE_GROWTH = 4
};

typedef ARRAY(int64_t) numbers;

static int64_t instant_of(const struct job *job)
{
    return job->release != TIME_NONE ? job->release : job->call;
}

static int compare(const void *a, const void *b)
{
    int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

static void sort(numbers *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare);
}

/*
 * The median interval between jobs that lie `stride` apart, or 0. Releases may have been skipped or
 * lost, so an earlier `guess` at the period, if there is one, says how many periods each spans.
 */
static int64_t median_period(const struct history *history, size_t stride, int64_t guess)
{
    numbers periods = {0};
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        const struct job *jobs = stint->jobs.items;
        for (size_t i = stride; i < stint->jobs.count; i += 1 + stint->jobs.count / MAX_SAMPLES) {
            int64_t span = instant_of(&jobs[i]) - instant_of(&jobs[i - stride]);
            int64_t steps = guess ? (span + guess / 2) / guess : 1;
            if (span > 0 && steps > 0)
                PUSH(periods, (span + steps / 2) / steps);
        }
    }
    sort(&periods);
    int64_t median =
        periods.count >= GRID_LEAST_JOBS - 1 ? periods.items[(periods.count - 1) / 2] : 0;
    free(periods.items);
    return median;
}

/* Sorted, and counted from the stint's first job. */
static numbers offsets_of(const struct stint *stint, int64_t period, size_t stride)
{
    numbers offsets = {0};
    const struct job *jobs = stint->jobs.items;
    for (size_t i = 0; i < stint->jobs.count; i += stride)
        PUSH(offsets, grid_offset(instant_of(&jobs[i]), instant_of(jobs), period));
    sort(&offsets);
    return offsets;
}

/* From one offset forward to another, round the circle of phases. */
static int64_t arc(const numbers *offsets, size_t from, size_t steps, int64_t period)
{
    size_t to = from + steps;
    return (to < offsets->count ? offsets->items[to]
                                : offsets->items[to - offsets->count] + period) -
           offsets->items[from];
}

/* Averaged over the stints, by their jobs. */
static int64_t scatter_of(const struct history *history, int64_t period)
{
    double sum = 0, weight = 0;
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        if (stint->jobs.count < 2)
            continue;
        numbers offsets = offsets_of(stint, period, 1 + stint->jobs.count / MAX_SAMPLES);
        size_t most = (offsets.count * MOST_PERCENT + 99) / 100;
        int64_t narrowest = period;
        for (size_t i = 0; i < offsets.count; i++)
            narrowest = time_min(narrowest, arc(&offsets, i, most - 1, period));
        free(offsets.items);
        sum += (double)narrowest * (double)stint->jobs.count;
        weight += (double)stint->jobs.count;
    }
    return weight > 0 ? (int64_t)(sum / weight) : 0;
}

struct grid_fit grid_fit(const struct history *history)
{
    /* Jitter counts for less over a long stride, but it takes a good guess to count its periods. */
    int64_t estimate = 0;
    for (size_t stride = 1;; stride *= STRIDE_GROWTH) {
        int64_t better = median_period(history, stride, estimate);
        if (better <= 0)
            break;
        estimate = better;
    }
    if (estimate == 0)
        return (struct grid_fit){0};

    /* People choose round periods, so take the roundest that fits about as well as the estimate. */
    int64_t scatter = scatter_of(history, estimate), unit = 1;
    while (unit <= estimate / 10)
        unit *= 10;
    for (int digits = 1;; digits++, unit /= 10) {
        struct grid_fit fit = {(estimate + unit / 2) / unit * unit, digits, scatter};
        if (unit == 1 || fit.period == estimate)
            return fit;
        fit.scatter = scatter_of(history, fit.period);
        bool is_near = llabs(fit.period - estimate) <= estimate / 20;
        if (is_near && fit.scatter / 2 <= scatter)
            return fit;
    }
}

int64_t grid_phase(const struct stint *stint, int64_t period)
{
    numbers offsets = offsets_of(stint, period, 1);
    int64_t widest = 0, phase = 0;
    /* Jobs are late and never early, so the grid lies where the widest empty arc ends. */
    for (size_t i = 0; i < offsets.count; i++) {
        int64_t width = arc(&offsets, i, 1, period);
        if (width > widest) {
            widest = width;
            phase = offsets.items[(i + 1) % offsets.count];
        }
    }
    free(offsets.items);
    return instant_of(stint->jobs.items) + phase;
}
