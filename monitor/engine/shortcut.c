#include "engine/shortcut.h"

static bool is_plain(const struct expr *expr)
{
    return expr->kind == EXPR_CONSTANT || expr->kind == EXPR_VARIABLE;
}

bool edge_is_direct(const struct edge *edge)
{
    for (uint32_t i = 0; i < edge->op_count; i++) {
        const struct op *op = &edge->ops[i];
        bool fits = i < edge->check_count
                        ? op->kind == OP_MATCH && op->expr->kind == EXPR_CONSTANT &&
                              op->expr->value.kind == VALUE_ID
                        : op->kind == OP_START && !op->most && !op->since && is_plain(op->expr);
        if (!fits)
            return false;
    }
    return !(edge->pins & (edge->pins - 1));
}

static inline struct reading *sole_reading(const struct run *run)
{
    if (run->readings.count != 1 || run->guessing || run->state != RUN_AWAKE ||
        run->automaton->has_silent)
        return NULL;
    struct reading *reading = run->readings.items[0];
    bool usual = !(reading->waived | reading->flags | reading->patience | reading->deafness |
                   reading_zone(reading)->loose);
    return usual ? reading : NULL;
}

static inline struct value length_of(const struct op *op, const struct reading *reading)
{
    return op->expr->kind == EXPR_CONSTANT ? op->expr->value : reading->variables[op->expr->index];
}

static inline bool fire(const struct edge *edge, struct reading *reading, int64_t now)
{
    for (uint32_t i = edge->check_count; i < edge->op_count; i++) {
        struct value length = length_of(&edge->ops[i], reading);
        if (length.kind != VALUE_TIME || (uint64_t)length.number > TIME_LIMIT)
            return false;
    }
    struct zone *zone = reading_zone(reading);
    zone_fix(zone, TIMER_NOW, now);
    for (uint32_t i = edge->check_count; i < edge->op_count; i++) {
        const struct op *op = &edge->ops[i];
        int64_t instant = time_add(zone->at[op->source].latest, length_of(op, reading).number);
        zone->at[op->target] = (struct range){instant, instant};
    }
    zone_clear(zone, edge->clears);
    reading->location = edge->target;
    return true;
}

/* NULL unless there is exactly one. */
static inline const struct edge *sole_edge(const struct location *location,
                                           const struct channel *channel)
{
    const struct edge *found = NULL;
    for (uint32_t i = 0; i < location->event_count; i++) {
        if (location->edges[i].channel == channel) {
            if (found)
                return NULL;
            found = &location->edges[i];
        }
    }
    return found;
}

static bool offers(const struct location *location, const struct channel *channel)
{
    for (uint32_t i = 0; i < location->event_count; i++)
        if (location->edges[i].channel == channel)
            return true;
    return false;
}

/* `next` is the channel of the event that comes at `to`, or NULL. */
static inline bool advance(const struct run *run, struct reading *reading,
                           const struct channel *next, int64_t to)
{
    /* A loop of waits is left to the general way, which knows when to give up. */
    for (int expired = 0; expired < 8; expired++) {
        const struct location *location = run_location(run, reading);
        const struct range *at = reading_zone(reading)->at;
        int64_t expiry = TIME_FOREVER;
        for (uint32_t i = 0; i < location->running_count; i++) {
            struct running running = location->running[i];
            if (running.bound->is_wait)
                expiry = at[running.timer].latest < expiry ? at[running.timer].latest : expiry;
            else if (to - at[running.timer].latest > running.bound->slack)
                return false;
        }
        if (expiry > to)
            return true;
        const struct edge *edge = &location->edges[location->event_count];
        if (location->edge_count != location->event_count + 1 || !edge->is_direct ||
            (expiry == to && (!next || offers(location, next))) || !fire(edge, reading, expiry))
            return false;
    }
    return false;
}

bool shortcut_advance(struct run *run, int64_t to)
{
    struct reading *reading = sole_reading(run);
    if (!reading || !advance(run, reading, NULL, to))
        return false;
    run->time = to;
    return true;
}

static inline bool matches(const struct edge *edge, const struct engine_event *event)
{
    const struct channel *channel = edge->channel;
    if (event->count > channel->count)
        return false;
    for (uint32_t i = 0; i < event->count; i++) {
        uint32_t field = channel_field_at(channel, i);
        const struct field_type *type = &channel->types[field];
        if (event->values[i].kind != VALUE_ID || type->kind != VALUE_ID || type->members.count)
            return false;
        for (uint32_t j = 0; j < edge->check_count; j++)
            if (edge->ops[j].target == field &&
                edge->ops[j].expr->value.number != event->values[i].number)
                return false;
    }
    return true;
}

bool shortcut_take(struct engine *engine, struct engine_event *event, int64_t time)
{
    const struct channel *channel = network_channel(engine->network, event->channel);
    if (!channel)
        return false;
    const struct route *route =
        network_route(engine->network, channel, event->count ? event->values[0] : UNKNOWN_VALUE);
    if (!route || route->listeners.count != 1 || route->performers.count)
        return false;
    struct run *run = &engine->runs[route->listeners.items[0]];
    struct reading *reading = sole_reading(run);
    if (!reading || run->automaton->starts_others || !advance(run, reading, channel, time))
        return false;
    const struct edge *edge = sole_edge(run_location(run, reading), channel);
    if (!edge || !edge->is_direct || !matches(edge, event))
        return false;

    int64_t pin =
        edge->pins ? reading_zone(reading)->at[__builtin_ctz(edge->pins)].latest : TIME_NONE;
    int64_t now = edge->pins ? pin : event->origin == TIME_NONE ? time : event->origin;
    if (pin > time || !fire(edge, reading, now))
        return false;
    if (edge->pins)
        run->late_pin = NULL;
    run->has_claims |= event->claimed != TIME_NONE;
    run->time = time;
    event->known = true;
    event->nominal = pin;
    return true;
}
