#include "explore/product.h"

#include "explore/relocation.h"
#include "explore/survey.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ENTRIES = 100000
};

/* Some events on a channel: those with one subject, or all the others, and one performer. */
struct occasion {
    const struct channel *channel;
    const struct route *route;
    const struct op *subject; /* tests for it; NULL if the route is the channel's only one */
    struct performer performer;
};

struct product {
    struct arena arena;
    const struct network *network;
    struct casting casting;
    struct automaton outline;
    struct automaton *parts;
    size_t part_count;
    ARRAY(struct occasion) occasions;
    struct symbols *tuples; /* of the parts' locations; each is numbered one more than its own */
    ARRAY(struct junction *) junctions;

    /* The junction in hand. */
    uint32_t *source, *target;
    const struct edge **chosen; /* by part; NULL for one that stays */
    ARRAY(struct edge) edges;
    ARRAY(enum edge_role) roles;
    ARRAY(struct op) ops;
};

/* All parts say what they know of the fields before any tries values, and then they test them. */
enum phase {
    PHASE_GIVE,
    PHASE_TRY,
    PHASE_TEST,
    PHASE_ACT
};

static enum phase phase_of(const struct edge *edge, uint32_t index)
{
    const struct op *op = &edge->ops[index];
    if (index >= edge->check_count)
        return PHASE_ACT;
    if (op->kind == OP_SWAP)
        return PHASE_TEST;
    return op->kind == OP_CHOOSE                     ? PHASE_TRY
           : expr_mentions(op->expr, EXPR_FIELD, -1) ? PHASE_TEST
                                                     : PHASE_GIVE;
}

/* A swap changes what the checks after it read, so each phase of the checks repeats the swaps. */
static void add_ops(struct product *product, enum phase phase)
{
    for (size_t i = 0; i < product->part_count; i++) {
        const struct edge *edge = product->chosen[i];
        for (uint32_t j = 0; edge && j < edge->op_count; j++)
            if (phase_of(edge, j) == phase ||
                (phase < PHASE_ACT && j < edge->check_count && edge->ops[j].kind == OP_SWAP))
                PUSH(product->ops, edge->ops[j]);
    }
}

static struct edge join_chosen(struct product *product, const struct op *subject)
{
    struct edge joint = {.from_framework = true};
    for (size_t i = 0; i < product->part_count; i++) {
        const struct edge *edge = product->chosen[i];
        product->target[i] = edge ? edge->target : product->source[i];
        if (!edge)
            continue;
        joint.kind = edge->kind;
        joint.channel = edge->channel;
        joint.wait = edge->wait;
        joint.place = joint.from_framework ? edge->place : joint.place;
        joint.from_framework &= edge->from_framework;
        joint.hidden |= edge->hidden;
        joint.performer = edge->performer ? edge->performer : joint.performer;
        joint.pins |= edge->pins;
        joint.clears |= edge->clears;
    }
    product->ops.count = 0;
    if (subject && subject->kind == OP_MATCH)
        PUSH(product->ops, *subject);
    for (enum phase phase = PHASE_GIVE; phase < PHASE_ACT; phase++)
        add_ops(product, phase);
    if (subject && subject->kind != OP_MATCH)
        PUSH(product->ops, *subject);
    joint.check_count = (uint32_t)product->ops.count;
    add_ops(product, PHASE_ACT);
    joint.ops = product->ops.items;
    joint.op_count = (uint32_t)product->ops.count;
    return joint;
}

static void add_chosen(struct product *product, const struct op *subject)
{
    struct edge joint = join_chosen(product, subject);
    enum edge_role role = product->casting.role_of(product->casting.context, &joint);
    if (role == EDGE_IS_ABSENT)
        return;
    if (joint.op_count)
        joint.ops = arena_copy(&product->arena, joint.ops, joint.op_count * sizeof *joint.ops);
    joint.target = symbols_intern_bytes(product->tuples, (const char *)product->target,
                                        product->part_count * sizeof *product->target) -
                   1;
    PUSH(product->edges, joint);
    PUSH(product->roles, role);
}

