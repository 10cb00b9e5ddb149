/* Arithmetic on the cycle of a grid, which may have a fraction of a nanosecond and may drift. */
#ifndef ENGINE_CYCLE_H
#define ENGINE_CYCLE_H

#include "engine/firing.h"

enum {
    CLAIM_TOLERANCE = 100000 /* nanoseconds; the program may have had to derive the instant */
};

struct cycle {
    int64_t length;       /* whole nanoseconds; 0 if there is no cycle, or it is unknown */
    uint32_t fraction;    /* as in a value */
    uint32_t drift;       /* parts per billion */
    struct range stretch; /* what each may have beyond that, where the grid follows its events */
};

/* By this reading's data. */
struct cycle cycle_of(struct workspace *workspace, const struct reading *reading,
                      const struct bound *pin);

/* How long so many cycles take without drift. The count may be negative. */
int64_t cycle_span(struct cycle cycle, int64_t count);

/* The fewest cycles that take at least this long. */
int64_t cycles_to_cover(struct cycle cycle, int64_t distance);

/* Where an instant in the range may be so many cycles later. */
struct range cycle_project(struct cycle cycle, struct range instant, int64_t count);

/* Moves these timers of the reading by so many cycles, as that many waits would have. */
void cycle_skip(struct cycle cycle, struct reading *reading, uint32_t timers, int64_t count);

static inline int64_t cycle_claim_tolerance(struct cycle cycle)
{
    return time_min(CLAIM_TOLERANCE, cycle.length / 8);
}

#endif
