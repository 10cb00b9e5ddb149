/*
 * A grid is the instants of a pin that its own event sets going again, a cycle apart. A reading
 * knows the next one, exactly or as a range. An event serves that instant, unless
 *
 *   - the pin is broken, and a later instant makes the event punctual: it skipped some;
 *   - it claims another instant of the grid: it skipped some, or works off a backlog;
 *   - it claims an instant off the grid, and is at fault on the grid: the grid has moved.
 *
 * A claim is evidence and no excuse. The event's bounds count from it if it is the earlier, and
 * whatever it passes over is reported. A grid that is known only from claims is known only to
 * their tolerance, until two of them agree exactly. A claim that had to be derived may be later
 * still, so it takes two of those to show how early the grid cannot be.
 */
#include "engine/grid.h"

#include "engine/run.h"

#include <stdlib.h>

enum {
    MOST_CLAIM_DELAY = 2000000, /* nanoseconds, and a quarter of a cycle at most */
    COLD_ROUNDS = 2             /* whose code runs for the first time, and slowly */
};

struct serving {
    const struct run *run;
    struct reading *reading;
    struct zone *zone;
    struct running pin;
    int64_t time, claimed;
    bool may_claim_late, is_broken;
    struct service service;
};

static struct range pin_range(const struct serving *serving)
{
    return serving->zone->at[serving->pin.timer];
}

static void skip(struct serving *serving, int64_t count)
{
    cycle_skip(serving->service.cycle, serving->reading, TIMER_BIT(serving->pin.timer), count);
    serving->service.skipped = time_max(count, 0);
}

/* A slack of a whole cycle lets the event after a skipped one pass for that one, for ever. */
static bool is_a_cycle_behind(const struct serving *serving)
{
    struct range owed = serving->service.owed;
    return serving->run->after_breach && owed.earliest == owed.latest &&
           time_add(owed.earliest, serving->service.cycle.length) <= serving->time;
}

static void serve_unclaimed(struct serving *serving)
{
    struct service *service = &serving->service;
    bool may_skip = !(serving->reading->flags & READING_RESERVE) && service->cycle.length &&
                    (serving->is_broken || is_a_cycle_behind(serving));
    service->is_punctual = !may_skip && !serving->is_broken;
    if (!may_skip)
        return;
    int64_t punctual = time_add(serving->time, -serving->pin.slack);
    int64_t least = cycles_to_cover(service->cycle, time_add(punctual, -service->owed.latest));
    int64_t most = cycles_to_cover(service->cycle, serving->time + 1 - service->owed.latest) - 1;
    int64_t next = cycle_project(service->cycle, service->owed, most + 1).latest;
    bool is_at_hand = next - serving->time <= service->cycle.length / 8;
    /* The last instant that has surely come, unless the next is at hand and may have come; or else
     * one beside it that the range allows. */
    const int64_t counts[] = {most + is_at_hand, most, least, least - 1};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        struct range then = cycle_project(service->cycle, service->owed, counts[i]);
        if (counts[i] > 0 && then.earliest <= serving->time && then.latest >= punctual) {
            skip(serving, counts[i]);
            zone_not_before(serving->zone, serving->pin.timer, punctual);
            zone_not_after(serving->zone, serving->pin.timer, serving->time);
            service->may_lag = true;
            return;
        }
    }
}

/* Whether the claim is for an instant of the grid, and for which: 0 is the one that is owed. */
static bool find_claimed_cycle(const struct serving *serving, int64_t *count)
{
    const struct service *service = &serving->service;
    int64_t tolerance = cycle_claim_tolerance(service->cycle);
    int64_t earliest = serving->claimed - tolerance, latest = serving->claimed + tolerance;
    int64_t ahead = cycles_to_cover(service->cycle, time_add(earliest, -service->owed.latest));
    int64_t behind = cycles_to_cover(service->cycle, time_add(service->owed.earliest, -latest));
    const int64_t counts[] = {ahead - behind, ahead ? ahead - 1 : 1 - behind};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        struct range then = cycle_project(service->cycle, service->owed, *count = counts[i]);
        if (then.earliest <= latest && then.latest >= earliest)
            return true;
    }
    return false;
}

/* How much later than meant the claim may be, beyond its tolerance. */
static int64_t claim_delay(const struct serving *serving)
{
    const struct round *before = &serving->run->phase.round;
    int64_t length = serving->service.cycle.length, most = time_min(MOST_CLAIM_DELAY, length / 4);
    if (!serving->may_claim_late)
        return 0;
    if (before->number < COLD_ROUNDS || before->claimed == TIME_NONE)
        return most;
    return time_min(time_max(serving->claimed - before->claimed - length, 0), most);
}

