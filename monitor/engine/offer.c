#include "engine/offer.h"

#include "engine/account.h"
#include "engine/guard.h"

enum rank {
    RANK_MOVED_RESERVE = 1,
    RANK_RESERVE,
    RANK_GUESS,
    RANK_PLAIN,
    RANK_AS_CLAIMED,
    RANK_MOVED, /* what the grid says counts for more than what a pin beside it allows */
    RANK_OFF_GRID,
    RANK_NEW_GRID,
    RANK_ON_GRID
};

struct offer offer_begin(struct engine *engine, const struct run *run,
                         const struct arrival *arrival)
{
    return (struct offer){.engine = engine,
                          .run = run,
                          .arrival = arrival,
                          .taken = engine_borrow_list(engine),
                          .best.account.counts_from = TIME_NONE};
}

void offer_release(struct offer *offer)
{
    engine_return_list(offer->engine, &offer->taken);
}

void offer_withdraw(struct offer *offer)
{
    readings_clear(&offer->engine->workspace.pool, &offer->taken);
    offer->best = (struct taking){.account.counts_from = TIME_NONE};
}

bool taking_blames_less(const struct taking *a, const struct taking *b)
{
    return a->rank != b->rank ? a->rank > b->rank : account_compare(&a->account, &b->account) > 0;
}

static int rank_of(const struct taking *taking, const struct reading *outcome)
{
    if (outcome->flags & READING_RESERVE)
        return taking->service.moved ? RANK_MOVED_RESERVE : RANK_RESERVE;
    if (taking->service.is_punctual)
        return outcome->flags & READING_NEW_GRID ? RANK_NEW_GRID : RANK_ON_GRID;
    if (taking->service.pin)
        return taking->service.moved ? RANK_MOVED : RANK_OFF_GRID;
    if (reading_is_guess(outcome))
        return RANK_GUESS;
    return taking->is_as_claimed ? RANK_AS_CLAIMED : RANK_PLAIN;
}

static void go_on_along_grid(const struct offer *offer, const struct edge *edge,
                             struct reading *outcome)
{
    const struct service *service = &offer->taking->service;
    struct range amount = service->onwards;
    amount.earliest = time_add(amount.earliest, service->cycle.stretch.earliest);
    amount.latest = time_add(amount.latest, service->cycle.stretch.latest);
    if (amount.earliest || amount.latest)
        zone_spread(reading_zone(outcome), grid_timers(edge, service->pin), amount);
    if (!service->is_punctual && arrival_claim(offer->arrival) != TIME_NONE &&
        !(outcome->flags & READING_RESERVE))
        outcome->flags |= READING_OFF_GRID;
    if (service->moved)
        outcome->flags |= READING_MOVED;
}

static void weigh_claim(struct offer *offer, const struct reading *outcome, int64_t claimed)
{
    offer->is_borne_out |= outcome->since == claimed;
    offer->is_passed_over |= outcome->since < claimed && !outcome->is_unfounded;
    offer->taking->is_as_claimed = outcome->queued == claimed;
    /* It may have been pinned to another instant than the one that it serves. */
    struct account *account = &offer->taking->account;
    for (struct closed_bound *closed = account->closed;
         closed < account->closed + account->closed_count; closed++) {
        closed->is_certain &= outcome->queued <= claimed + CLAIM_TOLERANCE;
        if (closed->bound->pins && closed->began < outcome->since &&
            closed->due >= offer->arrival->time) {
            closed->began = outcome->since;
            closed->due = time_add(closed->began, closed->bound->slack);
        }
    }
}

