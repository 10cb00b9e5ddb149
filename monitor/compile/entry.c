#include "compile/entry.h"

#include "compile/lower.h"
#include "compile/sides.h"

enum {
    MOST_FORKS = 8 /* on one edge, so that conditions in a row do not multiply without end */
};

/* The jumps that have been passed without an event or a wait since. */
struct passed {
    const struct node *jump;
    const struct chain *ops;
    const struct passed *before;
};

struct entry {
    struct builder *builder;
    outcome_list *out;
    const struct passed *passed;
};

static void enter_node(struct entry entry, struct node *node, struct outcome so_far);

static void arrive(struct entry entry, struct outcome outcome, struct term *term)
{
    outcome.term = term;
    ARENA_PUSH(&entry.builder->scratch, *entry.out, outcome);
}

static outcome_list outcomes_of(struct entry entry, struct node *node, struct outcome so_far)
{
    outcome_list list = {0};
    entry.out = &list;
    enter_node(entry, node, so_far);
    return list;
}

static struct node *no_wait(struct compiler *compiler, struct place place)
{
    struct bound bound = {.kind = FINDING_EARLY, .place = place};
    return node_wait(compiler, bound, make_constant(compiler, value_of(VALUE_TIME, 0), place), NULL,
                     0);
}

/* Goes on with the node in a step of its own, at the same instant. */
static void pause_before(struct entry entry, struct node *node, struct outcome so_far)
{
    struct compiler *compiler = entry.builder->compiler;
    if (!node->pause)
        node->pause =
            node_create(compiler, NODE_SEQUENCE, node->place, no_wait(compiler, node->place), node);
    enter_node(entry, node->pause, so_far);
}

static void jump(struct entry entry, struct node *node, struct outcome so_far)
{
    const struct passed *passed = entry.passed;
    while (passed && passed->jump != node)
        passed = passed->before;
    if (!passed) {
        struct passed here = {node, so_far.ops, entry.passed};
        entry.passed = &here;
        enter_node(entry, node->left, so_far);
        return;
    }
    const struct chain *ops = so_far.ops;
    while (ops != passed->ops && ops->op.kind != OP_REQUIRE)
        ops = ops->before;
    if (ops == passed->ops)
        diag_fail(entry.builder->compiler->diag, node->place,
                  "this recursion can repeat for ever without an event or a wait");
    pause_before(entry, node, so_far);
}

const struct chain *swap_shadows(struct builder *builder, const struct chain *ops,
                                 const struct sides *sides, int side)
{
    for (size_t i = 0; i < sides->shadows[side].count; i++) {
        struct shadow shadow = sides->shadows[side].items[i];
        uint32_t turn[] = {shadow.scratch, shadow.variable, shadow.spare, shadow.scratch};
        for (size_t j = 0; shadow.scratch && j < 3; j++)
            ops = chain_add(&builder->scratch, ops,
                            copy_of_timer(builder->compiler, turn[j], turn[j + 1]));
        if (!shadow.scratch)
            ops = chain_add(
                &builder->scratch, ops,
                (struct op){.kind = OP_SWAP, .target = shadow.variable, .source = shadow.spare});
    }
    return ops;
}

static outcome_list enter_side(struct entry entry, struct node *node, int side,
                               struct outcome so_far)
{
    struct builder *builder = entry.builder;
    struct sides *sides = node->sides;
    for (size_t i = 0; i < sides->shadows[side].count; i++) {
        struct shadow shadow = sides->shadows[side].items[i];
        struct op copy = {.kind = OP_ASSIGN,
                          .target = shadow.spare,
                          .expr = builder->compiler->cells.items[shadow.variable].read};
        if (shadow.scratch)
            copy = copy_of_timer(builder->compiler, shadow.spare, shadow.variable);
        so_far.ops = chain_add(&builder->scratch, so_far.ops, copy);
    }
    outcome_list list = outcomes_of(entry, side ? node->right : node->left, so_far);
    for (size_t i = 0; i < list.count; i++) {
        struct outcome *outcome = &list.items[i];
        /* A side that can end at once still leaves the other side this instant. */
        if (!outcome->term &&
            (node->kind == NODE_CHOICE || (node->kind == NODE_INTERRUPT && side))) {
            if (!sides->pauses[side])
                sides->pauses[side] = no_wait(builder->compiler, node->place);
            outcome->ops = chain_add(&builder->scratch, outcome->ops, *sides->pauses[side]->op);
            outcome->term = term_of(builder, sides->pauses[side], NULL, NULL);
        }
        outcome->ops = swap_shadows(builder, outcome->ops, sides, side);
    }
    return list;
}

