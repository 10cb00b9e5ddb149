#include "explore/stage.h"

#include "engine/search.h"
#include "explore/traps.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_TRIES = 40, /* of values for one event */
    TIMID_TRIES = 3,
    NO_DELAY = 12, /* halvings */
    NOBODY = UINT32_MAX >> 1
};

const struct running *location_first_due(const struct location *location,
                                         const struct reading *reading, bool of_waits,
                                         int64_t *time)
{
    const struct running *first = NULL;
    *time = TIME_FOREVER;
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct running *running = &location->running[i];
        int64_t due =
            time_add(reading_zone(reading)->at[running->timer].latest, running->bound->slack);
        if (running->bound->is_wait == of_waits && due < *time) {
            first = running;
            *time = due;
        }
    }
    return first;
}

int64_t stage_delay(struct stage *stage, uint32_t actor, int64_t span)
{
    unsigned halvings = stage->haste + stage->caution[actor];
    if (!halvings && !chance_below(stage->chance, 50))
        return span; /* bounds are inclusive */
    halvings += 1 + (unsigned)chance_below(stage->chance, 4);
    return stage->haste >= NO_DELAY ? 0 : chance_length(stage->chance, span >> halvings);
}

/* One of the ways in which an actor can take a step, drawn as they are found. */
struct draw {
    struct stage *stage;
    uint32_t actor;
    bool only_checks;
    bool is_trapped; /* so that it has no trap to avoid */
    uint64_t weight;
    const struct edge *edge;
    struct reading *outcome;
    struct value fields[FIELD_COUNT];
    struct value common[FIELD_COUNT]; /* what all the ways agree on */
};

/* Left to even chances, a handler that may end its mission would do so at once. */
static uint64_t weight_of(const struct stage *stage, const struct location *next)
{
    for (uint32_t i = 0; i < next->event_count; i++)
        if (next->edges[i].performer &&
            channel_is(stage->network, next->edges[i].channel, "requestTermination"))
            return 1;
    return 100;
}

static bool enters_trap(const struct draw *draw, const struct reading *outcome)
{
    const bool *traps = draw->stage->traps[draw->actor];
    return traps[outcome->location] && !draw->is_trapped;
}

static void enter_draw(const struct firing *firing, const struct edge *edge,
                       struct reading *outcome, const struct value *fields)
{
    struct draw *draw = firing->context;
    struct stage *stage = draw->stage;
    const struct location *next =
        &stage->network->automata.items[draw->actor].locations[outcome->location];
    int64_t due = TIME_FOREVER;
    if (!draw->only_checks)
        location_first_due(next, outcome, false, &due);
    uint64_t weight = due < stage->now || enters_trap(draw, outcome) ? 0 : weight_of(stage, next);
    for (int i = 0; weight && i < FIELD_COUNT; i++)
        draw->common[i] =
            draw->weight && value_compare(draw->common[i], fields[i]) ? UNKNOWN_VALUE : fields[i];
    draw->weight += weight;
    if (weight && chance_below(stage->chance, draw->weight) < weight) {
        struct reading *loser = draw->outcome;
        draw->outcome = outcome;
        draw->edge = edge;
        memcpy(draw->fields, fields, sizeof draw->fields);
        outcome = loser;
    }
    if (outcome)
        reading_destroy(&firing->workspace->pool, outcome);
}

static void draw_edge(struct draw *draw, const struct edge *edge, const struct value *fields)
{
    struct stage *stage = draw->stage;
    const struct reading *from = stage->actors[draw->actor].reading;
    const struct zone *zone = reading_zone(from);
    for (uint32_t pins = edge->pins; pins; pins &= pins - 1)
        if (zone->at[__builtin_ctz(pins)].latest > stage->now)
            return;
    struct firing firing = {.workspace = &stage->workspace, .deliver = enter_draw, .context = draw};
    struct reading *reading = reading_copy(&stage->workspace.pool, from);
    zone_fix(reading_zone(reading), TIMER_NOW,
             edge->kind == EDGE_EXPIRY ? zone->at[edge->wait.timer].latest : stage->now);
    struct edge checks = *edge;
    checks.op_count = checks.check_count;
    (edge->pins ? edge_fire_pinned : edge_fire)(&firing, draw->only_checks ? &checks : edge,
                                                reading, fields);
}

