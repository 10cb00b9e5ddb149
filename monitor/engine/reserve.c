#include "engine/reserve.h"

#include "engine/account.h"
#include "engine/search.h"

enum {
    MAX_OVERDUE = 4,       /* reserves that have missed a limit, at one time */
    LONGEST_RESERVE = 2048 /* dissents, after which a reserve is given up */
};

static bool is_reserve(const struct reading *reading)
{
    return reading->flags & READING_RESERVE;
}

static bool offers_pinned_event(const struct location *location)
{
    for (uint32_t i = 0; i < location->event_count; i++)
        if (location->edges[i].pins)
            return true;
    return false;
}

void reserve_keep_overdue(const struct run *run, const reading_list *seen, int64_t to)
{
    if (seen->count < 2 || !run->automaton->has_queue)
        return;
    int64_t longest = TIME_NONE;
    size_t overdue = 0;
    uint32_t limits;
    for (size_t i = 0; i < seen->count; i++) {
        const struct reading *reading = seen->items[i];
        overdue += reading->is_overdue;
        if (!is_reserve(reading))
            longest = time_max(longest,
                               reading_last_instant(run_location(run, reading), reading, &limits));
    }
    for (size_t i = 0; i < seen->count && overdue < MAX_OVERDUE; i++) {
        struct reading *reading = seen->items[i];
        int64_t last = reading_last_instant(run_location(run, reading), reading, &limits);
        if (limits && last < time_min(longest, to) && !reading->flags && !reading->is_unfounded) {
            reading->flags |= READING_RESERVE;
            reading->is_overdue = true;
            overdue++;
        }
    }
}

static bool has_overdue_limit(const struct run *run, const struct reading *reading, int64_t time)
{
    const struct location *location = run_location(run, reading);
    for (uint32_t i = 0; i < location->running_count; i++)
        if (!location->running[i].is_wait &&
            closed_bound_of(reading, &location->running[i]).due < time)
            return true;
    return false;
}

void reserve_note_silence(struct engine *engine, struct run *run)
{
    if (run->silent.count)
        return;
    readings_merge_copies(&engine->workspace.pool, &run->silent, &run->readings);
    run->silent_since = run->time;
}

void reserve_end_silence(struct engine *engine, struct run *run)
{
    if (!run->silent.count)
        return;
    struct search search = {.engine = engine,
                            .run = run,
                            .from = run->silent_since,
                            .to = run->time,
                            .ignores_limits = true};
    reading_list later = engine_borrow_list(engine);
    search_survivors(search, &run->silent, &later);
    for (size_t i = 0; i < later.count; i++) {
        struct reading *reading = later.items[i];
        /* A grid's instants may have gone by unseen, or before the loop began. */
        if (!has_overdue_limit(run, reading, run->time) || reading->waived ||
            (run->automaton->grid && offers_pinned_event(run_location(run, reading))))
            continue;
        reading->is_overdue = true;
        readings_merge(&engine->workspace.pool, &run->readings,
                       reading_copy(&engine->workspace.pool, reading));
    }
    engine_return_list(engine, &later);
    readings_clear(&engine->workspace.pool, &run->silent);
}

static uint32_t misses_of(const struct reading *reading)
{
    return reading->dissent ? reading->dissent->misses : 0;
}

/* A reading that unknown data keeps alive proves nothing against one that is known to be late. */
static bool is_founded(const struct reading *reading)
{
    return !reading->is_unfounded || reading->flags & READING_ANY_SIGNAL;
}

static bool pins_channel(const struct location *location, const struct channel *channel)
{
    for (uint32_t i = 0; i < location->event_count; i++)
        if (location->edges[i].pins && location->edges[i].channel == channel)
            return true;
    return false;
}

/* It takes the rounds to be working off a backlog, yet they keep pace and rest in between. */
static bool lags_needlessly(const struct run *run, const struct reading *reserve,
                            const struct arrival *arrival)
{
    const struct location *location = run_location(run, reserve);
    if (!run->phase.kept_pace || !phase_keeps_pace(&run->phase, arrival->time) ||
        arrival_claim(arrival) != TIME_NONE || !pins_channel(location, arrival->channel))
        return false;
    for (uint32_t i = 0; i < location->running_count; i++)
        if (location->running[i].bound == run->automaton->grid)
            return arrival->time - reading_zone(reserve)->at[location->running[i].timer].latest >
                   run->phase.cycle.length / 8 * 7;
    return false;
}

