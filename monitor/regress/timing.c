#include "regress/timing.h"

#include <string.h>

const char *measure_name(enum measure measure)
{
    static const char *const names[MEASURE_COUNT] = {"latency", "response", "duration"};
    return names[measure];
}

const char *statistic_name(enum statistic statistic)
{
    static const char *const names[STATISTIC_COUNT] = {"min", "p50", "p99", "max"};
    return names[statistic];
}

struct timing *timings_find(const struct timings *timings, const char *handler, size_t likely)
{
    for (size_t i = 0; timings && i < timings->count; i++) {
        struct timing *timing = &timings->items[(likely + i) % timings->count];
        if (!strcmp(timing->handler, handler))
            return timing;
    }
    return NULL;
}
