#include "engine/refusal.h"

#include "engine/account.h"
#include "engine/breach.h"
#include "engine/expected.h"
#include "engine/search.h"
#include "engine/start.h"
#include "engine/take.h"

enum {
    LOOK_AHEAD = 96, /* readings explored to see whether the event is only early */
    DEAFNESS = 16,
    PATIENCE = 3,
    MOST_ASSUMED = 4, /* missing events before the refused one */
    WIDEST_GUESS = 128,
    FREE_JOINS = 16
};

/* What the run could come to without an event. Release it. */
static struct search look_ahead(struct engine *engine, const struct run *run)
{
    struct search ahead = {.engine = engine,
                           .run = run,
                           .from = run->time,
                           .to = TIME_LIMIT,
                           .keeps_clock = true,
                           .budget = LOOK_AHEAD};
    const char *fault = engine->workspace.fault;
    search_explore(&ahead, run->readings.items, run->readings.count);
    engine->workspace.fault = fault;
    return ahead;
}

/* An overrun policy may have moved a pin that is running into the future. */
static int64_t soonest_offer(const struct run *run, const struct reading *reading)
{
    const struct location *location = run_location(run, reading);
    const struct zone *zone = reading_zone(reading);
    int64_t soonest = zone->at[TIMER_CLOCK].earliest;
    for (uint32_t i = 0; i < location->running_count; i++)
        if (location->running[i].bound == run->automaton->grid)
            soonest = time_max(soonest, zone->at[location->running[i].timer].earliest);
    return soonest;
}

/* Takes the event in the readings that would offer it soonest, had their waits run out. */
static bool take_as_early(struct offer *offer, const reading_list *ahead,
                          struct violation *violation)
{
    /* A claim says for which of them the event was meant. */
    bool is_claimed = arrival_claim(offer->arrival) != TIME_NONE;
    offer->untimed = true;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < ahead->count; i++) {
            const struct reading *reading = ahead->items[i];
            int64_t soonest = soonest_offer(offer->run, reading);
            const struct bound *pin = offer->run->automaton->grid;
            const struct bound *wait = reading->last_wait ? reading->last_wait : pin;
            if (!wait || soonest <= violation->at || reading->flags & READING_RESERVE)
                continue;
            if (pass == 1 && (soonest == violation->due || is_claimed)) {
                offer_to(offer, reading);
            } else if (pass == 0 && (violation->due == violation->at || soonest < violation->due) &&
                       offer_to(offer, reading)) {
                offer_withdraw(offer);
                violation->kind = wait == pin ? pin->missed_kind : wait->kind;
                violation->subject = wait->subject;
                violation->place = wait->place;
                violation->length = wait == pin ? offer->run->phase.cycle.length : wait->length;
                violation->due = soonest;
            }
        }
    }
    offer->untimed = false;
    return offer->taken.count > 0;
}

bool run_finds_early(struct engine *engine, const struct run *run, const struct arrival *arrival)
{
    struct search ahead = look_ahead(engine, run);
    struct offer offer = offer_begin(engine, run, arrival);
    bool early = take_as_early(&offer, &ahead.seen,
                               &(struct violation){.due = arrival->time, .at = arrival->time});
    offer_release(&offer);
    search_release(&ahead);
    return early;
}

static bool take_with_other_data(const struct run *run, struct offer *offer)
{
    struct arrival bare = *offer->arrival;
    bare.ill_typed = false;
    for (int i = 0; i < PERFORMER_FIELD; i++)
        if (i != bare.channel->subject)
            bare.fields[i] = UNKNOWN_VALUE;
    if (!readings_take(offer->engine, run, &run->readings, &bare))
        return false;
    offer->manner = MANNER_KEEP_DATA;
    offer_to_all(offer, &run->readings);
    offer->manner = MANNER_FORGET_DATA;
    offer_to_all(offer, &run->readings);
    return true;
}