/* Its overdue event has not come, though the others have long had nothing to do. */
static bool is_stale(const struct run *run, const struct reading *reserve,
                     const struct arrival *arrival)
{
    if ((reserve->dissent && reserve->dissent->depth > LONGEST_RESERVE) ||
        lags_needlessly(run, reserve, arrival))
        return true;
    const struct location *location = run_location(run, reserve);
    if (!reserve->is_overdue || !misses_of(reserve) || !offers_pinned_event(location) ||
        !has_overdue_limit(run, reserve, arrival->time) || pins_channel(location, arrival->channel))
        return false;
    bool any_at_rest = false;
    for (size_t i = 0; i < run->readings.count; i++) {
        const struct reading *other = run->readings.items[i];
        if (is_reserve(other) || reading_is_guess(other))
            continue;
        if (!location_is_at_rest(run_location(run, other)))
            return false;
        any_at_rest |= !automaton_begins_at(run->automaton, other->location);
    }
    return any_at_rest;
}

static int compare_reserves(const struct reading *a, const struct reading *b)
{
    if (misses_of(a) != misses_of(b))
        return misses_of(a) < misses_of(b) ? 1 : -1;
    return a->dissent && b->dissent ? account_compare(&a->dissent->account, &b->dissent->account)
                                    : 0;
}

/* The one that blames least of those that may take over, or NULL. */
static struct reading *find_successor(const struct run *run, const struct offer *others,
                                      const reading_list *reserves)
{
    for (size_t i = 0; i < others->taken.count; i++)
        if (is_founded(others->taken.items[i]))
            return NULL;
    struct reading *best = NULL;
    for (size_t i = 0; i < reserves->count; i++) {
        struct reading *reading = reserves->items[i];
        /* One whose miss would go unreported must not turn a refusal into a pass. */
        bool shows_miss = misses_of(reading) || has_overdue_limit(run, reading, run->time);
        if ((reading->is_overdue && !shows_miss) ||
            (others->taken.count && (!reading->is_overdue || reading->is_unfounded)))
            continue;
        if (!best || compare_reserves(reading, best) > 0)
            best = reading;
    }
    return best;
}

static void take_over(struct reading *reserve)
{
    reserve->flags &= (uint16_t)~READING_RESERVE;
    reserve->is_overdue = false;
}

static void promote(struct offer *offer, struct offer *second, struct reading *successor)
{
    for (size_t i = 0; i < second->taken.count; i++) {
        struct reading *reading = second->taken.items[i];
        if (reading->is_overdue != successor->is_overdue || reading == successor ||
            compare_reserves(reading, successor))
            continue;
        take_over(reading);
        reading->dissent = NULL;
    }
    take_over(successor);
    offer_adopt_best(offer, second);
    offer->served |= second->served;
    offer->promoted = successor->dissent;
    if (successor->dissent && successor->dissent->published == offer->arrival->account &&
        successor->dissent->step == offer->engine->steps)
        offer->best.account = successor->dissent->account;
    successor->dissent = NULL;
}

void reserve_offer(struct run *run, struct offer *offer)
{
    struct offer second = offer_begin(offer->engine, run, offer->arrival);
    second.trusts_claim = offer->trusts_claim;
    for (size_t i = 0; i < run->readings.count; i++)
        if (is_reserve(run->readings.items[i]) &&
            !is_stale(run, run->readings.items[i], offer->arrival))
            offer_to(&second, run->readings.items[i]);
    offer_drop_off_grid(&second);
    offer->is_passed_over |= second.is_passed_over;
    /* A claim that is on a reserve's grid has moved nothing. */
    if (offer->best.service.moved && second.best.service.pin && !second.best.service.moved)
        offer_withdraw(offer);
    /* A second punctual event that the run has waited for shows that it has no backlog. */
    bool is_settled = offer->best.service.is_punctual && !run->after_breach &&
                      phase_has_rested(&run->phase, &offer->best.service, offer->arrival->time);
    struct reading *successor = find_successor(run, offer, &second.taken);
    if (successor)
        promote(offer, &second, successor);
    if (successor || (offer->taken.count && !is_settled))
        readings_move(&offer->engine->workspace.pool, &offer->taken, &second.taken);
    offer_release(&second);
}