static bool fits(const struct occasion *occasion, uint32_t part, const struct edge *edge)
{
    struct performer performer = occasion->performer;
    if (edge->channel != occasion->channel ||
        edge->performer != (performer.automaton == part ? performer.name : NO_SYMBOL))
        return false;
    const struct expr *subject = edge_gives(edge, edge->channel->subject);
    return !subject || subject->kind != EXPR_CONSTANT || !occasion->subject ||
           (occasion->subject->kind == OP_MATCH &&
            !value_compare(subject->value, occasion->subject->expr->value));
}

/* Chooses an edge for each listener from that one on, and lastly for the performer. */
static void choose(struct product *product, const struct occasion *occasion, size_t listener)
{
    bool is_listener = listener < occasion->route->listeners.count;
    uint32_t part =
        is_listener ? occasion->route->listeners.items[listener] : occasion->performer.automaton;
    if (!is_listener && (!occasion->performer.name || product->chosen[part])) {
        add_chosen(product, occasion->subject);
        return;
    }
    const struct location *location = &product->parts[part].locations[product->source[part]];
    for (uint32_t i = 0; i < location->event_count; i++) {
        if (fits(occasion, part, &location->edges[i])) {
            product->chosen[part] = &location->edges[i];
            choose(product, occasion, listener + is_listener);
            product->chosen[part] = NULL;
        }
    }
}

static const struct edge *keep_edges(struct product *product)
{
    size_t bytes = product->edges.count * sizeof *product->edges.items;
    return bytes ? arena_copy(&product->arena, product->edges.items, bytes) : NULL;
}

static struct junction *build_junction(struct product *product)
{
    struct junction *junction = ARENA_NEW(&product->arena, struct junction, 1);
    struct location *joint = &junction->location;
    product->edges.count = product->roles.count = 0;
    for (size_t i = 0; i < product->occasions.count; i++)
        choose(product, &product->occasions.items[i], 0);
    joint->event_count = (uint32_t)product->edges.count;

    ARRAY(struct running) running = {0};
    for (size_t i = 0; i < product->part_count; i++) {
        const struct location *location = &product->parts[i].locations[product->source[i]];
        for (uint32_t j = location->event_count; j < location->edge_count; j++) {
            product->chosen[i] = &location->edges[j];
            add_chosen(product, NULL);
        }
        product->chosen[i] = NULL;
        for (uint32_t j = 0; j < location->running_count; j++)
            ARENA_PUSH(&product->arena, running, location->running[j]);
        joint->timers |= location->timers;
    }
    joint->running = running.items;
    joint->running_count = (uint32_t)running.count;
    joint->edges = keep_edges(product);
    joint->edge_count = (uint32_t)product->edges.count;
    if (joint->edge_count)
        junction->roles = arena_copy(&product->arena, product->roles.items,
                                     joint->edge_count * sizeof *junction->roles);
    return junction;
}

const struct junction *product_junction(struct product *product, uint32_t location)
{
    while (product->junctions.count <= location)
        PUSH(product->junctions, NULL);
    if (!product->junctions.items[location]) {
        memcpy(product->source, symbols_name(product->tuples, location + 1),
               product->part_count * sizeof *product->source);
        product->junctions.items[location] = build_junction(product);
    }
    return product->junctions.items[location];
}

static void add_entries(struct product *product, size_t part)
{
    if (part == product->part_count) {
        add_chosen(product, NULL);
        return;
    }
    const struct automaton *automaton = &product->parts[part];
    for (uint32_t i = 0; i < automaton->entry_count && product->edges.count <= MOST_ENTRIES; i++) {
        product->chosen[part] = &automaton->entries[i];
        add_entries(product, part + 1);
    }
    product->chosen[part] = NULL;
}

/*
 * An event that has performers happens only when one makes it. Within a plain process the compiler
 * has seen to that already.
 */
static void add_occasions(struct product *product, struct occasion occasion)
{
    const struct route *route = occasion.route;
    if (route->listeners.count &&
        (!route->performers.count || !product->parts[route->listeners.items[0]].is_component))
        PUSH(product->occasions, occasion);
    for (size_t i = 0; i < route->performers.count; i++) {
        occasion.performer = route->performers.items[i];
        PUSH(product->occasions, occasion);
    }
}

