/* How each kind of SCJ paragraph meets its framework process. */
#ifndef SPEC_ROLES_H
#define SPEC_ROLES_H

#include "syntax/ast.h"

/* A method that the framework calls, through the channels `call` and `ret`. */
struct framework_method {
    const char *name, *call, *ret;
    int identifiers;    /* how many leading fields name the paragraph */
    const char *result; /* the type of what it returns, or NULL */
};

struct role {
    const char *noun, *framework;
    const char *start, *done; /* the channels that bracket its life; `start` may be NULL */
    struct framework_method methods[2];
};

const struct role *role_of(enum ast_role role);
bool role_has_method(const struct role *role, const char *name);

#endif
