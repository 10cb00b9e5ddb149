/*
 * What is known of an automaton's timers: a difference-bound matrix over absolute instants.
 *
 * Events have exact times, so nearly every timer is a single instant. Differences are therefore
 * stored only between timers that are both loose, and follow from the ranges otherwise. A zone is
 * always closed: every bound in it is tight, and the latest instants of all timers fit together.
 */
#ifndef ENGINE_ZONE_H
#define ENGINE_ZONE_H

#include "engine/network.h"

struct range {
    int64_t earliest, latest; /* -TIME_FOREVER and TIME_FOREVER where there is no bound */
};

/* The ranges are followed by the size * size differences. A timer that is not in use is 0. */
struct zone {
    uint32_t size;
    uint32_t loose;
    struct range at[];
};

size_t zone_bytes(uint32_t size);

/* The leading bytes that hold all that the zone says. */
static inline size_t zone_bytes_in_use(const struct zone *zone)
{
    return zone->loose & (zone->loose - 1) ? zone_bytes(zone->size)
                                           : sizeof *zone + zone->size * sizeof *zone->at;
}

static inline void zone_fix(struct zone *zone, uint32_t timer, int64_t instant)
{
    zone->at[timer] = (struct range){instant, instant};
    zone->loose &= ~TIMER_BIT(timer);
}

static inline void zone_clear(struct zone *zone, uint32_t timers)
{
    for (; timers; timers &= timers - 1)
        zone_fix(zone, (uint32_t)__builtin_ctz(timers), 0);
}

/* timer := source + least..most. The two may be the same timer. */
void zone_set(struct zone *zone, uint32_t timer, uint32_t source, int64_t least, int64_t most);

/* Adds `a - b <= most`. If that is impossible, returns false and changes nothing. */
bool zone_limit(struct zone *zone, uint32_t a, uint32_t b, int64_t most);

static inline bool zone_not_after(struct zone *zone, uint32_t timer, int64_t instant)
{
    return zone->at[timer].latest <= instant || zone_limit(zone, timer, TIMER_ZERO, instant);
}

static inline bool zone_not_before(struct zone *zone, uint32_t timer, int64_t instant)
{
    return zone->at[timer].earliest >= instant || zone_limit(zone, TIMER_ZERO, timer, -instant);
}

/* The most that `a - b` can be. */
int64_t zone_difference(const struct zone *zone, uint32_t a, uint32_t b);

bool zone_includes(const struct zone *outer, const struct zone *inner);

/* Widens `zone` to its union with `other` if that is a zone too, and says whether it is. */
bool zone_unite(struct zone *zone, const struct zone *other);

/* Moves these timers together, by any one amount in the range. */
void zone_spread(struct zone *zone, uint32_t timers, struct range amount);

/* Moves all these timers, which must include every loose one, by the same amount. */
void zone_shift(struct zone *zone, uint32_t timers, int64_t amount);

#endif
