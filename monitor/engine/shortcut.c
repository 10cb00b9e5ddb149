#include "engine/shortcut.h"

#include "engine/account.h"

enum {
    MOST_STARTS = 6,
    MOST_EXPIRIES = 8, /* a loop of waits is left to the general way, which knows when to give up */
    CONSTANT = -1,
    ANY_NAME = -1
};

struct direct_edge {
    uint32_t start_count;
    uint32_t name_count; /* how many of a trace's values, from the first, may be any identifier */
    int64_t names[MAX_EVENT_VALUES]; /* that those must be, or ANY_NAME */
    struct direct_start {
        uint32_t timer;
        int32_t variable; /* that holds the length, or CONSTANT */
        int64_t length;
        bool is_wait;
    } starts[MOST_STARTS];
};

static bool add_start(struct direct_edge *direct, const struct op *op)
{
    if (op->kind != OP_START || op->source != TIMER_NOW || op->target < FIRST_TIMER || op->most ||
        op->since || op->drift || value_has_fraction(op->expr->value) ||
        direct->start_count == MOST_STARTS)
        return false;
    struct value length = op->expr->value;
    bool varies = op->expr->kind == EXPR_VARIABLE;
    direct->starts[direct->start_count++] =
        (struct direct_start){op->target, varies ? (int32_t)op->expr->index : CONSTANT,
                              length.number, op->use == USE_WAIT};
    return varies || (op->expr->kind == EXPR_CONSTANT && length.kind == VALUE_TIME &&
                      length.number <= TIME_LIMIT);
}

static bool add_names(struct direct_edge *direct, const struct edge *edge)
{
    int64_t wanted[FIELD_COUNT];
    for (int field = 0; field < FIELD_COUNT; field++)
        wanted[field] = ANY_NAME;
    for (const struct op *op = edge->ops; op < edge->ops + edge->check_count; op++) {
        if (op->kind != OP_MATCH || op->expr->kind != EXPR_CONSTANT ||
            op->expr->value.kind != VALUE_ID)
            return false;
        wanted[op->target] = op->expr->value.number;
    }
    for (; edge->channel && direct->name_count < edge->channel->count; direct->name_count++) {
        uint32_t field = channel_field_at(edge->channel, direct->name_count);
        const struct field_type *type = &edge->channel->types[field];
        if (type->kind != VALUE_ID || type->members.count)
            break;
        direct->names[direct->name_count] = wanted[field];
    }
    return true;
}

const struct direct_edge *direct_edge_create(struct arena *arena, const struct location *from,
                                             const struct edge *edge)
{
    bool expires = edge->kind == EDGE_EXPIRY;
    for (const struct edge *other = from->edges; other < from->edges + from->edge_count; other++)
        if (other != edge &&
            (expires ? other->kind != EDGE_EVENT : other->channel == edge->channel))
            return NULL;
    struct direct_edge direct = {0};
    for (uint32_t i = edge->check_count; i < edge->op_count; i++)
        if (!add_start(&direct, &edge->ops[i]))
            return NULL;
    if (edge->pins & (edge->pins - 1) || !add_names(&direct, edge))
        return NULL;
    return arena_copy(arena, &direct, sizeof direct);
}

static inline struct reading *sole_reading(const struct run *run)
{
    if (run->readings.count != 1 || run->guessing || run->state != RUN_AWAKE ||
        run->automaton->has_silent)
        return NULL;
    struct reading *reading = run->readings.items[0];
    bool usual = !(reading->waived | reading->flags | reading->patience | reading->deafness |
                   reading_zone(reading)->loose) &&
                 !reading->dissent;
    return usual ? reading : NULL;
}

static inline bool fire(const struct edge *edge, struct reading *reading, struct range *at,
                        int64_t now)
{
    const struct direct_start *first = edge->direct->starts,
                              *end = first + edge->direct->start_count;
    for (const struct direct_start *start = first; start < end; start++)
        if (start->variable != CONSTANT &&
            (reading->variables[start->variable].kind != VALUE_TIME ||
             (uint64_t)reading->variables[start->variable].number > TIME_LIMIT))
            return false;
    for (const struct direct_start *start = first; start < end; start++) {
        int64_t instant = now + start->length;
        if (start->variable != CONSTANT) {
            const struct value *length = &reading->variables[start->variable];
            instant = now + length->number;
            if (length->fraction && start->is_wait)
                instant += reading_carry(reading, length->fraction);
        }
        at[start->timer] = (struct range){instant, instant};
    }
    for (uint32_t rest = edge->clears & ~TIMER_BIT(TIMER_NOW); rest; rest &= rest - 1)
        at[__builtin_ctz(rest)] = (struct range){0, 0};
    reading->location = edge->target;
    return true;
}