static void collect(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                    const struct value *fields)
{
    (void)fields;
    struct offer *offer = firing->context;
    struct taking *taking = offer->taking;
    offer->served |= taking->waived & edge->beneath & edge->ends;
    offer->served_pins |= taking->waived & edge->pins;
    if (taking->service.pin)
        go_on_along_grid(offer, edge, outcome);
    else if (offer->run->automaton->has_queue && outcome->since != TIME_FOREVER &&
             (edge->pins || !(edge->beneath & edge->ends)))
        taking->account.counts_from = outcome->since;
    if (firing->claimed && outcome->since != TIME_FOREVER)
        weigh_claim(offer, outcome, *firing->claimed);
    taking->rank = rank_of(taking, outcome);
    if (taking_blames_less(taking, &offer->best))
        offer->best = *taking;
    /* What the event says itself is not revised, unless a missed limit is to be reported. */
    bool is_stated = firing->claimed && outcome->since == *firing->claimed &&
                     !(outcome->flags & READING_RESERVE);
    if (offer->arrival->account && !is_stated)
        account_propose(offer->engine, offer->run, outcome, offer->arrival, &taking->account);

    outcome->waived &= ~outcome->deferred;
    outcome->deferred = 0;
    outcome->flags &= (uint16_t)~READING_FINISHED;
    outcome->deafness = 0;
    outcome->is_unfounded &= !location_is_at_rest(run_location(offer->run, outcome));
    if (outcome->patience && !--outcome->patience)
        outcome->owed = 0;
    readings_merge(&firing->workspace->pool, &offer->taken, outcome);
}

static void note_closed(const struct firing *firing, const struct edge *edge,
                        const struct reading *reading)
{
    const struct offer *offer = firing->context;
    struct account *account = &offer->taking->account;
    const struct location *location = run_location(offer->run, reading);
    account_clear(account);
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct running *limit = &location->running[i];
        if (!(edge->beneath & edge->ends & TIMER_BIT(limit->timer)))
            continue;
        struct closed_bound closed = closed_bound_of(reading, limit);
        if (firing->claimed && limit->bound->has_since &&
            (closed.began > *firing->claimed || firing->trusts_claim)) {
            closed.due = time_add(closed.due, time_add(*firing->claimed, -closed.began));
            closed.began = *firing->claimed;
        }
        if (edge->pins & TIMER_BIT(limit->timer))
            account->counts_from = time_max(account->counts_from, closed.began);
        account_close(account, closed);
    }
}

static void fire_pinned(const struct firing *firing, const struct edge *edge,
                        struct reading *reading)
{
    const struct offer *offer = firing->context;
    offer->taking->is_pinned = true;
    note_closed(firing, edge, reading);
    edge_fire_pinned(firing, edge, reading, offer->arrival->fields);
}

static void fire_on_grid(const struct firing *firing, const struct edge *edge,
                         struct reading *reading, struct running pin)
{
    const struct offer *offer = firing->context;
    struct reading_pool *pool = &firing->workspace->pool;
    struct cycle cycle = run_cycle(offer->engine, offer->run, reading, pin.bound);
    bool may_skip = reading->waived & TIMER_BIT(pin.timer) || offer->run->after_breach;
    struct reading *lagging = may_skip ? reading_copy(pool, reading) : NULL;
    struct service service =
        grid_serve(offer->run, offer->arrival, cycle, reading, pin, offer->untimed);
    if (lagging && service.may_lag) {
        lagging->flags |= READING_RESERVE;
        offer->taking->service = grid_serve(offer->run, offer->arrival, cycle, lagging, pin, false);
        fire_pinned(firing, edge, lagging);
    } else if (lagging) {
        reading_destroy(pool, lagging);
    }
    offer->taking->service = service;
    fire_pinned(firing, edge, reading);
}

/* Beside a grid, any other pin of a claiming event is one of the grid's instants too. */
static bool fits_claim(const struct offer *offer, struct reading *reading, uint32_t pin)
{
    struct zone *zone = reading_zone(reading);
    int64_t claimed = arrival_claim(offer->arrival);
    if (!offer->run->automaton->grid || claimed == TIME_NONE ||
        !(zone->loose & TIMER_BIT(pin) || reading_is_guess(reading)))
        return true;
    struct range instant = zone->at[pin];
    int64_t tolerance = cycle_claim_tolerance(offer->run->phase.cycle);
    if (claimed < instant.earliest - tolerance || claimed > instant.latest + tolerance)
        return false;
    claimed = time_min(time_max(claimed, instant.earliest), instant.latest);
    return zone_not_after(zone, pin, claimed) && zone_not_before(zone, pin, claimed);
}