/* What the claims alone say of the grid. */
static struct range claimed_range(const struct serving *serving)
{
    struct cycle cycle = serving->service.cycle;
    if (phase_trusts_claim(&serving->run->phase, cycle, serving->claimed))
        return (struct range){serving->claimed, serving->claimed};
    int64_t tolerance = cycle_claim_tolerance(cycle);
    return (struct range){serving->claimed - tolerance - claim_delay(serving),
                          time_min(serving->claimed + tolerance, serving->time)};
}

/* The event's own bounds count from `origin`, and the next instant from somewhere in `grid`. */
static void settle(struct serving *serving, int64_t origin, struct range grid)
{
    if (!zone_not_after(serving->zone, serving->pin.timer, origin) ||
        !zone_not_before(serving->zone, serving->pin.timer, origin))
        zone_fix(serving->zone, serving->pin.timer, origin);
    serving->service.onwards =
        (struct range){time_add(grid.earliest, -origin), time_add(grid.latest, -origin)};
}

static void serve_claim_on_grid(struct serving *serving, int64_t count)
{
    skip(serving, count);
    zone_not_after(serving->zone, serving->pin.timer, serving->time);
    struct range grid = pin_range(serving), claimed = claimed_range(serving);
    bool is_strict = grid.earliest == grid.latest || (serving->is_broken && !count);
    int64_t origin = is_strict ? time_min(serving->claimed, grid.latest) : serving->claimed;
    if (claimed.earliest <= grid.latest && claimed.latest >= grid.earliest)
        grid = (struct range){time_max(grid.earliest, claimed.earliest),
                              time_min(grid.latest, claimed.latest)};
    /* The range may rest on no more than a limit having been kept. */
    bool is_late = serving->time - origin > serving->pin.slack;
    if ((serving->run->is_round_unseen || serving->run->after_breach || is_late) &&
        (grid.earliest < grid.latest || serving->service.cycle.drift))
        grid.earliest = time_min(grid.earliest, serving->claimed);
    settle(serving, origin, grid);
    serving->service.is_punctual = !count && !serving->is_broken && !is_late;
}

static void serve_claim_off_grid(struct serving *serving, bool is_early)
{
    struct service *service = &serving->service;
    struct range owed = service->owed;
    int64_t claimed = serving->claimed, slack = serving->pin.slack;
    int64_t distance = claimed - (claimed > owed.latest ? owed.latest : owed.earliest);
    bool is_late = serving->time - claimed > slack;
    bool is_at_fault = serving->is_broken || serving->run->after_breach ||
                       serving->reading->flags & READING_RESERVE;
    if ((is_late || serving->run->is_round_unseen) && distance < 0 && owed.earliest < owed.latest &&
        !is_early) {
        /* The range rested on this event, or an unseen round, being in time. */
        settle(serving, claimed, claimed_range(serving));
    } else if (is_early || (is_at_fault && !(is_late && llabs(distance) <= slack))) {
        service->moved = claimed - owed.latest;
        settle(serving, claimed, claimed_range(serving));
    } else {
        if (distance < 0)
            settle(serving, claimed, owed);
        service->is_punctual = !serving->is_broken && !is_late;
    }
}

struct service grid_serve(const struct run *run, const struct arrival *arrival, struct cycle cycle,
                          struct reading *reading, struct running pin, bool is_early)
{
    struct zone *zone = reading_zone(reading);
    struct serving serving = {
        .run = run,
        .reading = reading,
        .zone = zone,
        .pin = pin,
        .time = arrival->time,
        .claimed = arrival_claim(arrival),
        .may_claim_late = arrival->event->may_claim_late,
        .is_broken = reading->waived & TIMER_BIT(pin.timer),
        .service = {.pin = pin.bound, .cycle = cycle, .owed = zone->at[pin.timer]}};
    int64_t count = 0;
    if (serving.claimed == TIME_NONE || !cycle.length)
        serve_unclaimed(&serving);
    else if (find_claimed_cycle(&serving, &count) && (count || !is_early) &&
             !(count < 0 && run->is_round_unseen && !run->phase.round.number))
        serve_claim_on_grid(&serving, count);
    else
        serve_claim_off_grid(&serving, is_early);
    serving.service.origin = pin_range(&serving).latest;
    serving.service.instant = time_add(serving.service.origin, serving.service.onwards.latest);
    return serving.service;
}

uint32_t grid_timers(const struct edge *edge, const struct bound *pin)
{
    uint32_t timers = 0;
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (op->kind == OP_START && op->use != USE_LIMIT && op->expr == pin->cycle)
            timers |= TIMER_BIT(op->target);
    return timers & ~edge->clears;
}
