#include "engine/take.h"

#include "engine/advance.h"
#include "engine/breach.h"
#include "engine/commit.h"
#include "engine/refusal.h"
#include "engine/reserve.h"
#include "engine/search.h"
#include "engine/start.h"

static void gather(struct run *run, struct offer *offer, bool optional)
{
    struct reading_pool *pool = &offer->engine->workspace.pool;
    reading_list deaf = engine_borrow_list(offer->engine);
    bool any_reserve = false;
    for (size_t i = 0; i < run->readings.count; i++) {
        const struct reading *reading = run->readings.items[i];
        if (reading->flags & READING_RESERVE) {
            any_reserve = true;
            continue;
        }
        bool takes = offer_to(offer, reading);
        if (optional || (!takes && reading->owed & channel_bit(offer->arrival->channel))) {
            readings_merge(pool, &offer->taken, reading_copy(pool, reading));
        } else if (!takes && reading->deafness) {
            PUSH(deaf, reading_copy(pool, reading));
            deaf.items[deaf.count - 1]->deafness--;
        }
    }
    if (any_reserve)
        reserve_offer(run, offer);
    if (offer->taken.count)
        readings_move(pool, &offer->taken, &deaf);
    engine_return_list(offer->engine, &deaf);
}

static bool any_is_viable(const struct run *run, const reading_list *readings)
{
    for (size_t i = 0; i < readings->count; i++) {
        const struct reading *reading = readings->items[i];
        uint32_t limits;
        if (reading->flags & READING_RESERVE)
            continue;
        if (reading_last_instant(run_location(run, reading), reading, &limits) >= run->time ||
            !limits)
            return true;
    }
    return false;
}

static bool takes_it_but_late(struct engine *engine, const struct run *run, struct reading *reading,
                              const struct arrival *arrival)
{
    reading_list start = {.items = &reading, .count = 1}, later = engine_borrow_list(engine);
    struct search search = {
        .engine = engine, .run = run, .from = run->earlier_time, .to = arrival->time};
    bool late = !search_survivors(search, &start, &later);
    search.ignores_limits = true;
    late = late && search_survivors(search, &start, &later) &&
           readings_take(engine, run, &later, arrival);
    engine_return_list(engine, &later);
    return late;
}

/* Whether a reading that guesses nothing is simply waiting for some other event. */
static bool any_is_at_rest(const struct run *run)
{
    for (size_t i = 0; i < run->readings.count; i++) {
        const struct reading *reading = run->readings.items[i];
        if (!reading->flags && !reading->deafness &&
            location_is_at_rest(run_location(run, reading)) &&
            !automaton_begins_at(run->automaton, reading->location))
            return true;
    }
    return false;
}

/* Copies the earlier readings, but for those with any of `flags`, that missed a limit for it. */
static void find_late_readings(struct engine *engine, const struct run *run,
                               const struct arrival *arrival, uint16_t flags, reading_list *late)
{
    for (size_t i = 0; i < run->earlier.count; i++)
        if (!(run->earlier.items[i]->flags & (flags | READING_RESERVE)) &&
            takes_it_but_late(engine, run, run->earlier.items[i], arrival))
            PUSH(*late, reading_copy(&engine->workspace.pool, run->earlier.items[i]));
}

/*
 * A guess such as "it was stopped in the gap" outlives the reading that missed a limit, and then
 * refuses the late event. That shows the guess wrong, so the missed limit is the fault.
 */
static bool blame_missed_limit(struct engine *engine, struct run *run,
                               const struct arrival *arrival)
{
    if (any_is_at_rest(run))
        return false;
    reading_list late = engine_borrow_list(engine);
    find_late_readings(engine, run, arrival, 0, &late);
    bool any = late.count > 0;
    if (any)
        run_rewind(engine, run, &late, arrival->time);
    engine_return_list(engine, &late);
    return any;
}

static bool awaits_confirmation(const struct run *run)
{
    return run->suspicion.bound && run->suspected_at != TIME_NONE;
}

/* Such a guess may also take the late event, and be shown wrong only by what follows. */
static void suspect_missed_limit(struct engine *engine, struct run *run, const struct offer *offer)
{
    bool is_excused = false;
    for (size_t i = 0; i < offer->taken.count; i++) {
        if (!(offer->taken.items[i]->flags & (READING_ANY_SIGNAL | READING_RESERVE)))
            return;
        is_excused |= offer->taken.items[i]->flags & READING_SIGNALLED_IN_GAP;
    }
    reading_list late = engine_borrow_list(engine);
    find_late_readings(engine, run, offer->arrival, READING_ANY_SIGNAL, &late);
    struct search search = {
        .engine = engine, .run = run, .from = run->earlier_time, .to = offer->arrival->time};
    if (search_explore(&search, late.items, late.count))
        breach_suspect_event(engine, run, &search.seen, offer->arrival, is_excused);
    search_release(&search);
    engine_return_list(engine, &late);
}

/* The guess has refused an event, so nothing is known of where the automaton really is. */
static bool confirm_missed_limit(struct engine *engine, struct run *run, int64_t time)
{
    if (!awaits_confirmation(run))
        return false;
    breach_confirm(engine, run, time);
    run_join(engine, run, time);
    return run->state == RUN_AWAKE;
}

/*
 * A round that began unseen was taken to have ended in time. If the next begins too early for that,
 * it is the unseen one that was late.
 */
