/* Builds, copies, compares and searches syntax trees. Names are borrowed, never copied. */
#ifndef SYNTAX_TREE_H
#define SYNTAX_TREE_H

#include "base/fine_time.h"
#include "syntax/ast.h"

/* Copies the array of children. NULL `kids` means that they are all NULL. */
struct ast *ast_create(struct arena *arena, enum ast_kind kind, struct place place,
                       const char *name, struct ast *const *kids, size_t count)
    __attribute__((returns_nonnull));

#define AST_KIDS(...)                                                                              \
    (struct ast *[]){__VA_ARGS__}, sizeof((struct ast *[]){__VA_ARGS__}) / sizeof(struct ast *)

/* A node with children, with a name and children, and with neither or only a name. */
#define AST_NODE(arena, kind, place, ...)                                                          \
    ast_create(arena, kind, place, NULL, AST_KIDS(__VA_ARGS__))
#define AST_NAMED(arena, kind, place, name, ...)                                                   \
    ast_create(arena, kind, place, name, AST_KIDS(__VA_ARGS__))
struct ast *ast_leaf(struct arena *arena, enum ast_kind kind, struct place place, const char *name)
    __attribute__((returns_nonnull));

/* An AST_NUMBER or AST_DURATION. */
struct ast *ast_number(struct arena *arena, enum ast_kind kind, struct place place, int64_t number);

/* An AST_DURATION. `written` is how the spec spells it, or NULL. */
struct ast *ast_duration(struct arena *arena, struct place place, struct fine_time time,
                         const char *written);

/* `right` is NULL for a unary operator. */
struct ast *ast_operation(struct arena *arena, enum ast_operator op, struct place place,
                          struct ast *left, struct ast *right);

/* Adds a last child in amortised constant time, to a node that these functions made. */
void ast_append(struct arena *arena, struct ast *node, struct ast *kid);

/* Joins one or more actions with an associative binary operator, as a balanced tree. */
struct ast *ast_join(struct arena *arena, enum ast_kind kind, struct ast *const *items,
                     size_t count);

/* A node that shares the original's children, and a tree that shares nothing. NULL gives NULL. */
struct ast *ast_copy(struct arena *arena, const struct ast *node);
struct ast *ast_clone(struct arena *arena, const struct ast *node);

/* Ignores places, the fields that the type checker fills in, and how a chain is bracketed. */
bool ast_equal(const struct ast *a, const struct ast *b);

/* The first child of `list` of that kind and name, or NULL. */
struct ast *ast_find(const struct ast *list, enum ast_kind kind, const char *name);

/* Whether `node`, which may be NULL, has that kind and name. */
bool ast_is(const struct ast *node, enum ast_kind kind, const char *name);

/* Whether the operator of a binary action means the same however a chain of it is bracketed. */
bool ast_is_associative(enum ast_kind kind);

/* Appends to `list` the operands of a chain of `kind`, in order; or `node` itself. */
void ast_flatten(struct arena *arena, struct ast *list, enum ast_kind kind, struct ast *node);

/*
 * Whether every way through `action` inputs `name`, as in `c?name -> A`. Such an input stays in
 * scope in whatever follows the action by `;`.
 */
bool ast_binds(const struct ast *action, const char *name);

/* Whether a NAME or an indexed sequence called `name` is free in `node`. */
bool ast_uses(const struct ast *node, const char *name);

/*
 * `node` with `value` for each free NAME `name`, sharing what does not change. The caller sees to
 * it that `node` binds no name that is free in `value`.
 */
struct ast *ast_substitute(struct arena *arena, struct ast *node, const char *name,
                           struct ast *value);

#endif
