/* Builds and rewrites the actions that the phases are made of. */
#ifndef REFINE_BUILD_H
#define REFINE_BUILD_H

#include "refine/anchor.h"

struct ast *build_leaf(struct anchor *anchor, enum ast_kind kind, struct place place,
                       const char *name);
struct ast *build_list(struct anchor *anchor);
struct ast *build_identifier(struct anchor *anchor, const struct part *part);

/* These two give `a` or `b` alone where the other is NULL. An empty `set` interleaves. */
struct ast *build_binary(struct anchor *anchor, enum ast_kind kind, struct ast *a, struct ast *b);
struct ast *build_parallel(struct anchor *anchor, struct ast *a, struct ast *set, struct ast *b);

/* The items of a list, joined by an operator; NULL if there are none. */
struct ast *build_chain(struct anchor *anchor, enum ast_kind kind, const struct ast *list);

/* `event -> then`, for an `event -> ...`. */
struct ast *build_prefix(struct anchor *anchor, const struct ast *event, struct ast *then);

struct ast *build_definition(struct anchor *anchor, struct place place, const char *name,
                             struct ast *body);

/* The events that start and end a part, as the framework has them. */
struct ast *build_start(struct anchor *anchor, const struct part *part);
struct ast *build_done(struct anchor *anchor, const struct part *part);

/* An empty channel set, and additions to one that repeat nothing. A NULL name adds nothing. */
struct ast *build_set(struct anchor *anchor);
void set_add(struct anchor *anchor, struct ast *set, const char *channel);
void set_add_events(struct anchor *anchor, struct ast *set, const struct ast *events);

/* Adds to a list the declarations or definitions that it lacks. Fails if two of a name differ. */
void list_merge(struct anchor *anchor, struct ast *list, const struct ast *more);

/* `tree` with `replacement` where the very node `old` stands. */
struct ast *replace_node(struct anchor *anchor, struct ast *tree, const struct ast *old,
                         struct ast *replacement);

/* A copy without the Skips that only held a place, and with fewer brackets. */
struct ast *tidy(struct anchor *anchor, struct ast *tree);

#endif