static const struct expr *make(struct product *product, struct expr expr, const struct expr *first,
                               const struct expr *second)
{
    expr.operands =
        arena_copy(&product->arena, (const struct expr *[]){first, second}, 2 * sizeof first);
    expr.count = (uint32_t)(first != NULL) + (second != NULL);
    return arena_copy(&product->arena, &expr, sizeof expr);
}

static const struct expr *constant(struct product *product, struct value value)
{
    return make(product, (struct expr){.kind = EXPR_CONSTANT, .value = value}, NULL, NULL);
}

static void list_occasions(struct product *product, const struct channel *channel)
{
    struct arena *arena = &product->arena;
    uint32_t field = (uint32_t)channel->subject;
    value_list named = {0};
    for (size_t name = 0; channel->by_subject && name < product->network->symbol_count; name++) {
        if (!channel->by_subject[name])
            continue;
        struct value subject = value_of(VALUE_ID, (int64_t)name);
        struct op test = {.kind = OP_MATCH, .target = field, .expr = constant(product, subject)};
        add_occasions(product, (struct occasion){.channel = channel,
                                                 .route = channel->by_subject[name],
                                                 .subject = arena_copy(arena, &test, sizeof test)});
        ARENA_PUSH(arena, named, subject);
    }
    struct occasion others = {.channel = channel, .route = channel->otherwise};
    if (named.count) {
        const struct expr *is_named =
            make(product, (struct expr){.kind = EXPR_IN},
                 make(product, (struct expr){.kind = EXPR_FIELD, .index = field}, NULL, NULL),
                 constant(product, value_set(named.items, named.count)));
        struct op test = {.kind = OP_REQUIRE,
                          .expr = make(product, (struct expr){.kind = EXPR_NOT}, is_named, NULL)};
        others.subject = arena_copy(arena, &test, sizeof test);
    }
    if (others.route)
        add_occasions(product, others);
}

static bool place_parts(struct product *product, struct diag *diag)
{
    struct automaton *outline = &product->outline;
    for (size_t i = 0; i < product->part_count; i++) {
        const struct automaton *part = &product->network->automata.items[i];
        uint32_t timers = part->timer_count - FIRST_TIMER;
        if (outline->timer_count + timers > MAX_TIMERS)
            return diag_fail(diag, part->place,
                             "with this, the model has more than %d waits and limits that may run "
                             "at the same time, which is too many to compare",
                             MAX_TIMERS - FIRST_TIMER);
        product->parts[i] = automaton_relocate(part, outline->variable_count,
                                               outline->timer_count - FIRST_TIMER, &product->arena);
        outline->variable_count += part->variable_count;
        outline->timer_count += timers;
    }
    return true;
}

struct product *product_create(const struct network *network, struct casting casting,
                               struct diag *diag)
{
    struct product *product = xcalloc(1, sizeof *product);
    size_t count = network->automata.count;
    *product = (struct product){
        .network = network,
        .casting = casting,
        .outline = {.place = network->automata.items[0].place, .timer_count = FIRST_TIMER},
        .part_count = count,
        .tuples = symbols_create()};
    product->parts = ARENA_NEW(&product->arena, struct automaton, count);
    product->source = ARENA_NEW(&product->arena, uint32_t, count);
    product->target = ARENA_NEW(&product->arena, uint32_t, count);
    product->chosen = ARENA_NEW(&product->arena, const struct edge *, count);
    if (place_parts(product, diag))
        add_entries(product, 0);
    if (product->edges.count > MOST_ENTRIES)
        diag_fail(diag, product->outline.place, "the model can begin in more than %d ways",
                  MOST_ENTRIES);
    if (diag->failed) {
        product_destroy(product);
        return NULL;
    }
    product->outline.entries = keep_edges(product);
    product->outline.entry_count = (uint32_t)product->edges.count;
    for (size_t i = 0; i < network->channels.count; i++)
        list_occasions(product, network->channels.items[i]);
    return product;
}

void product_destroy(struct product *product)
{
    if (!product)
        return;
    arena_release(&product->arena);
    symbols_destroy(product->tuples);
    free(product->occasions.items);
    free(product->junctions.items);
    free(product->edges.items);
    free(product->roles.items);
    free(product->ops.items);
    free(product);
}

const struct automaton *product_outline(const struct product *product)
{
    return &product->outline;
}
