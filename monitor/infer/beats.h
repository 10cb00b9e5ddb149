/*
 * The last resort for a trace without jobs: an event that recurs on a grid, such as a heartbeat, is
 * taken for both the call and the return of a periodic handler.
 */
#ifndef INFER_BEATS_H
#define INFER_BEATS_H

#include "infer/history.h"
#include "trace/table.h"

/* All zeros is empty. */
struct beats {
    struct table histories; /* by channel */
};

void beats_take(struct beats *beats, const struct event *event, int64_t gap_end);

/* As pairs_add_handlers. */
void beats_add_handlers(struct beats *beats, struct symbols *symbols,
                        const struct table *last_events, histories *handlers);

void beats_release(struct beats *beats);

#endif