/* Over all the actor's edges that are like this one. False if there is no way. */
static bool draw_step(struct draw *draw, const struct edge *like, const struct value *fields)
{
    struct stage *stage = draw->stage;
    const struct automaton *automaton = &stage->network->automata.items[draw->actor];
    const struct edge *edges = automaton->entries;
    uint32_t count = automaton->entry_count, limits;
    draw->is_trapped = all_enter_traps(stage->traps[draw->actor], edges, count);
    if (like->kind != EDGE_ENTRY) {
        const struct location *location = stage_location(stage, draw->actor);
        if (like->channel && reading_last_instant(location, stage->actors[draw->actor].reading,
                                                  &limits) < stage->now)
            return false;
        edges = location->edges;
        count = location->edge_count;
        draw->is_trapped = stage->traps[draw->actor][location - automaton->locations];
    }
    for (uint32_t i = 0; i < count; i++)
        if (edges[i].channel == like->channel && edges[i].wait.timer == like->wait.timer)
            draw_edge(draw, &edges[i], fields);
    if (draw->only_checks && draw->outcome)
        reading_destroy(&stage->workspace.pool, draw->outcome);
    return draw->weight > 0;
}

static void choose_lengths(struct stage *stage, uint32_t actor)
{
    const struct location *location = stage_location(stage, actor);
    struct zone *zone = reading_zone(stage->actors[actor].reading);
    int64_t due;
    location_first_due(location, stage->actors[actor].reading, false, &due);
    for (uint32_t i = 0; i < location->running_count; i++) {
        uint32_t timer = location->running[i].timer;
        if (!location->running[i].bound->is_wait || !(zone->loose & TIMER_BIT(timer)))
            continue;
        struct range range = zone->at[timer];
        int64_t first = time_min(time_max(range.earliest, stage->now), range.latest);
        int64_t last = time_min(range.latest, due);
        int64_t span = last < TIME_LIMIT ? time_max(last - first, 0) : stage->chance->pace;
        int64_t chosen = first + time_min(span, 2 * stage_delay(stage, actor, span));
        zone_not_before(zone, timer, chosen);
        zone_not_after(zone, timer, chosen);
    }
}

static void commit(struct stage *stage, const struct draw *draw)
{
    struct actor *actor = &stage->actors[draw->actor];
    const struct edge *edge = draw->edge;
    struct range leeway = {0, 0};
    if (edge->kind == EDGE_EXPIRY) {
        struct range span = actor->spans[edge->wait.timer];
        int64_t expiry = reading_zone(actor->reading)->at[edge->wait.timer].latest;
        leeway = (struct range){span.earliest - expiry, time_add(span.latest, -expiry)};
        if (!actor->last_wait || span.earliest > actor->opens) {
            actor->last_wait = edge->wait.bound;
            actor->opens = span.earliest;
        }
    } else {
        actor->last_wait = NULL;
    }
    for (uint32_t i = 0; i < edge->op_count; i++) {
        if (edge->ops[i].kind != OP_START)
            continue;
        struct range range = reading_zone(draw->outcome)->at[edge->ops[i].target];
        actor->spans[edge->ops[i].target] = (struct range){
            time_add(range.earliest, leeway.earliest), time_add(range.latest, leeway.latest)};
    }
    reading_destroy(&stage->workspace.pool, actor->reading);
    actor->reading = draw->outcome;
    choose_lengths(stage, draw->actor);
}

