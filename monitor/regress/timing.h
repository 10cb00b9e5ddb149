/* The figures that a regression run keeps of each handler. */
#ifndef REGRESS_TIMING_H
#define REGRESS_TIMING_H

#include "base/arena.h"

#include <stdint.h>

enum measure {
    MEASURE_LATENCY,
    MEASURE_RESPONSE,
    MEASURE_DURATION,
    MEASURE_COUNT
};

enum statistic {
    STATISTIC_MIN,
    STATISTIC_P50,
    STATISTIC_P99,
    STATISTIC_MAX,
    STATISTIC_COUNT
};

const char *measure_name(enum measure measure);
const char *statistic_name(enum statistic statistic);

struct timing {
    const char *handler;
    int64_t jobs;
    int64_t figures[MEASURE_COUNT][STATISTIC_COUNT]; /* TIME_NONE where nothing was measured */
};

struct timings {
    struct timing *items;
    size_t count, capacity;
};

/* Lists tend to have one order, so the search starts at `likely`. `timings` may be NULL. */
struct timing *timings_find(const struct timings *timings, const char *handler, size_t likely);

#endif
