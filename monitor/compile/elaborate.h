/* Turns actions into nodes. The entry is elaborate_process; the rest is shared among its files. */
#ifndef COMPILE_ELABORATE_H
#define COMPILE_ELABORATE_H

#include "compile/node.h"

struct node *elaborate_process(struct compiler *compiler, const struct ast *process);

/* Sets of events that are hidden, or performed, around a place. */
struct enclosing_set {
    pattern_list patterns;
    uint32_t depth;
    const struct enclosing_set *outer;
};

/*
 * What the operators around an action mean for it. Calls share their nodes only within one setting,
 * so the sides of a choice or a parallel, which run at the same time, each have their own.
 */
struct setting {
    const struct setting *after_event; /* once a choice around it is made; NULL for itself */
    uint32_t depth;                    /* of parallels */
    bool is_interruptible;
    const struct enclosing_set *hidden, *performed;
    symbol subject, component;
    struct place subject_place;
    int64_t latency;
    const struct ast *latency_operator; /* NULL for the spec's own */
    uint32_t drift;
    enum overrun_policy overrun;
};

/* Where an action stands. */
struct site {
    const struct scope *scope;
    const struct scope *exports; /* the variables for inputs that are read after the action */
    const struct setting *setting;
};

struct node *elaborate(struct compiler *compiler, const struct ast *ast, struct site site);

/* communications.c */
struct node *elaborate_prefix(struct compiler *compiler, const struct ast *ast, struct site site);
struct node *elaborate_guard(struct compiler *compiler, const struct ast *ast, struct site site);
struct node *elaborate_sequence(struct compiler *compiler, const struct ast *ast, struct site site);
struct site site_for(struct compiler *compiler, const struct ast *ast, struct site site);

/* bounds.c */
uint32_t drift_of(const struct compiler *compiler, const struct expr *length, struct site site);
struct node *elaborate_wait(struct compiler *compiler, const struct ast *ast, struct site site);
struct node *elaborate_limit(struct compiler *compiler, const struct ast *ast, struct site site);

/* calls.c */
struct node *elaborate_call(struct compiler *compiler, const struct ast *ast, struct site site);
struct definition *definition_create(struct compiler *compiler, const struct ast *ast);
struct node *elaborate_block(struct compiler *compiler, const struct ast *ast, struct site site);

/* variables.c */
struct scope *declare_variable(struct compiler *compiler, const struct scope *scope,
                               const char *name);

/* Adds the declarations of a block or a `var` to the scope, and to `ops` what makes them unknown.
 */
const struct scope *declare_all(struct compiler *compiler, const struct ast *owner,
                                const struct scope *scope, const struct chain **ops);
struct node *elaborate_assignment(struct compiler *compiler, const struct ast *ast,
                                  struct site site);
struct node *assign(struct compiler *compiler, const struct ast *target, const struct expr *value,
                    const struct scope *scope);

/* `yes` if the condition holds, else `no`. */
struct node *branch(struct compiler *compiler, const struct ast *condition,
                    const struct scope *scope, struct node *yes, struct node *no);
struct node *branch_on(struct compiler *compiler, const struct expr *condition, struct node *yes,
                       struct node *no);
struct node *after_ops(struct compiler *compiler, const struct chain *ops, struct node *node);

#endif
