#include "compile/sides.h"

#include <stdlib.h>

/* Of the variables declared outside the operator. */
struct usage {
    struct compiler *compiler;
    uint32_t first_cell;
    ARRAY(uint32_t) read, written;
};

static bool is_among(const uint32_t *cells, size_t count, uint32_t cell)
{
    for (size_t i = 0; i < count; i++)
        if (cells[i] == cell)
            return true;
    return false;
}

#define NOTE(usage, list, cell)                                                                    \
    do {                                                                                           \
        if ((cell) < (usage)->first_cell &&                                                        \
            !is_among((usage)->list.items, (usage)->list.count, cell))                             \
            PUSH((usage)->list, cell);                                                             \
    } while (0)

static void note_reads(struct usage *usage, const struct expr *expr)
{
    if (expr && expr->kind == EXPR_VARIABLE)
        NOTE(usage, read, expr->index);
    for (uint32_t i = 0; expr && i < expr->count; i++)
        note_reads(usage, expr->operands[i]);
}

static bool is_mark(const struct compiler *compiler, uint32_t timer)
{
    return timer > TIMER_CLOCK && !compiler->cells.items[timer].bound;
}

static void note_op(struct usage *usage, const struct op *op)
{
    bool sets_mark = op->kind == OP_START && is_mark(usage->compiler, op->target);
    if (op->kind == OP_ASSIGN || op->kind == OP_PICK || sets_mark)
        NOTE(usage, written, op->target);
    if (op->kind == OP_ORDER && is_mark(usage->compiler, op->target))
        NOTE(usage, read, op->target);
    if ((op->kind == OP_START || op->kind == OP_ORDER) && is_mark(usage->compiler, op->source))
        NOTE(usage, read, op->source);
    note_reads(usage, op->expr);
    note_reads(usage, op->most);
    note_reads(usage, op->since);
}

static void note_node(void *context, struct node *node)
{
    if (node->kind == NODE_DO || node->kind == NODE_WAIT || node->kind == NODE_LIMIT)
        note_op(context, node->op);
    for (int phase = 0; node->kind == NODE_PREFIX && phase < PHASE_COUNT; phase++)
        for (const struct chain *ops = node->communication->ops[phase]; ops; ops = ops->before)
            note_op(context, &ops->op);
}

/* Notes what it does before its first event, and returns whether it may end without one. */
static bool note_before_events(struct usage *usage, struct node *node)
{
    struct compiler *compiler = usage->compiler;
    if (node->kind == NODE_PREFIX || node->kind == NODE_STOP)
        return false;
    if (!node->left)
        return true;
    if (node->kind == NODE_JUMP && node->stamp == compiler->stamp)
        return true;
    if (!compiler_descend(compiler, node->place))
        return false;
    node->stamp = compiler->stamp;
    note_node(usage, node);
    bool ends = note_before_events(usage, node->left);
    if (node->kind == NODE_SEQUENCE)
        ends = ends && note_before_events(usage, node->right);
    else if (node->right)
        ends |= note_before_events(usage, node->right);
    compiler_leave(compiler);
    return ends;
}

static void add_shadow(struct compiler *compiler, struct sides *sides, int side, uint32_t variable)
{
    struct cell cell = compiler->cells.items[variable];
    struct shadow shadow = {.variable = variable};
    if (cell.read) {
        shadow.spare = compiler_add_variable(compiler, cell.name);
    } else {
        shadow.spare = compiler_add_timer(compiler, cell.name, NULL);
        shadow.scratch = compiler_add_timer(compiler, cell.name, NULL);
    }
    ARENA_PUSH(&compiler->arena, sides->shadows[side], shadow);
}

static void separate_parallel(struct compiler *compiler, struct node *node,
                              const struct usage *usages)
{
    struct sides *sides = node->sides;
    for (int side = 0; side < 2; side++) {
        const struct usage *own = &usages[side], *other = &usages[!side];
        for (size_t i = 0; i < own->written.count; i++) {
            uint32_t variable = own->written.items[i];
            if (is_among(other->written.items, other->written.count, variable))
                diag_fail(compiler->diag, node->place,
                          "both sides of this parallel change '%s': give each its own variable, or "
                          "keep it in a third side that they talk to",
                          compiler->cells.items[variable].name);
            if (sides->is_interruptible || is_among(other->read.items, other->read.count, variable))
                add_shadow(compiler, sides, side, variable);
        }
        pattern_list mentioned = {0};
        if (sides->shares)
            mentioned = node_alphabet(compiler, side ? node->left : node->right);
        for (size_t i = 0; i < mentioned.count; i++)
            if (mentioned.items[i]->hidden_depth <= sides->depth + 1)
                ARENA_PUSH(&compiler->arena, sides->in_step[side], mentioned.items[i]);
    }
    if (compiler->has_slack)
        sides->finish_mark = compiler_add_timer(compiler, "ended", NULL);
}

struct sides *analysed_sides(struct compiler *compiler, struct node *node)
{
    struct sides *sides = node->sides;
    if (sides->is_analysed)
        return sides;
    sides->is_analysed = true;
    struct usage usages[2];
    for (int side = 0; side < 2; side++) {
        struct node *action = side ? node->right : node->left;
        struct usage *usage = &usages[side];
        *usage = (struct usage){.compiler = compiler, .first_cell = sides->first_cell};
        if (node->kind == NODE_PARALLEL) {
            node_walk(compiler, action, note_node, usage);
        } else if (node->kind == NODE_CHOICE || side == 1) {
            compiler->stamp++;
            note_before_events(usage, action);
            for (size_t i = 0; i < usage->written.count; i++)
                add_shadow(compiler, sides, side, usage->written.items[i]);
        }
    }
    if (node->kind == NODE_PARALLEL)
        separate_parallel(compiler, node, usages);
    for (int side = 0; side < 2; side++) {
        free(usages[side].read.items);
        free(usages[side].written.items);
    }
    return sides;
}
