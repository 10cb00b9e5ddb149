/* Checks the names and types of a Circus Time program, so that later stages can trust them. */
#ifndef TYPES_TYPES_H
#define TYPES_TYPES_H

#include "syntax/ast.h"

/*
 * `program` has no SCJ paragraphs; its other paragraphs may stand in any order. `unit` is what a
 * bare number counts where a time is wanted, or 0. Any use of a constant that has no value is an
 * error. What only names can settle is written into the tree:
 *   - each AST_MEMBER gets its field's index as `number`;
 *   - `c!o.f` becomes one field, where o is an object and the channel wants none there;
 *   - the name of a range or an enumeration, used as a value, becomes the set of its members.
 */
bool types_check(struct ast *program, int64_t unit, struct diag *diag);

#endif