bool stage_step_alone(struct stage *stage, uint32_t actor, const struct edge *edge)
{
    struct draw draw = {.stage = stage, .actor = actor};
    stage->parties.count = 0;
    PUSH(stage->parties, actor);
    if (!draw_step(&draw, edge, NULL))
        return false;
    commit(stage, &draw);
    return true;
}

static void note_bounds(const struct stage *stage, const struct draw *draw,
                        struct provenance *provenance, int64_t *release)
{
    const struct actor *actor = &stage->actors[draw->actor];
    const struct location *location = stage_location(stage, draw->actor);
    for (uint32_t i = 0; i < location->running_count; i++) {
        struct running limit = location->running[i];
        int64_t due = time_add(actor->spans[limit.timer].latest, limit.bound->slack);
        if (draw->edge->beneath & TIMER_BIT(limit.timer) && due < provenance->due) {
            provenance->limit = limit.bound;
            provenance->due = due;
        }
        if (draw->edge->pins & TIMER_BIT(limit.timer) && limit.bound->cycle)
            *release = reading_zone(actor->reading)->at[limit.timer].latest;
    }
    if (actor->last_wait && actor->opens > provenance->opens) {
        provenance->wait = actor->last_wait;
        provenance->opens = actor->opens;
    }
}

static void record(struct stage *stage, const struct channel *channel, const struct draw *draws,
                   const struct value *fields)
{
    struct simulation *simulation = stage->simulation;
    struct provenance provenance = {
        .channel = channel,
        .parties = arena_copy(&simulation->script.arena, stage->parties.items,
                              stage->parties.count * sizeof *stage->parties.items),
        .party_count = stage->parties.count,
        .due = TIME_LIMIT};
    struct event event = script_make_event(&simulation->script, stage->now, channel, fields);
    int64_t release = TIME_NONE;
    for (size_t i = 0; i < stage->parties.count; i++) {
        note_bounds(stage, &draws[i], &provenance, &release);
        commit(stage, &draws[i]);
    }
    if (channel_is(stage->network, channel, "handleAsyncEventCall"))
        event.release = release;
    PUSH(simulation->script.events, event);
    PUSH(simulation->provenances, provenance);
    lifecycle_note(&stage->lifecycle, channel, fields);
}

/* All parties take the event, or none. */
static bool take_together(struct stage *stage, const struct edge *like, const struct value *fields)
{
    struct draw *draws = xcalloc(stage->parties.count, sizeof *draws);
    size_t ready = 0;
    for (; ready < stage->parties.count; ready++) {
        draws[ready] = (struct draw){.stage = stage, .actor = stage->parties.items[ready]};
        if (!draw_step(&draws[ready], like, fields))
            break;
    }
    bool all = ready == stage->parties.count;
    if (all)
        record(stage, like->channel, draws, fields);
    while (!all && ready-- > 0)
        reading_destroy(&stage->workspace.pool, draws[ready].outcome);
    free(draws);
    return all;
}

/* Adds what the actor is sure of or, if it is to choose, what it would like. */
static bool consult(struct stage *stage, uint32_t actor, const struct edge *like,
                    struct value *fields, bool chooses)
{
    struct draw draw = {.stage = stage, .actor = actor, .only_checks = true};
    if (!draw_step(&draw, like, fields))
        return false;
    memcpy(fields, chooses ? draw.fields : draw.common, sizeof draw.fields);
    return true;
}

static bool complete_fields(struct stage *stage, const struct edge *like, struct value *fields,
                            bool bold)
{
    for (size_t i = 0; i < stage->parties.count; i++)
        if (!consult(stage, stage->parties.items[i], like, fields, true))
            return false;
    for (uint32_t i = 0; i < like->channel->count; i++) {
        const struct field_type *type = &like->channel->types[i];
        if (fields[i].kind == VALUE_UNKNOWN && (!like->channel->from_framework || bold))
            fields[i] = chance_value(stage->chance, type, bold, &stage->workspace.collections);
        if (!field_type_admits(type, &fields[i], stage->network->unit))
            return false;
    }
    return true;
}

