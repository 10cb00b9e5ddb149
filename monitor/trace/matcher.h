/*
 * Finds the bindings whose tests an event passes, in time that does not grow with the bindings that
 * it fails. There is one matcher for all of a request's bindings, which it knows by their
 * positions.
 */
#ifndef TRACE_MATCHER_H
#define TRACE_MATCHER_H

#include "trace/binding.h"
#include "trace/event.h"

enum {
    MOST_LISTED = 12
};

/* The first few different texts, for a message. */
struct text_sample {
    const char *entries[MOST_LISTED];
    size_t count;
    bool more;
};

void text_sample_add(struct text_sample *sample, struct arena *arena, const char *entry);

struct matcher;

/* Borrows the table, in which it interns the names of fields. */
struct matcher *matcher_create(struct symbols *symbols);
void matcher_destroy(struct matcher *matcher);

/* `name` is that of the binding's event. */
void matcher_add(struct matcher *matcher, symbol name, const struct binding *binding,
                 size_t position);

/* How many bindings match. Their positions ascend, and last until the next call. */
size_t matcher_find(struct matcher *matcher, const struct event *event, const size_t **positions);

/* The values that its field has had, if no event has passed this test of a binding; or NULL. */
const struct text_sample *matcher_values_instead(struct matcher *matcher, symbol name,
                                                 const struct binding_test *written);

#endif
