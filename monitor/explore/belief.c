#include "explore/belief.h"

#include "engine/search.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_BUCKETS = 16
};

/* One reading at a time goes through its edges. */
struct mover {
    struct exploration *exploration;
    const struct ideal *ideal;
    struct candidate from;
    enum edge_role role; /* of the edge in hand */
    bool succeeded;
    belief *to;
    label_list *events;
};

int64_t common_divisor(int64_t a, int64_t b)
{
    return b ? common_divisor(b, a % b) : llabs(a);
}

static uint64_t mix(uint64_t digest, uint64_t word)
{
    digest = (digest + word) * UINT64_C(0x9E3779B97F4A7C15);
    return digest ^ digest >> 32;
}

static uint64_t digest_value(uint64_t digest, struct value value)
{
    for (uint32_t i = 0; i < value_item_count(value); i++)
        digest = digest_value(digest, value.items[i]);
    return mix(digest + value.kind,
               value_is_collection(value) ? value.count : (uint64_t)value.number);
}

static struct candidate candidate_of(struct reading *reading)
{
    struct candidate candidate = {.reading = reading, .digest = mix(1, reading->location)};
    for (uint32_t i = 0; i < reading->variable_count; i++)
        if (reading->variables[i].kind != VALUE_UNKNOWN)
            candidate.digest = digest_value(candidate.digest + i, reading->variables[i]);
    return candidate;
}

bool candidates_agree(const struct candidate *a, const struct candidate *b)
{
    if (a->digest != b->digest || a->reading->location != b->reading->location)
        return false;
    for (uint32_t i = 0; i < a->reading->variable_count; i++)
        if (value_compare(a->reading->variables[i], b->reading->variables[i]))
            return false;
    return true;
}

void belief_clear(struct exploration *exploration, belief *candidates)
{
    for (size_t i = 0; i < candidates->count; i++)
        reading_destroy(&exploration->workspace.pool, candidates->items[i].reading);
    candidates->count = 0;
}

static const struct location *location_of(const struct mover *mover, const struct reading *reading)
{
    return &product_junction(mover->ideal->product, reading->location)->location;
}

static const enum edge_role *roles_in_hand(const struct mover *mover)
{
    return product_junction(mover->ideal->product, mover->from.reading->location)->roles;
}

static uint32_t *bucket_of(const struct exploration *exploration, const struct candidate *candidate)
{
    return &exploration->buckets
                .items[mix(candidate->digest, 0) & (exploration->buckets.count - 1)];
}

/* Links the candidates whose digests are alike, in a table that grows with the belief. */
static void index_last(struct exploration *exploration, belief *candidates)
{
    size_t first = candidates->count - 1;
    if (!first || candidates->count > exploration->buckets.count) {
        size_t size = first ? 4 * exploration->buckets.count : FEWEST_BUCKETS;
        for (exploration->buckets.count = first = 0; exploration->buckets.count < size;)
            PUSH(exploration->buckets, 0);
    }
    for (size_t i = first; i < candidates->count; i++) {
        uint32_t *bucket = bucket_of(exploration, &candidates->items[i]);
        candidates->items[i].alike = *bucket;
        *bucket = (uint32_t)i + 1;
    }
}

static void add(struct mover *mover, struct reading *reading, const struct trail *trail)
{
    struct exploration *exploration = mover->exploration;
    struct candidate fresh = candidate_of(reading);
    fresh.trail = trail;
    for (uint32_t i = mover->to->count ? *bucket_of(exploration, &fresh) : 0; i;) {
        const struct candidate *known = &mover->to->items[i - 1];
        if (candidates_agree(known, &fresh) &&
            zone_includes(reading_zone(known->reading), reading_zone(reading))) {
            reading_destroy(&exploration->workspace.pool, reading);
            return;
        }
        i = known->alike;
    }
    PUSH(*mover->to, fresh);
    index_last(exploration, mover->to);
    if (++exploration->visited > exploration->most_visited)
        diag_fail(&exploration->obstacle, NOWHERE,
                  "the limit of %" PRIu64 " states was reached (see --max-states)",
                  exploration->most_visited);
    if (mover->to->count > MOST_CANDIDATES)
        diag_fail(&exploration->obstacle,
                  (struct place){.file = mover->ideal->monitored.spec->path},
                  "internal steps lead this model to more than %d states at one instant",
                  MOST_CANDIDATES);
}

