#include "explore/faults.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_TRIES = 60,
    CHOOSY_TRIES = 20,   /* that want the whole trace to have no other finding */
    DESPERATE_TRIES = 4, /* the last ones, which cost up to MOST_DROPPED times as much */
    MOST_DROPPED = 32,
    MOST_JUDGED = 20000000 /* events, over all tries */
};

struct tampering {
    const struct model *model;
    struct simulation *simulation;
    struct chance *chance;
    enum finding_kind kind;
    bool is_choosy, is_desperate;
    struct script script; /* the changed copy; its values are the simulation's */
    size_t event;
    int64_t due;
};

static bool has_bound(const struct automaton *automaton, enum finding_kind kind)
{
    for (uint32_t i = 0; i < automaton->location_count; i++) {
        const struct location *location = &automaton->locations[i];
        for (uint32_t j = 0; j < location->running_count; j++)
            if (location->running[j].bound->kind == kind &&
                location->running[j].bound->slack < TIME_FOREVER)
                return true;
    }
    return false;
}

bool fault_is_conceivable(const struct network *network, enum finding_kind kind)
{
    for (size_t i = 0; i < network->channels.count; i++) {
        const struct channel *channel = network->channels.items[i];
        if (!channel->unobserved && (channel->otherwise || channel->by_subject) &&
            (kind == FINDING_ORDER || (channel->count && channel->kind == kind)))
            return true;
    }
    for (size_t i = 0; i < network->automata.count; i++)
        if (has_bound(&network->automata.items[i], kind))
            return true;
    return false;
}

/* A little, by the measure of the bound, and more than nothing. */
static int64_t margin(struct tampering *tampering, const struct bound *bound)
{
    int64_t scale = bound->length > 0 ? bound->length : tampering->chance->pace / 10;
    return time_max(scale / 100 + chance_length(tampering->chance, scale / 10), 1);
}

static bool shares_a_party(const struct provenance *provenance, const bool *marked)
{
    for (size_t i = 0; i < provenance->party_count; i++)
        if (marked[provenance->parties[i]])
            return true;
    return false;
}

static void mark_parties(const struct provenance *provenance, bool *marked)
{
    for (size_t i = 0; i < provenance->party_count; i++)
        marked[provenance->parties[i]] = true;
}

/* The events that had to follow it are held up with it. */
static bool delay(struct tampering *tampering, size_t index)
{
    const struct provenance *provenances = tampering->simulation->provenances.items;
    struct script *script = &tampering->script;
    tampering->due = provenances[index].due;
    int64_t time = tampering->due + margin(tampering, provenances[index].limit);
    bool *held_up = xcalloc(tampering->model->network->automata.count, sizeof *held_up);
    ARRAY(struct event) held = {0};
    mark_parties(&provenances[index], held_up);
    size_t next = index;
    for (size_t i = index; i < script->events.count && script->events.items[i].time < time; i++) {
        if (shares_a_party(&provenances[i], held_up)) {
            mark_parties(&provenances[i], held_up);
            PUSH(held, script->events.items[i]);
        } else {
            script->events.items[next++] = script->events.items[i];
        }
    }
    tampering->event = next;
    for (size_t i = 0; i < held.count; i++) {
        script->events.items[next] = held.items[i];
        script->events.items[next++].time = time;
    }
    script->end = time_max(script->end, time);
    free(held.items);
    free(held_up);
    return true;
}

static void remove_event(struct script *script, size_t index)
{
    struct event *place = &script->events.items[index];
    memmove(place, place + 1, (--script->events.count - index) * sizeof *place);
}

/*
 * For an automaton with actions in parallel, some of which must go on meanwhile. The trace ends
 * with the late event, and loses only those that are refused without it.
 */
