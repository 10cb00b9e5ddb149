/* The local names at a place in a program, innermost first. NULL is the top level. */
#ifndef COMPILE_SCOPE_H
#define COMPILE_SCOPE_H

#include "compile/compiler.h"

struct scope {
    const struct scope *outer;
    const char *name;
    bool is_action, is_state;

    const struct expr *value; /* NULL for a mark */
    uint32_t mark;            /* the timer that holds it */

    struct definition *definition; /* NULL for the name that a `mu` binds */
    struct node *loop;
};

struct scope *scope_extend(struct compiler *compiler, const struct scope *outer,
                           struct scope entry);
const struct scope *scope_find_action(const struct scope *scope, const char *name);

/* What a NAME, or `this.name`, stands for. NULL if it is not local, or if `ast` is neither. */
const struct scope *scope_find_value(const struct scope *scope, const struct ast *ast);

#endif
