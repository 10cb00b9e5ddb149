#include "engine/offer.h"

/* What holds if the firing in hand succeeds. */
struct offer_step {
    uint32_t waived;
    int64_t nominal, skipped;
    bool on_grid;
    const struct bound *missed;
    bool succeeded;
};

struct offer offer_begin(struct engine *engine, const struct run *run,
                         const struct arrival *arrival)
{
    return (struct offer){.engine = engine,
                          .run = run,
                          .arrival = arrival,
                          .taken = engine_borrow_list(engine),
                          .nominal = TIME_NONE};
}

void offer_release(struct offer *offer)
{
    engine_return_list(offer->engine, &offer->taken);
}

static void collect(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                    const struct value *fields)
{
    (void)fields;
    struct offer *offer = firing->context;
    struct offer_step *step = offer->step;
    step->succeeded = true;
    offer->served |= step->waived & edge->beneath & edge->ends;
    offer->served_pins |= step->waived & edge->pins;
    offer->on_grid |= step->on_grid;
    if (step->nominal > offer->nominal)
        offer->nominal = step->nominal;
    if (step->skipped)
        offer->skipped = step->skipped;
    if (step->missed) {
        offer->missed = step->missed;
        offer->missed_due = step->nominal + step->missed->slack;
    }
    outcome->waived &= ~outcome->deferred;
    outcome->deferred = 0;
    outcome->flags &= (uint16_t)~READING_FINISHED;
    outcome->deafness = 0;
    if (outcome->patience && !--outcome->patience)
        outcome->owed = 0;
    readings_merge(&firing->workspace->pool, &offer->taken, outcome);
}

static void fire_pinned(const struct firing *firing, const struct edge *edge,
                        struct reading *reading)
{
    struct offer *offer = firing->context;
    offer->step->nominal = TIME_NONE;
    for (uint32_t pins = edge->pins; pins; pins &= pins - 1) {
        int64_t latest = reading_zone(reading)->at[__builtin_ctz(pins)].latest;
        if (latest > offer->step->nominal)
            offer->step->nominal = latest;
    }
    edge_fire_pinned(firing, edge, reading, offer->arrival->fields);
}

/*
 * The pin is broken, and whole cycles may have gone by: the program either skips them, or works
 * them off. Unless the event says which, skipping is preferred where it makes the event punctual.
 */
static void rejoin_grid(const struct firing *firing, const struct edge *edge,
                        struct reading *reading, struct running pin)
{
    struct offer *offer = firing->context;
    struct zone *zone = reading_zone(reading);
    struct range instant = zone->at[pin.timer];
    int64_t time = offer->arrival->time, claimed = offer->arrival->event->claimed;
    int64_t cycle = run_cycle(offer->engine, reading, pin.bound);
    bool has_claim = claimed >= instant.earliest && claimed <= time;
    struct range punctual = has_claim ? (struct range){claimed, claimed}
                                      : (struct range){time_add(time, -pin.bound->slack), time};
    int64_t skipped = cycle ? time_add(punctual.latest, -instant.earliest) / cycle : 0;
    if (cycle && (skipped || has_claim) &&
        time_add(instant.latest, skipped * cycle) >= punctual.earliest) {
        if (!has_claim) {
            struct reading *lagging = reading_copy(&firing->workspace->pool, reading);
            lagging->flags |= READING_LAGGING;
            fire_pinned(firing, edge, lagging);
        }
        zone_set(zone, pin.timer, pin.timer, skipped * cycle, skipped * cycle);
        zone_not_before(zone, pin.timer, punctual.earliest);
        zone_not_after(zone, pin.timer, punctual.latest);
        offer->step->skipped = skipped;
    }
    fire_pinned(firing, edge, reading);
}

/* Where the phase is not known, the event's own word settles it. */
static bool is_settled_by_claim(const struct offer *offer, const struct zone *zone, uint32_t pin)
{
    int64_t claimed = offer->arrival->event->claimed;
    return zone->loose & TIMER_BIT(pin) && claimed != TIME_NONE && claimed <= offer->arrival->time;
}

static bool narrow_to(struct zone *zone, uint32_t timer, int64_t instant)
{
    return zone_not_after(zone, timer, instant) && zone_not_before(zone, timer, instant);
}

/* A slack of a whole cycle lets the event after a skipped one pass for that one, for ever. */
static bool is_a_cycle_behind(const struct offer *offer, const struct reading *reading,
                              struct running pin)
{
    struct range instant = reading_zone(reading)->at[pin.timer];
    if (!offer->run->after_breach)
        return false;
    int64_t cycle = run_cycle(offer->engine, reading, pin.bound);
    return cycle && time_add(instant.earliest, cycle) <= offer->arrival->time &&
           instant.earliest == instant.latest;
}

static void fire_on_grid(const struct firing *firing, const struct edge *edge,
                         struct reading *reading, struct running pin)
{
    struct offer *offer = firing->context;
    struct zone *zone = reading_zone(reading);
    int64_t time = offer->arrival->time, claimed = offer->arrival->event->claimed;
    if ((reading->waived & TIMER_BIT(pin.timer) || is_a_cycle_behind(offer, reading, pin)) &&
        !(reading->flags & READING_LAGGING)) {
        rejoin_grid(firing, edge, reading, pin);
        return;
    }
    if (is_settled_by_claim(offer, zone, pin.timer)) {
        if (!narrow_to(zone, pin.timer, claimed))
            zone_fix(zone, pin.timer, claimed);
        if (time - claimed > pin.bound->slack)
            offer->step->missed = pin.bound;
    }
    offer->step->on_grid = !offer->step->missed;
    fire_pinned(firing, edge, reading);
}

/* Beside a grid, any other pin of a claiming event is one of the grid's instants too. */
static bool fits_claim(const struct offer *offer, struct zone *zone, uint32_t pin)
{
    int64_t claimed = offer->arrival->event->claimed;
    return !offer->run->automaton->grid || !is_settled_by_claim(offer, zone, pin) ||
           narrow_to(zone, pin, claimed);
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
            (!running->bound->cycle && !fits_claim(offer, zone, running->timer))) {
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
    struct firing firing = {.workspace = &offer->engine->workspace,
                            .manner = offer->manner,
                            .deliver = collect,
                            .context = offer};
    const struct location *location = run_location(offer->run, reading);
    bool any = false;
    for (uint32_t i = 0; i < location->event_count; i++) {
        if (location->edges[i].channel != offer->arrival->channel)
            continue;
        struct offer_step step = {.waived = reading->waived, .nominal = TIME_NONE};
        offer->step = &step;
        fire(&firing, &location->edges[i], reading_copy(&firing.workspace->pool, reading));
        offer->step = NULL;
        any |= step.succeeded;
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

bool readings_take(struct engine *engine, const struct run *run, const reading_list *readings,
                   const struct arrival *arrival)
{
    struct offer offer = offer_begin(engine, run, arrival);
    bool any = offer_to_all(&offer, readings);
    offer_release(&offer);
    return any;
}