static void note_assumed(const struct firing *firing, const struct edge *edge,
                         struct reading *outcome, const struct value *fields)
{
    (void)fields;
    outcome->owed |= channel_bit(edge->channel);
    outcome->patience = PATIENCE + 1;
    outcome->deafness = 0;
    readings_merge(&firing->workspace->pool, firing->context, outcome);
}

/* Replaces the readings with those after one more event since `since`, but for a restart of the
 * grid. */
static void assume_an_event(struct engine *engine, const struct run *run, int64_t since,
                            reading_list *readings)
{
    reading_list next = engine_borrow_list(engine);
    struct firing firing = {.workspace = &engine->workspace,
                            .manner = MANNER_VAGUE,
                            .deliver = note_assumed,
                            .context = &next};
    for (size_t i = 0; i < readings->count && next.count < WIDEST_GUESS; i++) {
        const struct location *location = run_location(run, readings->items[i]);
        for (uint32_t j = 0; j < location->event_count; j++) {
            const struct edge *edge = &location->edges[j];
            if (run->automaton->grid && run->automaton->is_component &&
                automaton_begins_at(run->automaton, edge->target))
                continue;
            struct reading *reading = reading_copy(&engine->workspace.pool, readings->items[i]);
            zone_set(reading_zone(reading), TIMER_NOW, TIMER_ZERO, since, run->time);
            (edge->pins ? edge_fire_pinned : edge_fire)(&firing, edge, reading, NULL);
        }
    }
    readings_clear(&engine->workspace.pool, readings);
    struct search search = {.engine = engine, .run = run, .from = since, .to = run->time};
    search_survivors(search, &next, readings);
    engine_return_list(engine, &next);
}

/* Takes the event after the fewest events that would have made it right. */
static void take_after_missing(const struct run *run, int64_t since, struct offer *offer)
{
    reading_list readings = engine_borrow_list(offer->engine);
    readings_merge_copies(&offer->engine->workspace.pool, &readings, &run->readings);
    for (int assumed = 0; assumed < MOST_ASSUMED && !offer->taken.count; assumed++) {
        assume_an_event(offer->engine, run, since, &readings);
        offer_to_all(offer, &readings);
    }
    engine_return_list(offer->engine, &readings);
}

static void take_from_anywhere(const struct run *run, struct offer *offer, uint16_t flags)
{
    reading_list anywhere = engine_borrow_list(offer->engine);
    readings_anywhere(offer->engine, run, &anywhere);
    struct offer fresh = offer_begin(offer->engine, run, offer->arrival);
    for (size_t i = 0; i < anywhere.count; i++)
        anywhere.items[i]->flags |= flags;
    offer_to_all(&fresh, &anywhere);
    offer_drop_off_grid(&fresh);
    for (size_t i = 0; i < fresh.taken.count; i++)
        fresh.taken.items[i]->dissent = NULL;
    readings_move(&offer->engine->workspace.pool, &offer->taken, &fresh.taken);
    offer_release(&fresh);
    engine_return_list(offer->engine, &anywhere);
}

/*
 * Readings that are made up for a refusal keep their grid. If that is what is wrong, each round
 * would be refused in turn. In a gap it is unknown what is wrong.
 */
static bool has_lost_grid(struct run *run, enum finding_kind kind)
{
    if (!run->automaton->grid || !run->automaton->is_component)
        return false;
    if (run->lost_until != TIME_NONE)
        return true;
    run->disorder += kind == FINDING_ORDER;
    /* Joining is dear, so it is tried ever more rarely. */
    return kind == FINDING_ORDER && run->disorder > 1 && !(run->disorder & (run->disorder - 1));
}

/*
 * Nothing near the readings explains the event, so they may be wrong altogether: readings from a
 * fresh join are kept in reserve. Joining is dear, so it is tried ever more rarely.
 */
static void take_in_reserve(struct run *run, struct offer *offer)
{
    run->unexplained++;
    if (run->unexplained > FREE_JOINS && run->unexplained & (run->unexplained - 1))
        return;
    take_from_anywhere(run, offer, READING_RESERVE);
}

