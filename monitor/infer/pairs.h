/*
 * Finds handlers in other people's tracepoints. Two events whose names differ only in a last word,
 * such as `start` and `end`, are taken for a call and a return. Where they serve several handlers,
 * it looks for a field of both that tells these apart.
 */
#ifndef INFER_PAIRS_H
#define INFER_PAIRS_H

#include "infer/history.h"
#include "trace/table.h"

struct pairs *pairs_create(struct symbols *symbols);
void pairs_destroy(struct pairs *pairs);

/* `gap_end` is that of the latest gap, or TIME_NONE. Returns whether it may be of a pair. */
bool pairs_take(struct pairs *pairs, const struct event *event, int64_t gap_end);

/*
 * The list owns what is added. Texts in their pairings last as long as the symbols. `last_events`
 * gives, for a process and 0, the time of its last event.
 */
void pairs_add_handlers(struct pairs *pairs, const struct table *last_events, histories *handlers);

#endif