static void fire(const struct firing *firing, const struct edge *edge, struct reading *reading)
{
    const struct offer *offer = firing->context;
    const struct arrival *arrival = offer->arrival;
    struct zone *zone = reading_zone(reading);
    zone_fix(zone, TIMER_CLOCK, 0);
    if (!edge->pins) {
        int64_t origin = arrival->event->origin;
        zone_fix(zone, TIMER_NOW, origin == TIME_NONE ? arrival->time : origin);
        note_closed(firing, edge, reading);
        edge_fire(firing, edge, reading, arrival->fields);
        return;
    }
    const struct location *location = run_location(offer->run, reading);
    const struct running *grid = NULL;
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct running *running = &location->running[i];
        if (!(edge->pins & TIMER_BIT(running->timer)))
            continue;
        if ((!offer->untimed && !zone_not_after(zone, running->timer, arrival->time)) ||
            (!running->bound->cycle && !fits_claim(offer, reading, running->timer))) {
            reading_destroy(&firing->workspace->pool, reading);
            return;
        }
        grid = running->bound->cycle ? running : grid;
    }
    if (grid)
        fire_on_grid(firing, edge, reading, *grid);
    else
        fire_pinned(firing, edge, reading);
}

bool offer_to(struct offer *offer, const struct reading *reading)
{
    if (offer->arrival->ill_typed && offer->manner == MANNER_EXACT)
        return false;
    const struct automaton *automaton = offer->run->automaton;
    int64_t claimed = automaton->has_queue ? arrival_claim(offer->arrival) : TIME_NONE;
    struct firing firing = {.workspace = &offer->engine->workspace,
                            .manner = offer->manner,
                            .marks_unfounded = automaton->has_queue,
                            .claimed = claimed != TIME_NONE ? &claimed : NULL,
                            .trusts_claim = offer->trusts_claim,
                            .deliver = collect,
                            .context = offer};
    const struct location *location = run_location(offer->run, reading);
    struct known_guards known;
    known.count = 0;
    bool any = false;
    for (uint32_t i = 0; i < location->event_count; i++) {
        if (location->edges[i].channel != offer->arrival->channel ||
            (offer->manner == MANNER_EXACT &&
             edge_is_ruled_out(firing.workspace, &location->edges[i], reading, &known)))
            continue;
        struct taking taking = {.waived = reading->waived};
        offer->taking = &taking;
        fire(&firing, &location->edges[i], reading_copy(&firing.workspace->pool, reading));
        offer->taking = NULL;
        any |= taking.rank > 0;
    }
    return any;
}

bool offer_to_all(struct offer *offer, const reading_list *readings)
{
    bool any = false;
    for (size_t i = 0; i < readings->count; i++)
        any |= offer_to(offer, readings->items[i]);
    return any;
}

void offer_drop_off_grid(struct offer *offer)
{
    const struct service *best = &offer->best.service;
    int refuted = (best->is_punctual ? READING_OFF_GRID : 0) |
                  (best->pin && !best->moved ? READING_MOVED : 0);
    size_t kept = 0;
    for (size_t i = 0; i < offer->taken.count; i++) {
        struct reading *reading = offer->taken.items[i];
        bool is_refuted = reading->flags & refuted;
        reading->flags &= (uint16_t) ~(READING_OFF_GRID | READING_MOVED);
        if (is_refuted)
            reading_destroy(&offer->engine->workspace.pool, reading);
        else
            offer->taken.items[kept++] = reading;
    }
    offer->taken.count = kept;
}

bool offer_should_trust_claim(const struct offer *offer)
{
    return offer->is_passed_over && offer->is_borne_out;
}

bool offer_keeps_grid(const struct offer *offer)
{
    return offer->best.rank == RANK_ON_GRID;
}

void offer_adopt_best(struct offer *offer, const struct offer *reserves)
{
    offer->best = reserves->best;
    if (offer->best.service.moved)
        offer->best.rank = RANK_MOVED;
}

bool offer_finds_fault(const struct offer *offer)
{
    return offer->best.service.pin &&
           (offer->best.rank == RANK_OFF_GRID || offer->best.rank == RANK_MOVED);
}

bool readings_take(struct engine *engine, const struct run *run, const reading_list *readings,
                   const struct arrival *arrival)
{
    struct arrival trial = *arrival;
    trial.account = NULL;
    struct offer offer = offer_begin(engine, run, &trial);
    bool any = offer_to_all(&offer, readings);
    offer_release(&offer);
    return any;
}