/* Calls `use` for each way to fill in the open fields, from `field` on, that are worth it. */
static void fill_in(struct mover *mover, const struct edge *edge, struct label label,
                    uint32_t field, size_t ways,
                    void (*use)(struct mover *, const struct edge *, struct label))
{
    struct exploration *exploration = mover->exploration;
    while (field < label.channel->count &&
           (value_is_known(label.fields[field]) ||
            (mover->role != EDGE_IS_VISIBLE && !edge_reads_field(edge, field))))
        field++;
    if (field == label.channel->count) {
        use(mover, edge, label);
        return;
    }
    value_list values = {0};
    if (!domain_list(&exploration->domain, &label.channel->types[field],
                     &exploration->workspace.collections, &values) ||
        ways * values.count > MOST_TRIED)
        diag_fail(&exploration->obstacle, edge->place,
                  "'%s' takes objects here, or more than %d values, which cannot all be tried",
                  symbols_name(mover->ideal->network->symbols, label.channel->name), MOST_TRIED);
    for (size_t i = 0; i < values.count && !exploration->obstacle.failed; i++) {
        label.fields[field] = values.items[i];
        fill_in(mover, edge, label, field + 1, ways * values.count, use);
    }
    free(values.items);
}

static struct label label_of(const struct edge *edge, const struct value *fields)
{
    struct label label = {.channel = edge->channel};
    memcpy(label.fields, fields, sizeof label.fields);
    return label;
}

static bool reads_an_open_field(const struct edge *edge, const struct value *fields)
{
    for (uint32_t i = 0; edge->channel && i < edge->channel->count; i++)
        if (!value_is_known(fields[i]) && edge_reads_field(edge, i))
            return true;
    return false;
}

/* Lengths that depend on data are known only now. The search starts again if one is off the grid.
 */
static void note_lengths(struct mover *mover, const struct edge *edge, const struct zone *zone)
{
    struct exploration *exploration = mover->exploration;
    const struct location *source =
        edge->pins ? location_of(mover, mover->from.reading) : &(struct location){0};
    for (uint32_t i = 0; i < source->running_count; i++)
        if (edge->pins & TIMER_BIT(source->running[i].timer) && source->running[i].bound->slack)
            return;
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
        if (op->kind != OP_START)
            continue;
        int64_t ends[] = {zone->at[op->target].earliest, zone->at[op->target].latest};
        for (size_t i = 0; i < COUNT_OF(ends); i++) {
            if (ends[i] <= 1 || ends[i] >= TIME_LIMIT)
                continue;
            bool is_length = op->source == TIMER_NOW && !op->since;
            if (ends[i] % (is_length ? exploration->grain : exploration->step))
                exploration->grain = common_divisor(exploration->grain, ends[i]);
            exploration->horizon = time_max(exploration->horizon, ends[i]);
        }
    }
}

/* A strict comparison with `now` leaves a bound a nanosecond off the grid. */
static bool snap_to_grid(struct zone *zone, int64_t step)
{
    for (uint32_t timer = FIRST_TIMER; timer < zone->size; timer++) {
        struct range range = zone->at[timer];
        if (!(zone->loose & TIMER_BIT(timer)) || step == 1)
            continue;
        if ((range.earliest == 1 && !zone_not_before(zone, timer, step)) ||
            (range.latest == -1 && !zone_not_after(zone, timer, -step)))
            return false;
    }
    return true;
}

static void fire_filled(struct mover *mover, const struct edge *edge, struct label label);

static void arrive(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                   const struct value *fields)
{
    struct mover *mover = firing->context;
    struct exploration *exploration = mover->exploration;
    if (reads_an_open_field(edge, fields)) {
        reading_destroy(&firing->workspace->pool, outcome);
        fill_in(mover, edge, label_of(edge, fields), 0, 1, fire_filled);
        return;
    }
    if (!snap_to_grid(reading_zone(outcome), exploration->step)) {
        reading_destroy(&firing->workspace->pool, outcome);
        return;
    }
    mover->succeeded = true;
    note_lengths(mover, edge, reading_zone(outcome));
    const struct trail *trail = mover->from.trail;
    if (exploration->trails && edge->kind == EDGE_EVENT)
        trail = arena_copy(exploration->trails,
                           &(struct trail){.before = trail,
                                           .length = trail ? trail->length + 1 : 1,
                                           .time = exploration->time,
                                           .is_visible = mover->role == EDGE_IS_VISIBLE,
                                           .label = label_of(edge, fields)},
                           sizeof *trail);
    add(mover, outcome, trail);
}