static bool blame_unseen_round(struct engine *engine, struct run *run,
                               const struct arrival *arrival, bool is_refused)
{
    const struct bound *pin = run->automaton->grid;
    if (!pin || !run->unseen_round.episode.bound || run->lost_until != TIME_NONE)
        return false;
    struct cycle cycle = {0};
    bool is_exact = false;
    for (size_t i = 0; i < run->readings.count; i++) {
        const struct reading *reading = run->readings.items[i];
        if (!cycle.length)
            cycle = cycle_of(&engine->workspace, reading, pin);
        is_exact |= run_location(run, reading)->running_count && !reading_zone(reading)->loose;
    }
    int64_t claimed = arrival_claim(arrival);
    struct episode late = run->unseen_round.episode;
    late.due = (claimed != TIME_NONE ? claimed : arrival->time) - cycle.length +
               drift_over(cycle.length, cycle.drift) + late.length;
    bool is_shown =
        claimed != TIME_NONE && late.due + cycle_claim_tolerance(cycle) < run->unseen_round.at;
    if (!cycle.length || (is_exact && claimed == TIME_NONE) || late.due >= run->unseen_round.at ||
        !(is_shown || (is_refused && run_finds_early(engine, run, arrival))))
        return false;
    breach_report(engine, run, late, run->unseen_round.at);
    run_join(engine, run, arrival->time);
    return run->state == RUN_AWAKE;
}

/*
 * In a loop that a wait keeps to its period, a late event may be the next round's, and punctual.
 * Readings are added in which the overdue one came just in time.
 */
static void add_readings_that_skip(struct run *run, struct offer *offer)
{
    struct engine *engine = offer->engine;
    struct search search = {.engine = engine,
                            .run = run,
                            .from = run->episodes[__builtin_ctz(offer->served & run->open)].due,
                            .to = offer->arrival->time,
                            .lossy = true};
    reading_list later = engine_borrow_list(engine);
    search_survivors(search, &run->at_breach, &later);
    for (size_t i = 0; i < later.count; i++)
        if (later.items[i]->last_wait && !later.items[i]->waived)
            run->guessing |= offer_to(offer, later.items[i]);
    engine_return_list(engine, &later);
    readings_clear(&engine->workspace.pool, &run->at_breach);
}

/*
 * A pinned event that is late twice running may be a whole cycle behind for good. Where no cycle is
 * known to skip, readings are added in which the missing events happened after all.
 */
static void add_readings_in_step(struct run *run, struct offer *offer)
{
    uint32_t pins = offer->served_pins & run->open;
    const struct episode *episode = pins ? &run->episodes[__builtin_ctz(pins)] : NULL;
    if (episode && episode->bound == run->late_pin && !episode->bound->cycle &&
        episode->bound->follows_wait) {
        struct search search = {.engine = offer->engine,
                                .run = run,
                                .from = episode->due,
                                .to = offer->arrival->time,
                                .lossy = true,
                                .marks_restarts = run->automaton->is_component};
        reading_list in_step = engine_borrow_list(offer->engine);
        search_survivors(search, &run->readings, &in_step);
        run->guessing |= offer_to_all(offer, &in_step);
        engine_return_list(offer->engine, &in_step);
    }
    run->late_pin = episode ? episode->bound : NULL;
}

/* After a refusal, a reading that guesses may take as late an event that others find early. */
static bool is_likelier_early(struct engine *engine, const struct run *run,
                              const struct offer *offer)
{
    const struct service *service = &offer->best.service;
    int64_t time = offer->arrival->time;
    bool is_a_cycle_late = service->pin &&
                           time - service->instant > service->cycle.length / 4 * 3 &&
                           phase_expects_early(&run->phase, time);
    return (is_a_cycle_late || !any_is_viable(run, &offer->taken)) &&
           run_finds_early(engine, run, offer->arrival);
}

void run_take(struct engine *engine, struct run *run, struct delivery delivery)
{
    run_advance(engine, run, delivery.arrival->time);
    phase_allow_wobble(run, delivery.arrival);
    if (run->state != RUN_AWAKE)
        return;
    struct offer offer = offer_begin(engine, run, delivery.arrival);
    gather(run, &offer, delivery.optional);
    if (offer_should_trust_claim(&offer) && !offer.promoted) {
        offer_withdraw(&offer);
        offer.trusts_claim = true;
        gather(run, &offer, delivery.optional);
    }
    if ((!offer.taken.count && confirm_missed_limit(engine, run, delivery.arrival->time)) ||
        (!offer.promoted &&
         blame_unseen_round(engine, run, delivery.arrival, !offer.taken.count)) ||
        (run->earlier.count && !offer.promoted && !any_is_viable(run, &offer.taken) &&
         !phase_expects_early(&run->phase, delivery.arrival->time) &&
         blame_missed_limit(engine, run, delivery.arrival))) {
        offer_release(&offer);
        offer = offer_begin(engine, run, delivery.arrival);
        gather(run, &offer, delivery.optional);
    }
    if (run->earlier.count && offer.taken.count && !offer.promoted &&
        is_likelier_early(engine, run, &offer))
        offer_withdraw(&offer);
    if (run->earlier.count && offer.taken.count && !awaits_confirmation(run))
        suspect_missed_limit(engine, run, &offer);
    if (offer.best.is_pinned)
        add_readings_in_step(run, &offer);
    else if (offer.served & run->open && run->at_breach.count)
        add_readings_that_skip(run, &offer);
    if (!offer.taken.count)
        run_refuse(run, &offer, delivery.arrival);
    run_commit(run, &offer);
    offer_release(&offer);
}
