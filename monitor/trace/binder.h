/* Applies a request's bindings: turns other people's events into handlers' events. */
#ifndef TRACE_BINDER_H
#define TRACE_BINDER_H

#include "trace/reader.h"

struct binder;

/* Borrows the request. */
struct binder *binder_create(const struct trace_request *request);
void binder_destroy(struct binder *binder);

/* Whether a binding names this event, which must then come with its fields. */
bool binder_binds(const struct binder *binder, symbol name);

/* What stands before the request's sink. Without bindings, it is that sink. */
struct trace_sink binder_sink(struct binder *binder);

/* Tells the sink of each binding that matched nothing, with what the trace has instead. */
void binder_finish(struct binder *binder);

#endif