/* Narrows it to the timings in which it is still where it is at `time`, if there are any. */
static bool stay(const struct mover *mover, struct reading *reading, int64_t time)
{
    uint32_t limits;
    if (reading_last_instant(location_of(mover, reading), reading, &limits) < time)
        return false;
    reading_stay_until(location_of(mover, reading), reading, time);
    return true;
}

static bool make_ready(const struct mover *mover, const struct edge *edge, struct reading *reading)
{
    struct zone *zone = reading_zone(reading);
    if (edge->kind == EDGE_EXPIRY) {
        if (!zone_not_after(zone, edge->wait.timer, 0))
            return false;
        zone_set(zone, TIMER_NOW, edge->wait.timer, 0, 0);
        return true;
    }
    for (uint32_t pins = edge->pins; pins; pins &= pins - 1)
        if (!zone_not_after(zone, (uint32_t)__builtin_ctz(pins), 0))
            return false;
    return stay(mover, reading, 0);
}

static void fire_with(const struct firing *firing, const struct edge *edge,
                      const struct value *fields)
{
    struct mover *mover = firing->context;
    struct reading *reading = reading_copy(&firing->workspace->pool, mover->from.reading);
    if (make_ready(mover, edge, reading))
        (edge->pins ? edge_fire_pinned : edge_fire)(firing, edge, reading, fields);
    else
        reading_destroy(&firing->workspace->pool, reading);
}

static struct firing firing_of(struct mover *mover)
{
    mover->exploration->workspace.unit = mover->ideal->network->unit;
    return (struct firing){
        .workspace = &mover->exploration->workspace, .deliver = arrive, .context = mover};
}

static void fire_filled(struct mover *mover, const struct edge *edge, struct label label)
{
    struct firing firing = firing_of(mover);
    fire_with(&firing, edge, label.fields);
}

/* Returns whether any edge of that role was taken. */
static bool fire_all(struct mover *mover, enum edge_role role)
{
    const struct location *location = location_of(mover, mover->from.reading);
    const enum edge_role *roles = roles_in_hand(mover);
    struct firing firing = firing_of(mover);
    mover->role = role;
    mover->succeeded = false;
    for (uint32_t i = 0; i < location->edge_count; i++) {
        const struct edge *edge = &location->edges[i];
        if (roles[i] != role)
            continue;
        if (edge->channel) {
            struct label label = {.channel = edge->channel};
            ideal_set_flags(mover->ideal, edge, label.fields);
            fire_with(&firing, edge, label.fields);
        } else if (reading_zone(mover->from.reading)->at[edge->wait.timer].earliest <= 0) {
            fire_with(&firing, edge, NULL);
        }
    }
    return mover->succeeded;
}

static void note_fault(struct exploration *exploration)
{
    struct workspace *workspace = &exploration->workspace;
    if (workspace->fault)
        diag_fail(&exploration->obstacle, workspace->fault_place, "this has no value: it meets %s",
                  workspace->fault);
    workspace->fault = NULL;
}

static void follow_internal_steps(struct mover *mover)
{
    for (size_t i = 0; i < mover->to->count && !mover->exploration->obstacle.failed; i++) {
        mover->from = mover->to->items[i];
        bool is_urgent = fire_all(mover, EDGE_IS_URGENT);
        mover->to->items[i].is_urgent = is_urgent;
        fire_all(mover, EDGE_IS_LAZY);
        if (!is_urgent)
            fire_all(mover, EDGE_IS_OUTSIDE);
    }
    note_fault(mover->exploration);
}

void belief_begin(struct exploration *exploration, const struct ideal *ideal, belief *to)
{
    struct mover mover = {.exploration = exploration, .ideal = ideal, .to = to};
    struct firing firing = firing_of(&mover);
    const struct automaton *outline = product_outline(ideal->product);
    for (uint32_t i = 0; i < outline->entry_count; i++)
        edge_fire(&firing, &outline->entries[i],
                  reading_create(&exploration->workspace.pool, outline), NULL);
    follow_internal_steps(&mover);
}

/*
 * An instant that is older than any bound is long would make every state a new one. It becomes a
 * value that is no time, so that a model which does still use it stops the search with a fault.
 */
