/* The expressions in an automaton's guards and effects. An unknown operand may be anything. */
#ifndef ENGINE_EXPRESSION_H
#define ENGINE_EXPRESSION_H

#include "base/diag.h"
#include "base/duration.h"
#include "base/value.h"

enum {
    MAX_COLLECTION = 16384, /* values in one sequence or set, nested ones included */
    MAX_ARGUMENTS = 16
};

enum expr_kind {
    EXPR_CONSTANT, /* value */
    EXPR_VARIABLE, /* index */
    EXPR_FIELD,    /* index: of the event in hand */
    EXPR_NOW,
    EXPR_ARGUMENT, /* index: of the function being applied */

    EXPR_APPLY, /* body, to the operands */
    EXPR_IF,
    EXPR_AND,
    EXPR_OR,
    EXPR_SEQUENCE,
    EXPR_SET,

    /* These make something of an unknown operand. */
    EXPR_OBSERVED,
    EXPR_EQUAL,
    EXPR_IN,

    /* These are unknown if an operand is. */
    EXPR_NOT,
    EXPR_LESS,
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_MODULO,
    EXPR_MIN,
    EXPR_MAX,

    EXPR_RANGE,
    EXPR_SIZE,
    EXPR_ITEM,    /* collection, position from 1 */
    EXPR_REPLACE, /* collection, position from 1, item */
    EXPR_CONCAT,
    EXPR_HEAD,
    EXPR_LAST,
    EXPR_TAIL,
    EXPR_FRONT,
    EXPR_TAKE,
    EXPR_TAKE_LAST,
    EXPR_REVERSE,
    EXPR_ELEMS,
    EXPR_UNION,
    EXPR_INTER,
    EXPR_DIFF
};

struct expr {
    enum expr_kind kind;
    uint32_t index, count;
    uint32_t weight; /* its size, with shared operands counted each time */
    struct value value;
    const struct expr **operands;
    const struct expr *body;
    const char *name; /* of a variable or a function, for display */
    struct place place;
};

struct evaluation {
    const struct value *variables, *fields;
    struct value now;
    int64_t unit;        /* what an integer counts where a time is wanted, or 0 */
    struct arena *arena; /* for the collections that it makes */

    /* The first operation that had no result, which was then taken as unknown. */
    const char *fault;
    struct place fault_place;

    const struct value *arguments;
    uint32_t depth, applications;
};

enum truth {
    NO,
    YES,
    MAYBE
};

struct value expr_compute(const struct expr *expr, struct evaluation *evaluation);

static inline struct value expr_evaluate(const struct expr *expr, struct evaluation *evaluation)
{
    if (expr->kind == EXPR_CONSTANT)
        return expr->value;
    if (expr->kind == EXPR_VARIABLE)
        return evaluation->variables[expr->index];
    return expr_compute(expr, evaluation);
}

static inline enum truth truth_of(struct value value)
{
    return value.kind != VALUE_BOOL ? MAYBE : value.number ? YES : NO;
}

/* Whole nanoseconds within TIME_LIMIT, or TIME_NONE if it is unknown. */
int64_t expr_time(const struct expr *expr, struct evaluation *evaluation);

enum truth values_equal(struct value a, struct value b, int64_t unit);

/* Whether `seen` is `exact` with each fraction of a nanosecond rounded, up or down. */
bool value_is_rounded_from(struct value seen, struct value exact, int64_t unit);

/* Whether the expression or a part of it has that kind and, unless it is negative, that index. */
bool expr_mentions(const struct expr *expr, enum expr_kind kind, int64_t index);

/* Notes the fault, and returns an unknown. */
struct value evaluation_fail(struct evaluation *evaluation, const struct expr *expr,
                             const char *fault);

#endif
