#include "compile/instants.h"

static uint32_t local_of(const struct liveness *liveness, uint32_t cell)
{
    return liveness->builder->compiler->cells.items[cell].local;
}

static bool may_lie_ahead(const struct liveness *liveness, const bool *computed,
                          const struct expr *expr)
{
    switch (expr->kind) {
    case EXPR_NOW:
        return false;
    case EXPR_CONSTANT:
        return value_is_collection(expr->value) ? expr->value.count > 0
                                                : expr->value.kind != VALUE_UNKNOWN;
    case EXPR_VARIABLE:
        return computed[local_of(liveness, expr->index)];
    case EXPR_SEQUENCE:
    case EXPR_CONCAT:
    case EXPR_HEAD:
    case EXPR_LAST:
    case EXPR_TAIL:
    case EXPR_FRONT:
    case EXPR_MIN:
    case EXPR_MAX:
        for (uint32_t i = 0; i < expr->count; i++)
            if (may_lie_ahead(liveness, computed, expr->operands[i]))
                return true;
        return false;
    default:
        return true;
    }
}

static bool mark(bool *computed, uint32_t local)
{
    bool is_new = !computed[local];
    computed[local] = true;
    return is_new;
}

/* Returns whether it has found another variable that may hold more than instants that have come. */
static bool follow_op(const struct liveness *liveness, bool *computed, struct op *op)
{
    op->may_be_ahead = op->since && may_lie_ahead(liveness, computed, op->since);
    if (op->kind == OP_SWAP) {
        uint32_t a = local_of(liveness, op->target), b = local_of(liveness, op->source);
        return computed[a] != computed[b] && mark(computed, computed[a] ? b : a);
    }
    return (op->kind == OP_ASSIGN || op->kind == OP_PICK) &&
           may_lie_ahead(liveness, computed, op->expr) &&
           mark(computed, local_of(liveness, op->target));
}

void flag_instants_ahead(const struct liveness *liveness, const struct draft *draft)
{
    bool *computed = ARENA_NEW(&liveness->builder->arena, bool, liveness->cells.count);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < draft->locations.count; i++) {
            const struct draft_location *location = draft->locations.items[i];
            for (size_t j = 0; j < location->edges.count; j++)
                for (uint32_t k = 0; k < location->edges.items[j].op_count; k++)
                    changed |= follow_op(liveness, computed, &location->edges.items[j].ops[k]);
        }
    }
}