struct op copy_of_timer(struct compiler *compiler, uint32_t target, uint32_t source)
{
    return (struct op){.kind = OP_START,
                       .target = target,
                       .source = source,
                       .expr = make_constant(compiler, value_of(VALUE_TIME, 0), NOWHERE)};
}

/* With latency, the side that is last in the trace need not be the one that is last in the model.
 */
struct outcome combine_parallel(struct builder *builder, struct node *node, struct outcome both,
                                struct term *right, int ending)
{
    const struct sides *sides = node->sides;
    bool ends = !both.term && !right;
    if (sides->finish_mark && ending == 1) {
        struct op op = ends ? (struct op){.kind = OP_CATCH_UP, .source = sides->finish_mark}
                            : copy_of_timer(builder->compiler, sides->finish_mark, TIMER_NOW);
        both.ops = chain_add(&builder->scratch, both.ops, op);
    }
    if (ends)
        both.ops = swap_shadows(builder, swap_shadows(builder, both.ops, sides, 0), sides, 1);
    else
        both.term = term_of(builder, node, both.term, right);
    return both;
}

static void enter_pair(struct entry entry, struct node *node, struct outcome so_far)
{
    struct builder *builder = entry.builder;
    analysed_sides(builder->compiler, node);
    outcome_list lefts = enter_side(entry, node, 0, so_far);
    for (size_t i = 0; i < lefts.count; i++) {
        struct term *left = lefts.items[i].term;
        if (!left && node->kind == NODE_INTERRUPT) {
            arrive(entry, lefts.items[i], NULL);
            continue;
        }
        outcome_list rights = enter_side(entry, node, 1, lefts.items[i]);
        for (size_t j = 0; j < rights.count; j++) {
            struct outcome both = rights.items[j];
            struct term *right = both.term;
            both.term = left;
            if (node->kind == NODE_PARALLEL)
                both = combine_parallel(builder, node, both, right, !left + !right);
            else
                both.term = term_of(builder, node, left, right);
            arrive(entry, both, both.term);
        }
    }
}

static void enter_around(struct entry entry, struct node *node, struct outcome so_far)
{
    outcome_list inner = outcomes_of(entry, node->left, so_far);
    for (size_t i = 0; i < inner.count; i++) {
        struct outcome outcome = inner.items[i];
        if (outcome.term)
            arrive(entry, outcome, term_of(entry.builder, node, outcome.term, NULL));
        else if (node->kind == NODE_SEQUENCE)
            enter_node(entry, node->right, outcome);
        else
            arrive(entry, outcome, NULL);
    }
}

static void enter_node(struct entry entry, struct node *node, struct outcome so_far)
{
    struct builder *builder = entry.builder;
    if (!builder_has_room(builder) || !compiler_descend(builder->compiler, node->place))
        return;
    bool has_op = node->kind == NODE_WAIT || node->kind == NODE_LIMIT || node->kind == NODE_DO;
    enum truth holds =
        has_op && node->op->kind == OP_REQUIRE ? constant_truth(node->op->expr) : MAYBE;
    if (has_op && holds == MAYBE)
        so_far.ops = chain_add(&builder->scratch, so_far.ops, *node->op);
    switch (node->kind) {
    case NODE_SKIP:
        arrive(entry, so_far, NULL);
        break;
    case NODE_STOP:
    case NODE_PREFIX:
    case NODE_WAIT:
        arrive(entry, so_far, term_of(builder, node, NULL, NULL));
        break;
    case NODE_DO:
    case NODE_COMPONENT:
        if (holds != NO)
            enter_node(entry, node->left, so_far);
        break;
    case NODE_FORK:
        if (so_far.forks++ >= MOST_FORKS && !node->is_partial) {
            pause_before(entry, node, so_far);
            break;
        }
        enter_node(entry, node->left, so_far);
        enter_node(entry, node->right, so_far);
        break;
    case NODE_JUMP:
        jump(entry, node, so_far);
        break;
    case NODE_LIMIT:
    case NODE_SEQUENCE:
        enter_around(entry, node, so_far);
        break;
    case NODE_CHOICE:
    case NODE_INTERRUPT:
    case NODE_PARALLEL:
        enter_pair(entry, node, so_far);
        break;
    }
    compiler_leave(builder->compiler);
}

outcome_list enter(struct builder *builder, struct node *node, const struct chain *ops)
{
    return outcomes_of((struct entry){.builder = builder}, node, (struct outcome){.ops = ops});
}
