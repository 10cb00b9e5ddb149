/* Questions about a program's paragraphs: what a name stands for, and what an action reaches. */
#ifndef SPEC_PROGRAM_H
#define SPEC_PROGRAM_H

#include "syntax/tree.h"

struct program;

/* Borrows an AST_LIST of paragraphs, and knows those that it has now. */
struct program *program_create(const struct ast *paragraphs);
void program_destroy(struct program *program);

/* The first paragraph of that kind and name, or NULL. */
struct ast *program_find(const struct program *program, enum ast_kind kind, const char *name);

/* The same, of any kind. */
struct ast *program_find_any(const struct program *program, const char *name);

/* The method of `owner`, which may be NULL, or else the process that a CALL names; or NULL. */
struct ast *program_callee(const struct program *program, const struct ast *owner,
                           const struct ast *call);

/*
 * An AST_LIST of the nodes of one kind in `root` and in all that it names, directly or not: methods
 * of the SCJ paragraph `owner` (or NULL), processes, functions, classes, types and constants.
 */
struct ast *program_reach(struct program *program, struct arena *arena, const struct ast *owner,
                          struct ast *root, enum ast_kind kind);

/* The whole nanoseconds of a constant expression, where a bare number counts `unit`s; or TIME_NONE.
 */
int64_t program_time(const struct program *program, const struct ast *expression, int64_t unit);

/* That length as the user would write it, if it also has a fraction of a nanosecond; or NULL. */
const char *program_fine_time_text(const struct program *program, struct arena *arena,
                                   const struct ast *expression, int64_t unit);

/* Appends to `list` the nodes of one kind in `node`, in the text's order. It follows no names. */
void collect_nodes(struct arena *arena, struct ast *list, struct ast *node, enum ast_kind kind);

/* Whether anything in `node` declares or inputs a variable of that name. */
bool declares_variable(const struct ast *node, const char *name);

/* Whether `inner` uses a variable that `outer` declares somewhere. */
bool uses_variable_of(const struct ast *inner, const struct ast *outer);

static inline bool is_handler(const struct ast *paragraph)
{
    return paragraph && paragraph->kind == AST_SCJ &&
           (paragraph->op == ROLE_PERIODIC || paragraph->op == ROLE_APERIODIC);
}

static inline struct ast *method_of(const struct ast *paragraph, const char *name)
{
    return ast_find(paragraph->kids[1], AST_DEFINE, name);
}

#endif