static bool withhold(struct tampering *tampering, size_t index)
{
    const struct provenance *provenance = &tampering->simulation->provenances.items[index];
    struct script *script = &tampering->script;
    struct event late = script->events.items[index];
    tampering->due = provenance->due;
    late.time = provenance->due + margin(tampering, provenance->limit);
    remove_event(script, index);
    while (script->events.count > index &&
           script->events.items[script->events.count - 1].time > provenance->due)
        late.time = time_min(late.time, script->events.items[--script->events.count].time);
    script->end = late.time;
    for (int dropped = 0; dropped < MOST_DROPPED; dropped++) {
        struct judgement first = script_judge(script, tampering->model);
        while (index < script->events.count && script->events.items[index].time < first.due)
            index++;
        if (!first.finding_count || first.kind == tampering->kind || index == script->events.count)
            break;
        remove_event(script, index);
    }
    tampering->event = script->events.count;
    PUSH(script->events, late);
    return true;
}

/* It stays behind the events that had to come before it. */
static bool hasten(struct tampering *tampering, size_t index)
{
    const struct provenance *provenances = tampering->simulation->provenances.items;
    struct event *events = tampering->script.events.items, event = events[index];
    bool *involved = xcalloc(tampering->model->network->automata.count, sizeof *involved);
    mark_parties(&provenances[index], involved);
    size_t first = index;
    while (first && !shares_a_party(&provenances[first - 1], involved))
        first--;
    free(involved);
    tampering->due = provenances[index].opens;
    int64_t room = tampering->due - (first ? events[first - 1].time : 0);
    if (room <= 0)
        return false;
    event.time =
        tampering->due - time_min(margin(tampering, provenances[index].wait), (room + 1) / 2);
    for (; index > first && events[index - 1].time > event.time; index--)
        events[index] = events[index - 1];
    events[tampering->event = index] = event;
    return true;
}

static bool insert_after(struct tampering *tampering, size_t index, struct event event)
{
    struct script *script = &tampering->script;
    int64_t time = script->events.items[index].time;
    int64_t next = index + 1 < script->events.count ? script->events.items[index + 1].time : time;
    event.time = tampering->due = time + chance_length(tampering->chance, (next - time) / 2);
    event.release = TIME_NONE;
    PUSH(script->events, event);
    struct event *place = &script->events.items[tampering->event = index + 1];
    memmove(place + 1, place, (script->events.count - 2 - index) * sizeof *place);
    *place = event;
    return true;
}

static bool repeat(struct tampering *tampering, size_t index)
{
    const struct script *script = &tampering->script;
    size_t original = chance_below(tampering->chance, 2)
                          ? index
                          : chance_below(tampering->chance, script->events.count);
    return insert_after(tampering, index, script->events.items[original]);
}

static struct value other_value(struct tampering *tampering, const struct field_type *type,
                                struct value value)
{
    if (value.kind == VALUE_BOOL)
        return value_of(VALUE_BOOL, !value.number);
    if (value.kind == VALUE_INT && !tampering->is_choosy && type->least > INT64_MIN &&
        chance_below(tampering->chance, 2))
        return value_of(VALUE_INT, type->least - 1);
    return chance_value(tampering->chance, type, true, &tampering->simulation->script.arena);
}

static bool falsify(struct tampering *tampering, size_t index)
{
    const struct channel *channel = tampering->simulation->provenances.items[index].channel;
    struct event *event = &tampering->script.events.items[tampering->event = index];
    struct value *values = arena_copy(&tampering->simulation->script.arena, event->values,
                                      event->count * sizeof *values);
    uint32_t first = channel->subject >= 0;
    uint32_t position = first + (uint32_t)chance_below(tampering->chance, event->count - first);
    values[position] = other_value(tampering, &channel->types[channel_field_at(channel, position)],
                                   values[position]);
    event->values = values;
    tampering->due = event->time;
    return true;
}

/* After a call, the callee allocates where its role may not. */
static const struct trespass {
    const char *call, *role, *area;
} trespasses[] = {{"safeletInitializeCall", "safelet", "mission"},
                  {"getSequencerCall", "safelet", "private"},
                  {"initializeCall", "initialize", "per_release"}};

static const struct trespass *trespass_after(const struct tampering *tampering, size_t index)
{
    for (size_t i = 0; tampering->kind == FINDING_MEMORY && i < COUNT_OF(trespasses); i++)
        if (tampering->script.events.items[index].count &&
            channel_is(tampering->model->network,
                       tampering->simulation->provenances.items[index].channel, trespasses[i].call))
            return &trespasses[i];
    return NULL;
}

