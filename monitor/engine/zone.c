#include "engine/zone.h"

#include <string.h>

#define EACH_TIMER(timer, timers)                                                                  \
    for (uint32_t rest_##timer = (timers), timer;                                                  \
         rest_##timer && (timer = (uint32_t)__builtin_ctz(rest_##timer), true);                    \
         rest_##timer &= rest_##timer - 1)

size_t zone_bytes(uint32_t size)
{
    return sizeof(struct zone) + size * (sizeof(struct range) + size * sizeof(int64_t));
}

static int64_t *cell(struct zone *zone, uint32_t a, uint32_t b)
{
    return (int64_t *)(zone->at + zone->size) + a * zone->size + b;
}

int64_t zone_difference(const struct zone *zone, uint32_t a, uint32_t b)
{
    if (a == b)
        return 0;
    if (zone->loose >> a & zone->loose >> b & 1)
        return ((const int64_t *)(zone->at + zone->size))[a * zone->size + b];
    return time_add(zone->at[a].latest, -zone->at[b].earliest);
}

void zone_set(struct zone *zone, uint32_t timer, uint32_t source, int64_t least, int64_t most)
{
    struct range range = {-time_add(-zone->at[source].earliest, -least),
                          time_add(zone->at[source].latest, most)};
    if (range.earliest == range.latest) {
        zone_fix(zone, timer, range.latest);
        return;
    }
    EACH_TIMER(other, zone->loose & ~TIMER_BIT(timer))
    {
        *cell(zone, timer, other) = time_add(zone_difference(zone, source, other), most);
        *cell(zone, other, timer) = time_add(zone_difference(zone, other, source), -least);
    }
    zone->at[timer] = range;
    zone->loose |= TIMER_BIT(timer);
}

static int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

bool zone_limit(struct zone *zone, uint32_t a, uint32_t b, int64_t most)
{
    if (zone_difference(zone, a, b) <= most)
        return true;
    if (time_add(zone_difference(zone, b, a), most) < 0)
        return false;

    /* The only shorter paths lead through the new bound, once. */
    int64_t to_b[MAX_TIMERS], from_b[MAX_TIMERS];
    uint32_t loose = zone->loose;
    int64_t zero_to_b = time_add(zone_difference(zone, TIMER_ZERO, a), most);
    int64_t b_to_zero = zone_difference(zone, b, TIMER_ZERO);
    EACH_TIMER(i, loose)
    {
        to_b[i] = time_add(zone_difference(zone, i, a), most);
        from_b[i] = zone_difference(zone, b, i);
    }
    EACH_TIMER(i, loose)
    {
        EACH_TIMER(j, loose & ~TIMER_BIT(i))
        {
            *cell(zone, i, j) = smaller(*cell(zone, i, j), time_add(to_b[i], from_b[j]));
        }
        struct range *range = &zone->at[i];
        range->latest = smaller(range->latest, time_add(to_b[i], b_to_zero));
        range->earliest = -smaller(-range->earliest, time_add(zero_to_b, from_b[i]));
        if (range->earliest == range->latest)
            zone->loose &= ~TIMER_BIT(i);
    }
    return true;
}

bool zone_includes(const struct zone *outer, const struct zone *inner)
{
    for (uint32_t i = 0; i < outer->size; i++)
        if (outer->at[i].earliest > inner->at[i].earliest ||
            outer->at[i].latest < inner->at[i].latest)
            return false;
    EACH_TIMER(i, outer->loose)
    {
        EACH_TIMER(j, outer->loose)
        {
            if (zone_difference(outer, i, j) < zone_difference(inner, i, j))
                return false;
        }
    }
    return true;
}

union any_zone {
    struct zone zone;
    int64_t room[1 + MAX_TIMERS * (2 + MAX_TIMERS)];
};

/* The smallest zone that includes both. False if they lie apart. */
static bool find_hull(const struct zone *a, const struct zone *b, struct zone *hull)
{
    *hull = (struct zone){.size = a->size};
    for (uint32_t i = 0; i < a->size; i++) {
        struct range x = a->at[i], y = b->at[i];
        if (x.earliest > y.latest + 1 || y.earliest > x.latest + 1)
            return false;
        hull->at[i] =
            (struct range){time_min(x.earliest, y.earliest), time_max(x.latest, y.latest)};
        hull->loose |= hull->at[i].earliest < hull->at[i].latest ? TIMER_BIT(i) : 0;
    }
    EACH_TIMER(i, hull->loose)
    {
        EACH_TIMER(j, hull->loose)
        {
            *cell(hull, i, j) = time_max(zone_difference(a, i, j), zone_difference(b, i, j));
        }
    }
    return true;
}

/* The hull is the union if whatever in it breaks a bound of the one zone lies in the other. */
bool zone_unite(struct zone *zone, const struct zone *other)
{
    union any_zone hull, rest;
    if (!(zone->loose | other->loose) || !find_hull(zone, other, &hull.zone))
        return false;
    uint32_t timers = hull.zone.loose | TIMER_BIT(TIMER_ZERO);
    EACH_TIMER(i, timers)
    {
        EACH_TIMER(j, timers)
        {
            int64_t most = zone_difference(zone, i, j);
            if (most >= zone_difference(&hull.zone, i, j))
                continue;
            memcpy(&rest, &hull, zone_bytes_in_use(&hull.zone));
            if (zone_limit(&rest.zone, j, i, -most - 1) && !zone_includes(other, &rest.zone))
                return false;
        }
    }
    memcpy(zone, &hull, zone_bytes_in_use(&hull.zone));
    return true;
}

void zone_shift(struct zone *zone, uint32_t timers, int64_t amount)
{
    EACH_TIMER(i, timers)
    {
        zone->at[i].latest = time_add(zone->at[i].latest, amount);
        zone->at[i].earliest = -time_add(-zone->at[i].earliest, -amount);
    }
}

void zone_spread(struct zone *zone, uint32_t timers, struct range amount)
{
    uint32_t loose = zone->loose | (amount.earliest < amount.latest ? timers : 0);
    EACH_TIMER(i, loose)
    {
        EACH_TIMER(j, loose & ~TIMER_BIT(i))
        {
            bool moves_i = timers >> i & 1, moves_j = timers >> j & 1;
            int64_t more = moves_i == moves_j ? 0 : moves_i ? amount.latest : -amount.earliest;
            *cell(zone, i, j) = time_add(zone_difference(zone, i, j), more);
        }
    }
    EACH_TIMER(i, timers)
    {
        zone->at[i].latest = time_add(zone->at[i].latest, amount.latest);
        zone->at[i].earliest = -time_add(-zone->at[i].earliest, -amount.earliest);
    }
    zone->loose = loose;
}
