#include "compile/node.h"

#include <stdlib.h>

enum {
    MAX_NODES = 2000000,
    NODES_PER_HANDLER = 400 /* beyond those, for its framework process */
};

struct node *node_create(struct compiler *compiler, enum node_kind kind, struct place place,
                         struct node *left, struct node *right)
{
    size_t most = MAX_NODES + NODES_PER_HANDLER * compiler->spec->handlers.count;
    if (++compiler->node_count > most)
        diag_fail(compiler->diag, place,
                  "the model is too large: with its calls written out it has over %zu operators",
                  most);
    struct node *node = ARENA_NEW(&compiler->arena, struct node, 1);
    *node = (struct node){.kind = kind, .place = place, .left = left, .right = right};
    return node;
}

struct node *node_with_op(struct compiler *compiler, enum node_kind kind, struct place place,
                          struct op op, struct node *left)
{
    struct node *node = node_create(compiler, kind, place, left, NULL);
    node->op = arena_copy(&compiler->arena, &op, sizeof op);
    return node;
}

struct node *node_wait(struct compiler *compiler, struct bound bound, const struct expr *least,
                       const struct expr *most, uint32_t drift)
{
    bound.is_wait = true;
    uint32_t timer = compiler_add_timer(
        compiler, "wait", arena_copy(&compiler->network->arena, &bound, sizeof bound));
    struct op start = {.kind = OP_START,
                       .target = timer,
                       .source = TIMER_NOW,
                       .drift = drift,
                       .expr = least,
                       .most = most};
    return node_with_op(compiler, NODE_WAIT, bound.place, start, NULL);
}

const struct chain *chain_add(struct arena *arena, const struct chain *chain, struct op op)
{
    return arena_copy(arena, &(struct chain){op, chain}, sizeof *chain);
}

const struct chain *chain_join(struct arena *arena, const struct chain *first,
                               const struct chain *second)
{
    if (!first)
        return second;
    const struct chain *joined = first, **link = &joined;
    for (; second; second = second->before) {
        struct chain *copy = arena_copy(arena, &(struct chain){second->op, first}, sizeof *copy);
        *link = copy;
        link = &copy->before;
    }
    return joined;
}

void node_walk(struct compiler *compiler, struct node *from,
               void (*visit)(void *context, struct node *node), void *context)
{
    uint32_t stamp = ++compiler->stamp;
    ARRAY(struct node *) stack = {0};
    PUSH(stack, from);
    while (stack.count) {
        struct node *node = stack.items[--stack.count];
        if (!node || node->stamp == stamp)
            continue;
        node->stamp = stamp;
        visit(context, node);
        PUSH(stack, node->right);
        PUSH(stack, node->left);
    }
    free(stack.items);
}

struct listing {
    struct arena *arena;
    pattern_list patterns;
};

static void list_event(void *context, struct node *node)
{
    if (node->kind != NODE_PREFIX)
        return;
    struct listing *listing = context;
    const struct pattern *whole = &node->communication->pattern;
    struct pattern pattern = {.channel = whole->channel, .hidden_depth = whole->hidden_depth};
    int subject = whole->channel->subject < 0 ? PERFORMER_FIELD : whole->channel->subject;
    if (whole->fields[subject].kind == VALUE_ID)
        pattern.fields[subject] = whole->fields[subject];
    pattern.fields[PERFORMER_FIELD] = whole->fields[PERFORMER_FIELD];
    for (size_t i = listing->patterns.count; i-- > 0;) {
        const struct pattern *other = listing->patterns.items[i];
        if (other->channel == pattern.channel && other->hidden_depth == pattern.hidden_depth &&
            !value_compare(other->fields[subject], pattern.fields[subject]) &&
            !value_compare(other->fields[PERFORMER_FIELD], pattern.fields[PERFORMER_FIELD]))
            return;
    }
    ARENA_PUSH(listing->arena, listing->patterns,
               arena_copy(listing->arena, &pattern, sizeof pattern));
}

pattern_list node_alphabet(struct compiler *compiler, struct node *node)
{
    struct listing listing = {.arena = &compiler->arena};
    node_walk(compiler, node, list_event, &listing);
    return listing.patterns;
}
