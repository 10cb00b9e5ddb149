#include "engine/guard.h"

#include <stdlib.h>

static bool shares_variable(const struct expr *a, const struct expr *b)
{
    if (a->kind == EXPR_VARIABLE)
        return expr_mentions(b, EXPR_VARIABLE, a->index);
    for (uint32_t i = 0; i < a->count; i++)
        if (shares_variable(a->operands[i], b))
            return true;
    return false;
}

static bool may_change(const struct op *op, const struct expr *expr)
{
    if (op->kind == OP_SWAP && expr_mentions(expr, EXPR_VARIABLE, op->source))
        return true;
    if (op->kind == OP_SWAP || op->kind == OP_ASSIGN || op->kind == OP_PICK)
        return expr_mentions(expr, EXPR_VARIABLE, op->target);
    /* An unknown variable learns its value from the event. */
    return op->kind == OP_MATCH && shares_variable(op->expr, expr);
}

static bool is_guard(const struct edge *edge, const struct op *op)
{
    if (op->kind != OP_REQUIRE || expr_mentions(op->expr, EXPR_FIELD, -1) ||
        expr_mentions(op->expr, EXPR_NOW, -1) || expr_mentions(op->expr, EXPR_APPLY, -1))
        return false;
    for (const struct op *earlier = edge->ops; earlier < op; earlier++)
        if (may_change(earlier, op->expr))
            return false;
    return true;
}

void edge_find_guards(struct arena *arena, struct edge *edge)
{
    ARRAY(struct guard) guards = {0};
    for (const struct op *op = edge->ops;
         op < edge->ops + edge->op_count && guards.count < MAX_KNOWN_GUARDS; op++) {
        if (!is_guard(edge, op))
            continue;
        bool is_negated = op->expr->kind == EXPR_NOT;
        PUSH(guards,
             (struct guard){is_negated ? op->expr->operands[0] : op->expr, is_negated ? YES : NO});
    }
    edge->guard_count = (uint32_t)guards.count;
    if (guards.count)
        edge->guards = arena_copy(arena, guards.items, guards.count * sizeof *guards.items);
    free(guards.items);
}

static enum truth truth_in(struct workspace *workspace, const struct expr *expr,
                           const struct reading *reading, struct known_guards *known)
{
    for (uint32_t i = 0; i < known->count; i++)
        if (known->exprs[i] == expr)
            return known->truths[i];
    struct evaluation evaluation = workspace_evaluation(workspace, reading, NULL);
    enum truth truth = truth_of(expr_evaluate(expr, &evaluation));
    if (known->count < MAX_KNOWN_GUARDS) {
        known->exprs[known->count] = expr;
        known->truths[known->count++] = truth;
    }
    return truth;
}

bool edge_is_ruled_out(struct workspace *workspace, const struct edge *edge,
                       const struct reading *reading, struct known_guards *known)
{
    for (uint32_t i = 0; i < edge->guard_count; i++)
        if (truth_in(workspace, edge->guards[i].expr, reading, known) == edge->guards[i].refuting)
            return true;
    return false;
}