static void gather_parties(struct stage *stage, const struct route *route, uint32_t initiator)
{
    stage->parties.count = 0;
    if (initiator != NOBODY)
        PUSH(stage->parties, initiator);
    for (size_t i = 0; route && i < route->listeners.count; i++)
        if (route->listeners.items[i] != initiator)
            PUSH(stage->parties, route->listeners.items[i]);
}

static bool others_offer(const struct stage *stage, const struct channel *channel, uint32_t actor)
{
    for (uint32_t i = 0; i < stage->network->automata.count; i++) {
        const struct location *location = stage_location(stage, i);
        for (uint32_t j = 0; i != actor && j < location->event_count; j++)
            if (location->edges[j].channel == channel)
                return true;
    }
    return false;
}

static enum step_outcome hold(struct stage *stage, uint32_t initiator, const struct edge *like,
                              struct value *agreed, uint32_t *blocker)
{
    const struct channel *channel = like->channel;
    if (initiator != NOBODY && !consult(stage, initiator, like, agreed, false))
        return STEP_FAILED;
    if (lifecycle_is_last_cleanup(&stage->lifecycle, channel, agreed) &&
        others_offer(stage, channel, initiator))
        return STEP_FAILED;
    if (channel->by_subject && initiator != NOBODY &&
        !consult(stage, initiator, like, agreed, agreed[channel->subject].kind == VALUE_UNKNOWN))
        return STEP_FAILED;
    struct value subject = channel->subject < 0 ? UNKNOWN_VALUE : agreed[channel->subject];
    gather_parties(stage, network_route(stage->network, channel, subject), initiator);
    for (size_t i = 0; i < stage->parties.count; i++) {
        *blocker = stage->parties.items[i];
        if (!consult(stage, *blocker, like, agreed, false))
            return STEP_BLOCKED;
    }
    for (int try = 0; try < MOST_TRIES && stage->parties.count; try++) {
        struct value fields[FIELD_COUNT];
        memcpy(fields, agreed, sizeof fields);
        if (complete_fields(stage, like, fields, try >= TIMID_TRIES) &&
            take_together(stage, like, fields))
            return STEP_TAKEN;
    }
    return STEP_FAILED;
}

enum step_outcome stage_perform(struct stage *stage, uint32_t actor, const struct edge *edge,
                                uint32_t *blocker)
{
    struct value bare[FIELD_COUNT] = {[PERFORMER_FIELD] = value_of(VALUE_ID, edge->performer)};
    const struct expr *subject = edge_gives(edge, edge->channel->subject);
    if (subject && subject->kind == EXPR_CONSTANT)
        bare[edge->channel->subject] = subject->value;
    struct value suggested[FIELD_COUNT];
    memcpy(suggested, bare, sizeof bare);
    lifecycle_suggest(&stage->lifecycle, edge->channel, suggested);
    bool differs = value_compare(value_sequence(bare, FIELD_COUNT),
                                 value_sequence(suggested, FIELD_COUNT)) != 0;
    enum step_outcome outcome = hold(stage, actor, edge, suggested, blocker);
    return outcome == STEP_FAILED && differs ? hold(stage, actor, edge, bare, blocker) : outcome;
}

bool stage_request_termination(struct stage *stage)
{
    struct symbols *symbols = stage->network->symbols;
    struct edge like = {
        .channel = network_channel(stage->network, symbols_intern(symbols, "requestTermination"))};
    struct value fields[FIELD_COUNT] = {
        stage->lifecycle.mission, [PERFORMER_FIELD] = value_of(VALUE_ID, NO_SYMBOL)};
    uint32_t blocker;
    if (!like.channel || hold(stage, NOBODY, &like, fields, &blocker) != STEP_TAKEN)
        return false;
    /* Without a name, it would be taken for a handler's. */
    struct script *script = &stage->simulation->script;
    script->events.items[script->events.count - 1].by = symbols_intern(symbols, "outside");
    return true;
}
