#include "explore/ideal.h"

#include "compile/compile.h"
#include "explore/instants.h"
#include "explore/survey.h"
#include "syntax/tree.h"

#include <stdlib.h>

/* A framework process that only stands in for whatever a trace may show. */
static bool is_stand_in(const struct ast *node)
{
    static const char *const names[] = {"SafeletFW", "SequencerFW", "MissionFW", "MemoryFW"};
    for (size_t i = 0; node->kind == AST_COMPONENT && node->number && i < COUNT_OF(names); i++)
        if (ast_is(node->kids[0], AST_CALL, names[i]))
            return true;
    return false;
}

/* NULL if nothing is left. */
static struct ast *without_stand_ins(struct ideal *ideal, struct ast *node)
{
    if (is_stand_in(node)) {
        ideal->lacks_a_supervisor |= ast_is(node->kids[0], AST_CALL, "MissionFW");
        return NULL;
    }
    if (node->kind != AST_SHARING)
        return node;
    struct ast *left = without_stand_ins(ideal, node->kids[0]);
    struct ast *right = without_stand_ins(ideal, node->kids[1]);
    if (left && right)
        return AST_NODE(&ideal->monitored.spec->arena, AST_SHARING, node->place, left, right);
    return left ? left : right;
}

static struct network *compile_bare(struct ideal *ideal, struct diag *diag)
{
    struct arena *arena = &ideal->monitored.spec->arena;
    struct ast *meaning = ast_copy(arena, ideal->monitored.spec->meaning);
    for (size_t i = 0; i < meaning->count; i++) {
        struct ast *process = meaning->kids[i];
        struct ast *body = ast_is(process, AST_DEFINE, ideal->monitored.spec->process)
                               ? without_stand_ins(ideal, process->kids[1])
                               : NULL;
        if (body)
            meaning->kids[i] =
                AST_NAMED(arena, AST_DEFINE, process->place, process->name, process->kids[0], body);
    }
    struct spec bare = *ideal->monitored.spec;
    bare.meaning = meaning;
    return network_compile_ideal(&bare, ideal->monitored.symbols, diag);
}

/* Time is searched in equal steps, and waits that carry a remainder do not keep to any. */
static bool check_times_are_whole(const struct network *network, struct diag *diag)
{
    value_list times = {0};
    for (size_t i = 0; i < network->automata.count && !diag->failed; i++) {
        const struct automaton *automaton = &network->automata.items[i];
        times.count = 0;
        automaton_add_constants(automaton, VALUE_TIME, &times);
        for (size_t j = 0; j < times.count; j++)
            if (times.items[j].fraction)
                diag_fail(diag, automaton->place,
                          "%s has a time, %s, that is no whole number of nanoseconds, so it cannot "
                          "be compared: give both models a round time in its place",
                          symbols_name(network->symbols, automaton->name),
                          fine_time_format(value_amount(times.items[j])).text);
    }
    free(times.items);
    return !diag->failed;
}

static bool load(struct ideal *ideal, const char *path, const char *framework, struct diag *diag)
{
    struct model *model = &ideal->monitored;
    model->spec = spec_load(path, framework, diag);
    model->network = model->spec ? network_compile(model->spec, model->symbols, diag) : NULL;
    ideal->network = model->network ? compile_bare(ideal, diag) : NULL;
    return ideal->network && check_times_are_whole(ideal->network, diag);
}

const struct channel *ideal_channel(const struct ideal *ideal, symbol name)
{
    return name < ideal->network->symbol_count ? ideal->network->channel_named[name] : NULL;
}

enum usage {
    USED_OPENLY = 1,
    USED_HIDDEN = 2,
    USED_BY_A_PERFORMER = 4
};

static void survey_usage(struct ideal *ideal)
{
    ideal->usage = xcalloc(symbols_count(ideal->network->symbols), sizeof *ideal->usage);
    for (size_t i = 0; i < ideal->network->automata.count; i++) {
        edge_list edges = automaton_edges(&ideal->network->automata.items[i]);
        for (size_t j = 0; j < edges.count; j++) {
            const struct edge *edge = edges.items[j];
            if (!edge->channel)
                continue;
            ideal->usage[edge->channel->name] |= (edge->hidden ? USED_HIDDEN : USED_OPENLY) |
                                                 (edge->performer ? USED_BY_A_PERFORMER : 0);
            ideal->usage[NO_SYMBOL] |= ideal->usage[edge->channel->name];
        }
        free(edges.items);
    }
}

static enum edge_role role_in_one(const struct ideal *ideal, symbol name)
{
    const struct channel *channel = ideal_channel(ideal, name);
    if (channel && (channel->from_framework ||
                    (ideal->usage[name] & (USED_OPENLY | USED_HIDDEN)) == USED_HIDDEN))
        return EDGE_IS_URGENT;
    return channel && channel->unobserved ? EDGE_IS_LAZY : EDGE_IS_VISIBLE;
}

static enum edge_role role_of_channel(const struct ideal *ideal, symbol name)
{
    enum edge_role here = role_in_one(ideal, name), there = role_in_one(ideal->rival, name);
    return here == EDGE_IS_VISIBLE || there == EDGE_IS_URGENT ? there : here;
}