static struct value aged(struct exploration *exploration, struct value value)
{
    if (value.kind == VALUE_TIME) {
        value.number -= exploration->step;
        return value.number < -exploration->horizon ? value_of(VALUE_ID, NO_SYMBOL) : value;
    }
    if (!value.count)
        return value;
    struct value *items = ARENA_NEW(&exploration->workspace.collections, struct value, value.count);
    for (uint32_t i = 0; i < value.count; i++)
        items[i] = aged(exploration, value.items[i]);
    return value.kind == VALUE_SET ? value_set(items, value.count)
                                   : value_sequence(items, value.count);
}

static void let_time_pass(struct mover *mover)
{
    struct exploration *exploration = mover->exploration;
    if (mover->from.is_urgent)
        return;
    struct reading *reading = reading_copy(&exploration->workspace.pool, mover->from.reading);
    if (!stay(mover, reading, exploration->step)) {
        reading_destroy(&exploration->workspace.pool, reading);
        return;
    }
    zone_shift(reading_zone(reading), location_of(mover, reading)->timers, -exploration->step);
    for (uint32_t i = 0; i < reading->variable_count; i++)
        if (mover->ideal->instants[i])
            reading->variables[i] = aged(exploration, reading->variables[i]);
    add(mover, reading, mover->from.trail);
}

/* The event as this model declares it. False if it has no such event. */
static bool translate(const struct ideal *ideal, const struct label *event, struct label *own)
{
    *own = (struct label){.channel = ideal_channel(ideal, event->channel->name)};
    for (uint32_t i = 0; own->channel && i < own->channel->count; i++) {
        uint32_t field = channel_field_at(own->channel, i);
        own->fields[field] = event->fields[channel_field_at(event->channel, i)];
        if (!field_type_admits(&own->channel->types[field], &own->fields[field],
                               ideal->network->unit))
            return false;
    }
    return own->channel != NULL;
}

static void take_event(struct mover *mover, const struct label *event)
{
    const struct location *location = location_of(mover, mover->from.reading);
    const enum edge_role *roles = roles_in_hand(mover);
    for (uint32_t i = 0; i < location->event_count; i++)
        if (roles[i] == EDGE_IS_VISIBLE && location->edges[i].channel == event->channel)
            fire_filled(mover, &location->edges[i], *event);
}

void belief_move(struct exploration *exploration, const struct ideal *ideal, const belief *from,
                 const struct label *move, belief *to)
{
    struct mover mover = {
        .exploration = exploration, .ideal = ideal, .to = to, .role = EDGE_IS_VISIBLE};
    struct label event;
    if (move->channel && !translate(ideal, move, &event))
        return;
    for (size_t i = 0; i < from->count; i++) {
        mover.from = from->items[i];
        if (move->channel)
            take_event(&mover, &event);
        else
            let_time_pass(&mover);
    }
    follow_internal_steps(&mover);
}

static void list_event(struct mover *mover, const struct edge *edge, struct label label)
{
    (void)edge;
    label.fields[PERFORMER_FIELD] = UNKNOWN_VALUE;
    struct value fields = value_sequence(label.fields, label.channel->count);
    for (size_t i = 0; i < mover->events->count; i++) {
        const struct label *known = &mover->events->items[i];
        if (known->channel == label.channel &&
            !value_compare(value_sequence(known->fields, fields.count), fields))
            return;
    }
    PUSH(*mover->events, label);
}

static void list_offer(const struct firing *firing, const struct edge *edge,
                       struct reading *outcome, const struct value *fields)
{
    reading_destroy(&firing->workspace->pool, outcome);
    fill_in(firing->context, edge, label_of(edge, fields), 0, 1, list_event);
}

void belief_list_events(struct exploration *exploration, const struct ideal *ideal,
                        const belief *from, label_list *events)
{
    struct mover mover = {
        .exploration = exploration, .ideal = ideal, .events = events, .role = EDGE_IS_VISIBLE};
    struct firing firing = firing_of(&mover);
    firing.deliver = list_offer;
    for (size_t i = 0; i < from->count; i++) {
        mover.from = from->items[i];
        const struct location *location = location_of(&mover, mover.from.reading);
        for (uint32_t j = 0; j < location->event_count; j++) {
            if (roles_in_hand(&mover)[j] != EDGE_IS_VISIBLE)
                continue;
            struct edge checks = location->edges[j];
            checks.op_count = checks.check_count;
            fire_with(&firing, &checks, NULL);
        }
    }
    note_fault(exploration);
}
