#include "compile/exactness.h"

#include <stdlib.h>

static const char *channel_name(const struct compiler *compiler, const struct edge *edge)
{
    return symbols_name(compiler->network->symbols, edge->channel->name);
}

/* An unobserved value is tried as each that it can be, which a type such as `nat` does not allow.
 */
static void refuse_open_values(struct compiler *compiler, const struct edge *edge)
{
    for (uint32_t field = 0; field < edge->channel->count; field++) {
        bool given = false, used = false;
        for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
            given |= (op->kind == OP_MATCH || op->kind == OP_CHOOSE) && op->target == field;
            given |= expr_mentions(op->expr, EXPR_OBSERVED, -1);
            used |= expr_mentions(op->expr, EXPR_FIELD, field);
        }
        if (used && !given && !edge->channel->from_framework)
            diag_fail(compiler->diag, edge->place,
                      "'%s' is unobserved, and the model uses its value, which could be any of too "
                      "many to monitor exactly: give it a small type such as 0..9, or observe it",
                      channel_name(compiler, edge));
    }
}

static bool grows(const struct op *op)
{
    if (op->kind != OP_ASSIGN)
        return false;
    enum expr_kind kind = op->expr->kind;
    return (kind == EXPR_ADD || kind == EXPR_SUBTRACT || kind == EXPR_CONCAT) &&
           op->expr->operands[0]->kind == EXPR_VARIABLE &&
           op->expr->operands[0]->index == op->target &&
           op->expr->operands[1]->kind == EXPR_CONSTANT;
}

/* Whether it can always be taken unseen, and leaves the variable to `growth` alone. */
static bool is_free(const struct edge *edge, const struct op *growth)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (op->kind == OP_REQUIRE || op->kind == OP_ADMIT || op->kind == OP_SWAP ||
            (op != growth && (op->kind == OP_ASSIGN || op->kind == OP_PICK) &&
             op->target == growth->target))
            return false;
    return edge->kind == EDGE_SILENT;
}

static bool leads_freely(const struct automaton *automaton, uint32_t from, uint32_t to,
                         const struct op *growth)
{
    bool *seen = xcalloc(automaton->location_count, sizeof *seen);
    ARRAY(uint32_t) stack = {0};
    PUSH(stack, from);
    seen[from] = true;
    while (stack.count && !seen[to]) {
        const struct location *location = &automaton->locations[stack.items[--stack.count]];
        for (uint32_t i = location->event_count; i < location->edge_count; i++) {
            const struct edge *edge = &location->edges[i];
            if (!seen[edge->target] && is_free(edge, growth)) {
                seen[edge->target] = true;
                PUSH(stack, edge->target);
            }
        }
    }
    bool found = seen[to];
    free(stack.items);
    free(seen);
    return found;
}

static void refuse_endless_counting(struct compiler *compiler, const struct automaton *automaton,
                                    uint32_t source, const struct edge *edge)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (grows(op) && is_free(edge, op) && leads_freely(automaton, edge->target, source, op))
            diag_fail(compiler->diag, edge->place,
                      "'%s' is unobserved and can repeat at once, so '%s' could have any value, "
                      "which cannot be monitored exactly: bound it with a guard, or observe '%s'",
                      channel_name(compiler, edge), automaton->variable_names[op->target],
                      channel_name(compiler, edge));
}

void refuse_inexact_steps(struct compiler *compiler, const struct automaton *automaton)
{
    for (uint32_t i = 0; i < automaton->location_count && !compiler->diag->failed; i++) {
        const struct location *location = &automaton->locations[i];
        for (uint32_t j = location->event_count; j < location->edge_count; j++) {
            if (location->edges[j].kind != EDGE_SILENT)
                continue;
            refuse_open_values(compiler, &location->edges[j]);
            refuse_endless_counting(compiler, automaton, i, &location->edges[j]);
        }
    }
}
