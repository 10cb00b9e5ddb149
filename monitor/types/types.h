/* Checks the names and types of a Circus Time program, so that later stages can trust them. */
#ifndef TYPES_TYPES_H
#define TYPES_TYPES_H

#include "syntax/ast.h"

/*
 * `program` has no SCJ paragraphs; its other paragraphs may stand in any order. `unit` is what a
 * bare number counts where a time is wanted, or 0. Writes each AST_MEMBER's field index into its
 * `number`. Any use of a constant that has no value is an error.
 */
bool types_check(struct ast *program, int64_t unit, struct diag *diag);

#endif
