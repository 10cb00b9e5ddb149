/* The operations of expressions on sequences, sets and objects. */
#ifndef ENGINE_COLLECTION_H
#define ENGINE_COLLECTION_H

#include "engine/expression.h"

/* EXPR_SEQUENCE and EXPR_SET. A set with an unknown member is unknown. */
struct value collection_build(const struct expr *expr, struct evaluation *evaluation);

/* From EXPR_RANGE on, with operands that are known. */
struct value collection_operate(const struct expr *expr, const struct value *operands,
                                struct evaluation *evaluation);

#endif