static bool allocate(struct tampering *tampering, size_t index)
{
    struct symbols *symbols = tampering->model->symbols;
    const struct trespass *trespass = trespass_after(tampering, index);
    struct value values[] = {tampering->script.events.items[index].values[0],
                             value_of(VALUE_ID, symbols_intern(symbols, trespass->role)),
                             value_of(VALUE_ID, symbols_intern(symbols, trespass->area)),
                             value_of(VALUE_INT, 64)};
    struct event event = BLANK_EVENT;
    event.channel = symbols_intern(symbols, "allocate");
    event.count = COUNT_OF(values);
    event.values = arena_copy(&tampering->simulation->script.arena, values, sizeof values);
    return insert_after(tampering, index, event);
}

typedef bool (*change)(struct tampering *tampering, size_t index);

/* How the event could be made a fault of the kind that is wanted, or NULL. */
static change change_for(const struct tampering *tampering, size_t index)
{
    const struct provenance *provenance = &tampering->simulation->provenances.items[index];
    const struct channel *channel = provenance->channel;
    if (provenance->limit && provenance->limit->kind == tampering->kind)
        return tampering->is_desperate ? withhold : delay;
    if (provenance->wait && provenance->wait->kind == tampering->kind)
        return hasten;
    if (channel->kind == tampering->kind && !(tampering->is_choosy && channel->from_framework) &&
        tampering->script.events.items[index].count > (channel->subject >= 0))
        return falsify;
    if (tampering->kind == FINDING_ORDER)
        return repeat;
    return trespass_after(tampering, index) ? allocate : NULL;
}

static bool tamper(struct tampering *tampering)
{
    const struct script *original = &tampering->simulation->script;
    struct script *script = &tampering->script;
    script->end = original->end;
    script->events.count = 0;
    size_t chosen = 0, candidates = 0;
    for (size_t i = 0; i < original->events.count; i++) {
        PUSH(script->events, original->events.items[i]);
        if (change_for(tampering, i) && !chance_below(tampering->chance, ++candidates))
            chosen = i;
    }
    return candidates && change_for(tampering, chosen)(tampering, chosen);
}

static bool is_as_meant(const struct tampering *tampering, struct judgement *finding)
{
    *finding = script_judge(&tampering->script, tampering->model);
    return finding->finding_count && finding->kind == tampering->kind &&
           finding->due == tampering->due;
}

static bool try_once(struct tampering *tampering, struct judgement *finding)
{
    if (!tamper(tampering) || !is_as_meant(tampering, finding))
        return false;
    if (finding->finding_count == 1 || tampering->is_choosy)
        return finding->finding_count == 1;
    struct script *script = &tampering->script;
    script->events.count = tampering->event + 1;
    script->end = script->events.items[tampering->event].time;
    return is_as_meant(tampering, finding);
}

bool fault_plant(struct simulation *simulation, const struct model *model, enum finding_kind kind,
                 struct chance *chance, struct fault *fault)
{
    struct tampering tampering = {
        .model = model, .simulation = simulation, .chance = chance, .kind = kind};
    size_t affordable = MOST_JUDGED / (simulation->script.events.count + 1);
    size_t tries = affordable < MOST_TRIES ? affordable : MOST_TRIES;
    bool planted = false;
    for (size_t i = 0; i < tries && !planted; i++) {
        tampering.is_choosy = i * MOST_TRIES < CHOOSY_TRIES * tries;
        tampering.is_desperate = (tries - i) * MOST_TRIES <= DESPERATE_TRIES * tries;
        planted = try_once(&tampering, &fault->finding);
    }
    if (planted) {
        struct script changed = tampering.script;
        tampering.script.events = simulation->script.events;
        simulation->script.events = changed.events;
        simulation->script.end = changed.end;
        fault->event = tampering.event;
    }
    script_release(&tampering.script);
    return planted;
}
