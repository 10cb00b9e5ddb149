#include "engine/cycle.h"

#include <stdlib.h>

struct cycle cycle_of(struct workspace *workspace, const struct reading *reading,
                      const struct bound *pin)
{
    if (!pin->cycle)
        return (struct cycle){0};
    struct evaluation evaluation = workspace_evaluation(workspace, reading, NULL);
    struct value value = expr_evaluate(pin->cycle, &evaluation);
    return (struct cycle){.length = time_max(expr_time(pin->cycle, &evaluation), 0),
                          .fraction = value_has_fraction(value) ? value.fraction : 0,
                          .drift = pin->drift};
}

static int64_t span_with_carry(struct cycle cycle, int64_t count, uint32_t carry)
{
    uint64_t size = (uint64_t)llabs(count);
    uint64_t extra =
        (size >> 32) * cycle.fraction + (((size & UINT32_MAX) * cycle.fraction + carry) >> 32);
    int64_t whole;
    if (__builtin_mul_overflow(llabs(count), cycle.length, &whole) || whole > TIME_FOREVER)
        whole = TIME_FOREVER;
    whole = time_add(whole, (int64_t)extra);
    return count < 0 ? -whole : whole;
}

int64_t cycle_span(struct cycle cycle, int64_t count)
{
    return span_with_carry(cycle, count, 0);
}

int64_t cycles_to_cover(struct cycle cycle, int64_t distance)
{
    if (distance <= 0)
        return 0;
    /* The fraction is less than a nanosecond, which brackets the answer. */
    int64_t few = (distance - 1) / (cycle.length + (cycle.fraction != 0));
    int64_t enough = (distance - 1) / cycle.length + 1;
    while (enough - few > 1) {
        int64_t middle = few + (enough - few) / 2;
        *(cycle_span(cycle, middle) >= distance ? &enough : &few) = middle;
    }
    return enough;
}

/* How long so many cycles may take, if they take `span` without drift. */
static struct range widen(struct cycle cycle, int64_t count, int64_t span)
{
    int64_t drift = drift_over(llabs(span), cycle.drift);
    int64_t less = cycle_span((struct cycle){.length = -cycle.stretch.earliest}, count);
    int64_t more = cycle_span((struct cycle){.length = cycle.stretch.latest}, count);
    return (struct range){time_add(time_add(span, -drift), time_min(-less, more)),
                          time_add(time_add(span, drift), time_max(-less, more))};
}

struct range cycle_project(struct cycle cycle, struct range instant, int64_t count)
{
    struct range amount = widen(cycle, count, cycle_span(cycle, count));
    return (struct range){-time_add(-instant.earliest, -amount.earliest),
                          time_add(instant.latest, amount.latest)};
}

void cycle_skip(struct cycle cycle, struct reading *reading, uint32_t timers, int64_t count)
{
    uint32_t carry = count < 0 ? ~reading->carry : reading->carry;
    zone_spread(reading_zone(reading), timers,
                widen(cycle, count, span_with_carry(cycle, count, carry)));
    reading->carry += (uint32_t)count * cycle.fraction;
}
