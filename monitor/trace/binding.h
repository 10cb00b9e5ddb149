/* Says which of an application's own tracepoints stand for a handler's events. */
#ifndef TRACE_BINDING_H
#define TRACE_BINDING_H

#include "base/diag.h"

#include <stddef.h>

struct binding_test {
    const char *field; /* of the payload or a context */
    const char *value; /* as written; compared as a number where the field is one */
    struct place place;
};

/* An event called `name` that passes every test is read as `channel handler`. */
struct binding {
    const char *handler;
    const char *channel;
    const char *name;
    const struct binding_test *tests;
    size_t test_count;
    struct place place;
};

#endif
