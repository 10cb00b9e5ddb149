/* Turns the expressions of a syntax tree into the engine's, and folds what is constant. */
#ifndef COMPILE_LOWER_H
#define COMPILE_LOWER_H

#include "compile/scope.h"

/* The network owns all that these return. None returns NULL. */
const struct expr *lower(struct compiler *compiler, const struct ast *ast,
                         const struct scope *scope);

/* A constant becomes a time, and is checked as a length. */
const struct expr *lower_length(struct compiler *compiler, const struct ast *ast,
                                const struct scope *scope);

/* A constant length without its fraction of a nanosecond; any other as it is. */
const struct expr *rounded_down(struct compiler *compiler, const struct expr *length);

/* `what` names it in the error if it is not constant. */
struct value lower_constant(struct compiler *compiler, const struct ast *ast,
                            const struct scope *scope, const char *what);

/* `item in set`, without listing the members of a range. */
const struct expr *lower_membership(struct compiler *compiler, const struct expr *item,
                                    const struct ast *set, const struct scope *scope);

/* The entry that an assignment to `target` changes, and in `value` what it then holds. */
const struct scope *lower_target(struct compiler *compiler, const struct ast *target,
                                 const struct scope *scope, const struct expr **value);

const struct expr *make_constant(struct compiler *compiler, struct value value, struct place place);
const struct expr *make_leaf(struct compiler *compiler, enum expr_kind kind, uint32_t index);

/* `b` is NULL for a unary operation. */
const struct expr *make_operation(struct compiler *compiler, enum expr_kind kind,
                                  const struct expr *a, const struct expr *b);

/* MAYBE unless it is a constant truth. */
enum truth constant_truth(const struct expr *expr);

/* Whole nanoseconds; TIME_NONE unless it is a constant time. */
int64_t constant_time(const struct expr *expr);

#endif