static inline const struct edge *first_edge_on(const struct location *location,
                                               const struct channel *channel)
{
    for (const struct edge *edge = location->edges; edge < location->edges + location->event_count;
         edge++)
        if (edge->channel == channel)
            return edge;
    return NULL;
}

/* Returns where it is at `to`, or NULL. `next` is the channel of the event that comes then, if any.
 */
static inline __attribute__((always_inline)) const struct location *
advance(const struct run *run, struct reading *reading, const struct channel *next, int64_t to)
{
    struct range *at = reading_zone(reading)->at;
    for (int expired = 0; expired < MOST_EXPIRIES; expired++) {
        const struct location *location = run_location(run, reading);
        const struct running *running = location->running, *end = running + location->running_count;
        int64_t expiry = TIME_FOREVER;
        for (; running < end; running++) {
            if (running->is_wait)
                expiry = time_min(expiry, at[running->timer].latest);
            else if (to - at[running->timer].latest > running->slack)
                return NULL;
        }
        if (expiry > to)
            return location;
        /* At the very instant, the event might come before the wait's end as well as after. */
        const struct edge *edge = &location->edges[location->event_count];
        if (!edge->direct || (expiry == to && (!next || first_edge_on(location, next))) ||
            !fire(edge, reading, at, expiry))
            return NULL;
    }
    return NULL;
}

bool shortcut_advance(struct run *run, int64_t to)
{
    struct reading *reading = sole_reading(run);
    if (!reading || !advance(run, reading, NULL, to))
        return false;
    run->time = to;
    return true;
}

static inline bool matches(const struct direct_edge *direct, const struct engine_event *event)
{
    if (event->count > direct->name_count)
        return false;
    for (uint32_t i = 0; i < event->count; i++)
        if (event->values[i].kind != VALUE_ID ||
            (direct->names[i] != event->values[i].number && direct->names[i] != ANY_NAME))
            return false;
    return true;
}

/* The first round is left to the general way, which finds the cycle. */
static inline bool is_usual_pin(const struct run *run, const struct engine_event *event,
                                int64_t pin, int64_t time)
{
    const struct automaton *automaton = run->automaton;
    return pin <= time && !run->after_breach &&
           (event->claimed == TIME_NONE || event->claimed == pin) &&
           (run->phase.round.number || !automaton->grid || automaton->has_other_grids);
}

/* Returns the pin among them that has a cycle, or NULL. */
static inline const struct bound *close_bounds(const struct location *location,
                                               const struct edge *edge,
                                               const struct reading *reading,
                                               struct account *account)
{
    const struct bound *grid = NULL;
    account_clear(account);
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct running *limit = &location->running[i];
        if (!(edge->beneath & edge->ends & TIMER_BIT(limit->timer)))
            continue;
        account_close(account, closed_bound_of(reading, limit));
        if (limit->bound->cycle)
            grid = limit->bound;
    }
    return grid;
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
    if (!reading || run->automaton->starts_others || run->phase.has_open ||
        (run->is_round_unseen && run->automaton->grid) || run->phase.drift.episode.serial ||
        (event->stands_apart && !engine_sets_apart(engine, run->automaton->name)))
        return false;
    const struct location *location = advance(run, reading, channel, time);
    const struct edge *edge = location ? first_edge_on(location, channel) : NULL;
    if (!edge || !edge->direct || !matches(edge->direct, event))
        return false;

    struct range *at = reading_zone(reading)->at;
    int64_t pin = edge->pins ? at[__builtin_ctz(edge->pins)].latest : TIME_NONE;
    int64_t now = edge->pins ? pin : event->origin == TIME_NONE ? time : event->origin;
    if (edge->pins && !is_usual_pin(run, event, pin, time))
        return false;
    struct account unwanted, *account = event->account ? event->account : &unwanted;
    const struct bound *grid = close_bounds(location, edge, reading, account);
    account->counts_from = pin;
    if (!fire(edge, reading, at, now))
        return false;
    if (edge->pins)
        run->late_pin = NULL;
    if (grid) {
        struct service service = {.pin = grid,
                                  .cycle = run->phase.cycle,
                                  .owed = {pin, pin},
                                  .instant = pin,
                                  .origin = pin,
                                  .is_punctual = true};
        if (run_follows(run, &service))
            phase_begin_round(&run->phase, &service, time, event->claimed);
    }
    run->phase.last_event = time;
    run->has_claims |= event->claimed != TIME_NONE;
    run->time = time;
    event->known = true;
    return true;
}