/* The event may also be one too many, and so may those that belong with it. */
static void ignore(const struct run *run, struct offer *offer)
{
    struct reading_pool *pool = &offer->engine->workspace.pool;
    uint8_t deafness = offer->taken.count ? DEAFNESS : 0;
    for (size_t i = 0; i < run->readings.count; i++) {
        if (run->readings.items[i]->flags & READING_RESERVE)
            continue;
        struct reading *reading = reading_copy(pool, run->readings.items[i]);
        reading->deafness = deafness;
        readings_merge(pool, &offer->taken, reading);
    }
}

/* Where the model offers the event's channel, or else what it offers instead. */
static struct place place_of_offer(const struct run *run, const struct channel *channel)
{
    struct place place = run->automaton->place;
    for (size_t i = run->readings.count; i-- > 0;) {
        const struct location *location = run_location(run, run->readings.items[i]);
        for (uint32_t j = location->event_count; j-- > 0;) {
            place = location->edges[j].place;
            if (location->edges[j].channel == channel)
                return place;
        }
    }
    return place;
}

static symbol subject_of(const struct run *run, const struct arrival *arrival)
{
    int field = arrival->channel->subject < 0 ? PERFORMER_FIELD : arrival->channel->subject;
    if (arrival->fields[field].kind == VALUE_ID && arrival->fields[field].number)
        return (symbol)arrival->fields[field].number;
    return run->automaton->name;
}

void run_refuse(struct run *run, struct offer *offer, struct arrival *arrival)
{
    struct engine *engine = offer->engine;
    struct violation violation = {.kind = FINDING_ORDER,
                                  .subject = subject_of(run, arrival),
                                  .place = place_of_offer(run, arrival->channel),
                                  .due = arrival->time,
                                  .at = arrival->time,
                                  .length = TIME_NONE,
                                  .event = arrival->event};
    breach_confirm(engine, run, arrival->time);
    struct search ahead = look_ahead(engine, run);
    bool is_early = take_as_early(offer, &ahead.seen, &violation);
    if (!is_early && take_with_other_data(run, offer))
        violation.kind = arrival->channel->kind;
    else if (!is_early)
        take_after_missing(run, run->time, offer);
    /* The missing events may have started waits that have run out since. */
    if (!offer->taken.count && violation.kind == FINDING_ORDER)
        take_after_missing(run, 0, offer);
    bool is_unexplained = !offer->taken.count;
    if (has_lost_grid(run, violation.kind))
        take_from_anywhere(run, offer, 0);
    if (is_unexplained && run->automaton->is_component)
        take_in_reserve(run, offer);
    bool has_moved = is_early && offer->best.service.moved;
    /* Its claim shows that the rounds which a gap was taken to hide are only now being worked off.
     */
    bool is_backlog = is_early && !has_moved && offer->best.service.pin && run->is_round_unseen &&
                      engine->lost_until != TIME_NONE && arrival_claim(arrival) != TIME_NONE;
    if ((is_early && !has_moved && !is_backlog) || violation.kind == FINDING_ORDER ||
        is_unexplained)
        ignore(run, offer);
    /* Only the refusal is reported, and not what the readings that were made up for it find. */
    if (!is_early) {
        offer->best.service.pin = NULL;
        offer->best.account.closed_count = 0;
    }
    /* Nor is a latency measured that no violation will explain. */
    if (run->lost_until != TIME_NONE && offer->best.account.counts_from > arrival->time)
        account_clear(&offer->best.account);
    run->guessing = true;

    /* In a gap the readings assume that all went well, so they cannot tell what went wrong. */
    if (!arrival->reported && run->lost_until == TIME_NONE && !is_backlog) {
        arrival->reported = true;
        violation.serial = ++engine->serial;
        violation.expected = describe_expected(engine, run, &ahead.seen);
        engine->observer.violation(engine->observer.context, &violation);
        if (offer->best.service.pin)
            offer->early = (struct episode){.bound = offer->best.service.pin,
                                            .awaited = arrival->channel->name,
                                            .serial = violation.serial,
                                            .kind = violation.kind,
                                            .due = violation.due};
    }
    search_release(&ahead);
}
