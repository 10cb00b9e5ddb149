/* How an action can end, as far as its text shows. Calls are followed, up to a limit. */
#ifndef SPEC_ENDINGS_H
#define SPEC_ENDINGS_H

#include "spec/program.h"

/* Where calls are looked up. */
struct action_context {
    const struct program *program;
    const struct ast *paragraph;
};

/* NULL stands for Skip. In doubt, both say no. */
bool action_takes_no_time(struct action_context context, const struct ast *action);
bool action_must_communicate(struct action_context context, const struct ast *action);

struct last_waits {
    const struct ast *range, *exact; /* a `wait a..b` and a `wait d` that may come last, or NULL */
    bool is_avoidable;               /* it may also end in something else */
};

struct last_waits action_last_waits(struct action_context context, const struct ast *action);

/* Whether a call of that name within `node` may mean a `mu`. */
bool is_bound_by_mu(const struct ast *node, const char *name);

/* Appends to `list` each `endby` with which a side of a parallel ends, where that ends `action`. */
void action_last_parallel_limits(struct action_context context, struct arena *arena,
                                 struct ast *list, const struct ast *action);

#endif
