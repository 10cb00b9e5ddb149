#include "compile/routes.h"

/* A plain process takes every event on its channels, if only to refuse it. */
static symbol subject_of(const struct pattern *pattern, const struct part *part)
{
    int field = pattern->channel->subject;
    return field >= 0 && part->is_component ? (symbol)pattern->fields[field].number : NO_SYMBOL;
}

static void create_route(struct network *network, struct channel *channel, symbol subject)
{
    if (subject && !channel->by_subject)
        channel->by_subject = ARENA_NEW(&network->arena, struct route *, network->symbol_count);
    struct route **route = subject ? &channel->by_subject[subject] : &channel->otherwise;
    if (!*route)
        *route = ARENA_NEW(&network->arena, struct route, 1);
}

/* Automata are added in order, so a repetition is among the last. */
static void add_to_route(struct arena *arena, struct route *route, struct performer who)
{
    if (!route)
        return;
    if (!who.name) {
        size_t count = route->listeners.count;
        if (!count || route->listeners.items[count - 1] != who.automaton)
            ARENA_PUSH(arena, route->listeners, who.automaton);
        return;
    }
    for (size_t i = route->performers.count;
         i-- > 0 && route->performers.items[i].automaton == who.automaton;)
        if (route->performers.items[i].name == who.name)
            return;
    ARENA_PUSH(arena, route->performers, who);
}

static void add_mention(struct network *network, const struct pattern *pattern, symbol subject,
                        uint32_t automaton)
{
    const struct channel *channel = pattern->channel;
    struct performer who = {(symbol)pattern->fields[PERFORMER_FIELD].number, automaton};
    if (subject) {
        add_to_route(&network->arena, channel->by_subject[subject], who);
        return;
    }
    add_to_route(&network->arena, channel->otherwise, who);
    for (size_t i = 0; channel->by_subject && i < network->symbol_count; i++)
        add_to_route(&network->arena, channel->by_subject[i], who);
}

static void mark_starters(struct network *network, const struct automaton *started)
{
    struct value subject = value_of(VALUE_ID, started->name);
    for (uint32_t i = 0; i < started->entry_count; i++) {
        const struct location *start = &started->locations[started->entries[i].target];
        for (uint32_t j = 0; j < start->event_count; j++) {
            const struct route *route = network_route(network, start->edges[j].channel, subject);
            if (!route || automaton_begins_at(started, start->edges[j].target))
                continue;
            for (size_t k = 0; k < route->listeners.count; k++) {
                struct automaton *other = &network->automata.items[route->listeners.items[k]];
                other->starts_others |= !other->grid;
            }
        }
    }
}

void route_events(struct compiler *compiler, const part_list *parts)
{
    struct network *network = compiler->network;
    network->symbol_count = symbols_count(network->symbols);
    network->channel_named = ARENA_NEW(&network->arena, struct channel *, network->symbol_count);
    bool has_components = false;
    for (size_t i = 0; i < parts->count; i++) {
        const struct part *part = &parts->items[i];
        has_components |= part->is_component;
        for (size_t j = 0; j < part->alphabet.count; j++)
            create_route(network, part->alphabet.items[j]->channel,
                         subject_of(part->alphabet.items[j], part));
    }
    for (uint32_t i = 0; i < parts->count; i++) {
        const struct part *part = &parts->items[i];
        for (size_t j = 0; j < part->alphabet.count; j++)
            add_mention(network, part->alphabet.items[j], subject_of(part->alphabet.items[j], part),
                        i);
    }
    for (size_t i = 0; i < network->channels.count; i++) {
        struct channel *channel = network->channels.items[i];
        network->channel_named[channel->name] = channel;
        channel->is_broadcast = channel->otherwise && channel->otherwise->listeners.count > 1;
        if (!has_components && !channel->otherwise && !channel->from_framework) {
            create_route(network, channel, NO_SYMBOL);
            add_to_route(&network->arena, channel->otherwise, (struct performer){0});
        }
    }
    for (size_t i = 0; i < network->automata.count; i++)
        if (network->automata.items[i].grid)
            mark_starters(network, &network->automata.items[i]);
}