static struct reading *copy_later(struct engine *engine, const struct run *run,
                                  const struct reading *reading, struct cycle cycle, int64_t count)
{
    struct reading *copy = reading_copy(&engine->workspace.pool, reading);
    cycle_skip(cycle, copy, run_location(run, copy)->timers, count);
    return copy;
}

/* `timer` holds the grid's next instant. Adds to `out` the readings that go on from `time`. */
static void excuse_covered(struct engine *engine, const struct run *run,
                           const struct reading *reading, uint32_t timer, reading_list *out)
{
    struct reading_pool *pool = &engine->workspace.pool;
    const struct bound *pin = run->automaton->grid;
    struct cycle cycle = run_cycle(engine, run, reading, pin);
    struct range owed = reading_zone(reading)->at[timer];
    int64_t time = run->time, covered = cycles_to_cover(cycle, time - owed.latest);
    struct reading *next = copy_later(engine, run, reading, cycle, covered);
    struct zone *zone = reading_zone(next);
    if (pin->overrun == OVERRUN_RESTART) {
        int64_t from = time - zone->at[timer].latest;
        if (owed.earliest >= time && !run->has_claims) {
            readings_merge(pool, out, reading_copy(pool, next));
            next->flags |= READING_NEW_GRID;
        }
        reading_move(next, run_location(run, next)->timers,
                     (struct range){from, from + cycle_span(cycle, 2) + (cycle.fraction != 0)});
    } else if (zone->at[timer].earliest < time) {
        struct reading *further = copy_later(engine, run, next, cycle, 1);
        if (zone_not_after(reading_zone(further), timer, time + cycle.length))
            readings_merge(pool, out, further);
        else
            reading_destroy(pool, further);
    }
    readings_merge(pool, out, next);
    /* A covered instant needs no event, but may get one: the last of them, or each in turn. */
    for (int64_t count = covered - 1; count >= 0; count = count ? 0 : -1) {
        struct reading *reserve = copy_later(engine, run, reading, cycle, count);
        reserve->flags |= READING_RESERVE;
        readings_merge(pool, out, reserve);
    }
}

void reserve_apply_overrun_policy(struct engine *engine, struct run *run)
{
    const struct bound *pin = run->automaton->grid;
    if (!pin || pin->overrun == OVERRUN_KEEP || run->automaton->has_other_grids)
        return;
    struct reading_pool *pool = &engine->workspace.pool;
    reading_list next = engine_borrow_list(engine);
    for (size_t i = 0; i < run->readings.count; i++) {
        const struct reading *reading = run->readings.items[i];
        const struct location *location = run_location(run, reading);
        const struct running *only = location->running_count == 1 ? location->running : NULL;
        if (only && (only->is_wait || only->bound == pin) && !is_reserve(reading) &&
            !reading->waived && cycle_of(&engine->workspace, reading, pin).length)
            excuse_covered(engine, run, reading, only->timer, &next);
        else
            readings_merge(pool, &next, reading_copy(pool, reading));
    }
    run_replace_readings(engine, run, &next);
    engine_return_list(engine, &next);
}

void reserve_settle(struct run *run, const struct offer *offer)
{
    for (size_t i = 0; offer->best.is_pinned && i < run->readings.count; i++) {
        struct reading *reading = run->readings.items[i];
        if (reading->flags & READING_NEW_GRID && offer_keeps_grid(offer))
            reading->flags |= READING_RESERVE;
        reading->flags &= (uint16_t)~READING_NEW_GRID;
    }
}

void reserve_ensure_successor(struct engine *engine, struct run *run)
{
    const struct reading *best = NULL;
    for (size_t i = 0; i < run->readings.count; i++) {
        if (!is_reserve(run->readings.items[i]))
            return;
        if (!best || compare_reserves(run->readings.items[i], best) > 0)
            best = run->readings.items[i];
    }
    const struct dissent *dissents = best ? best->dissent : NULL;
    for (size_t i = 0; i < run->readings.count; i++) {
        take_over(run->readings.items[i]);
        run->readings.items[i]->dissent = NULL;
    }
    if (dissents)
        account_adopt(engine, run, dissents);
}

void reserve_drop_all(struct engine *engine, struct run *run)
{
    size_t kept = 0;
    for (size_t i = 0; i < run->readings.count; i++) {
        if (is_reserve(run->readings.items[i]))
            reading_destroy(&engine->workspace.pool, run->readings.items[i]);
        else
            run->readings.items[kept++] = run->readings.items[i];
    }
    run->readings.count = kept;
}