static bool is_the_frameworks(const struct ideal *ideal, const struct channel *channel)
{
    const struct channel *rivals = ideal_channel(ideal->rival, channel->name);
    return channel->from_framework || (rivals && rivals->from_framework);
}

void ideal_set_flags(const struct ideal *ideal, const struct edge *edge, struct value *fields)
{
    const struct channel *channel = edge->channel;
    for (uint32_t i = 0; i < channel->count; i++)
        if (channel->types[i].kind == VALUE_BOOL && is_the_frameworks(ideal, channel) &&
            !edge_gives(edge, (int)i))
            fields[i] = value_of(VALUE_BOOL, true);
}

/* The output of `translate` has the framework as its own text, but still names the performers. */
static bool lacks_an_application(const struct ideal *ideal, const struct edge *edge)
{
    return !edge->performer &&
           (edge->channel->from_framework ? edge->from_framework
                                          : ideal->usage[NO_SYMBOL] & USED_BY_A_PERFORMER);
}

static enum edge_role role_of_edge(void *context, const struct edge *edge)
{
    const struct ideal *ideal = context;
    const struct network *network = ideal->network;
    const struct channel *channel = edge->channel;
    if (!channel)
        return EDGE_IS_LAZY;
    if ((is_the_frameworks(ideal, channel) && edge_awaits_a_stranger(edge)) ||
        (channel_is(network, channel, "requestTermination") && lacks_an_application(ideal, edge)) ||
        (channel_is(network, channel, "done_handler") && ideal->lacks_a_supervisor))
        return EDGE_IS_ABSENT;
    if (channel_is(network, channel, "release") && channel->subject >= 0 &&
        lacks_an_application(ideal, edge))
        return EDGE_IS_OUTSIDE;
    return edge->hidden ? EDGE_IS_URGENT : role_of_channel(ideal, channel->name);
}

static bool compose(struct ideal *ideal, struct diag *diag)
{
    ideal->product = product_create(ideal->network, (struct casting){ideal, role_of_edge}, diag);
    if (!ideal->product)
        return false;
    bool *instants = xcalloc(product_outline(ideal->product)->variable_count, sizeof *instants);
    ideal->instants = instants;
    for (size_t i = 0; i < ideal->network->automata.count; i++) {
        const struct automaton *automaton = &ideal->network->automata.items[i];
        if (!automaton_find_instants(automaton, instants, diag))
            return false;
        instants += automaton->variable_count;
    }
    return true;
}

static void list_visible(struct ideal_pair *pair)
{
    for (symbol name = 1; name < symbols_count(pair->symbols); name++)
        if ((pair->abstract.usage[name] | pair->concrete.usage[name]) & USED_OPENLY &&
            role_of_channel(&pair->concrete, name) == EDGE_IS_VISIBLE)
            PUSH(pair->visible, name);
}

static bool check_fields_agree(const struct ideal_pair *pair, struct diag *diag)
{
    for (size_t i = 0; i < pair->visible.count; i++) {
        const struct channel *abstract = ideal_channel(&pair->abstract, pair->visible.items[i]);
        const struct channel *concrete = ideal_channel(&pair->concrete, pair->visible.items[i]);
        if (abstract && concrete && abstract->count != concrete->count)
            return diag_fail(diag, concrete->place,
                             "the number of fields of '%s' is %u here and %u in %s, so the "
                             "models cannot be compared",
                             symbols_name(pair->symbols, concrete->name), concrete->count,
                             abstract->count, abstract->place.file);
    }
    return true;
}

struct ideal_pair *ideal_pair_load(const char *abstract, const char *concrete,
                                   const char *framework, struct diag *diag)
{
    struct ideal_pair *pair = xcalloc(1, sizeof *pair);
    pair->symbols = symbols_create();
    pair->abstract.monitored.symbols = pair->concrete.monitored.symbols = pair->symbols;
    if (load(&pair->abstract, abstract, framework, diag) &&
        load(&pair->concrete, concrete, framework, diag)) {
        pair->abstract.rival = &pair->concrete;
        pair->concrete.rival = &pair->abstract;
        survey_usage(&pair->abstract);
        survey_usage(&pair->concrete);
        list_visible(pair);
        if (check_fields_agree(pair, diag) && compose(&pair->abstract, diag) &&
            compose(&pair->concrete, diag))
            return pair;
    }
    ideal_pair_destroy(pair);
    return NULL;
}

static void release(struct ideal *ideal)
{
    free(ideal->instants);
    free(ideal->usage);
    product_destroy(ideal->product);
    network_destroy(ideal->network);
    network_destroy(ideal->monitored.network);
    if (ideal->monitored.spec)
        spec_destroy(ideal->monitored.spec);
}

void ideal_pair_destroy(struct ideal_pair *pair)
{
    release(&pair->abstract);
    release(&pair->concrete);
    symbols_destroy(pair->symbols);
    free(pair->visible.items);
    free(pair);
}
