/* What a trace's metadata says of how it was recorded. */
#ifndef TRACE_ENVIRONMENT_H
#define TRACE_ENVIRONMENT_H

#include "trace/coverage.h"

#include <babeltrace2/babeltrace.h>

enum tracer environment_tracer(const bt_stream *stream);

/* A name for LTTng's buffers of one user, which a session has once; NO_SYMBOL for any others. */
symbol environment_user_buffers(struct symbols *symbols, const bt_trace *trace);

/* Whose the buffers are, if they are one process's; else 0. */
int64_t environment_process(const bt_trace *trace);

#endif
