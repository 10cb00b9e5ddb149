/*
 * Tells whether events leave their grid at a steady rate, in constant memory.
 *
 * A sample is how far an event lies behind an ideal grid. Latency only ever adds to it, so the
 * lowest samples of successive stretches show the rate through any jitter.
 */
#ifndef ENGINE_TREND_H
#define ENGINE_TREND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TREND_POINTS = 16
};

struct trend_point {
    int64_t round; /* of the grid */
    int64_t sample;
};

/* All zeros is empty. */
struct trend {
    uint64_t samples;
    uint32_t count;            /* of complete stretches */
    uint32_t shift;            /* each has 1 << shift samples */
    struct trend_point lowest; /* of the stretch that is being filled */
    struct trend_point points[TREND_POINTS];
};

struct trend_line {
    struct trend_point first;
    double slope;   /* nanoseconds a round */
    int64_t rounds; /* from the first point to the last */
};

void trend_close_stretch(struct trend *trend);

static inline void trend_add(struct trend *trend, struct trend_point point)
{
    uint64_t mask = (UINT64_C(1) << trend->shift) - 1;
    if (!(trend->samples & mask) || point.sample < trend->lowest.sample)
        trend->lowest = point;
    if (!(++trend->samples & mask))
        trend_close_stretch(trend);
}

/* False unless all the points lie near one line that is not level. */
bool trend_fit(const struct trend *trend, struct trend_line *line);

static inline double trend_at(const struct trend_line *line, int64_t round)
{
    return (double)line->first.sample + line->slope * (double)(round - line->first.round);
}

#endif
