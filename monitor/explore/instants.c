#include "explore/instants.h"

#include "explore/survey.h"

#include <stdlib.h>

/* A lattice, joined by `|`. A collection has the sort of its items. */
enum sort {
    SORT_OPEN, /* unknown, empty, or not assigned so far */
    SORT_PLAIN,
    SORT_INSTANT,
    SORT_MIXED
};

static unsigned sort_of(const struct expr *expr, const unsigned *variables);

static unsigned sort_of_sum(const struct expr *expr, const unsigned *variables)
{
    unsigned left = sort_of(expr->operands[0], variables);
    unsigned right = sort_of(expr->operands[1], variables);
    if (left == SORT_MIXED || right == SORT_MIXED)
        return SORT_MIXED;
    if (left == SORT_OPEN || right == SORT_OPEN)
        return SORT_OPEN;
    if (right == SORT_PLAIN)
        return left;
    if (expr->kind == EXPR_ADD)
        return left == SORT_PLAIN ? SORT_INSTANT : SORT_MIXED;
    return left == SORT_INSTANT ? SORT_PLAIN : SORT_MIXED;
}

static bool wants_plain_operand(const struct expr *expr, uint32_t index)
{
    switch (expr->kind) {
    case EXPR_IF:
        return index == 0;
    case EXPR_ITEM:
    case EXPR_REPLACE:
    case EXPR_TAKE:
    case EXPR_TAKE_LAST:
        return index == 1;
    case EXPR_APPLY:
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
    case EXPR_MODULO:
    case EXPR_RANGE:
        return true;
    default:
        return false;
    }
}

static unsigned sort_of_operands(const struct expr *expr, const unsigned *variables)
{
    unsigned all = SORT_OPEN;
    for (uint32_t i = 0; i < expr->count; i++) {
        unsigned one = sort_of(expr->operands[i], variables);
        if (!wants_plain_operand(expr, i))
            all |= one;
        else if (one & SORT_INSTANT)
            return SORT_MIXED;
    }
    return all;
}

static unsigned sort_of(const struct expr *expr, const unsigned *variables)
{
    if (!expr)
        return SORT_OPEN;
    switch (expr->kind) {
    case EXPR_CONSTANT:
        return expr->value.kind == VALUE_UNKNOWN ||
                       (value_is_collection(expr->value) && !expr->value.count)
                   ? SORT_OPEN
                   : SORT_PLAIN;
    case EXPR_VARIABLE:
        return variables[expr->index];
    case EXPR_FIELD:
        return SORT_PLAIN;
    case EXPR_NOW:
        return SORT_INSTANT;
    case EXPR_ADD:
    case EXPR_SUBTRACT:
        return sort_of_sum(expr, variables);
    case EXPR_APPLY:
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
    case EXPR_MODULO:
    case EXPR_RANGE:
        return expr_mentions(expr->body, EXPR_NOW, -1)
                   ? SORT_MIXED
                   : sort_of_operands(expr, variables) | SORT_PLAIN;
    case EXPR_OBSERVED:
    case EXPR_EQUAL:
    case EXPR_IN:
    case EXPR_LESS:
    case EXPR_SIZE:
        return sort_of_operands(expr, variables) == SORT_MIXED ? SORT_MIXED : SORT_PLAIN;
    default:
        return sort_of_operands(expr, variables);
    }
}

/* Returns false if the operation mixes instants with other values. */
static bool learn(const struct op *op, unsigned *variables, bool *changed)
{
    unsigned sort = sort_of(op->expr, variables);
    if (op->kind != OP_ASSIGN && op->kind != OP_PICK && op->kind != OP_SWAP)
        return !((sort | sort_of(op->most, variables)) & SORT_INSTANT) &&
               !(sort_of(op->since, variables) & SORT_PLAIN);
    uint32_t other = op->kind == OP_SWAP ? op->source : op->target;
    sort |= variables[op->target] | variables[other];
    *changed |= sort != variables[op->target] || sort != variables[other];
    variables[op->target] = variables[other] = sort;
    return sort != SORT_MIXED;
}

static bool learn_from(const struct edge *edge, unsigned *variables, bool *changed,
                       struct diag *diag)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (!learn(op, variables, changed))
            return diag_fail(diag, op->expr && op->expr->place.line ? op->expr->place : edge->place,
                             "this depends on the time since the start, so the model never "
                             "repeats a state and cannot be compared: keep instants apart from "
                             "lengths, and use only their differences");
    return true;
}

bool automaton_find_instants(const struct automaton *automaton, bool *instants, struct diag *diag)
{
    unsigned *variables = xcalloc(automaton->variable_count, sizeof *variables);
    edge_list edges = automaton_edges(automaton);
    bool is_sound = true;
    for (bool changed = true; changed && is_sound;) {
        changed = false;
        for (size_t i = 0; i < edges.count && is_sound; i++)
            is_sound = learn_from(edges.items[i], variables, &changed, diag);
    }
    for (uint32_t i = 0; i < automaton->variable_count; i++)
        instants[i] = variables[i] == SORT_INSTANT;
    free(edges.items);
    free(variables);
    return is_sound;
}
