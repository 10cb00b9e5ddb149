/*
 * Private LTTng daemons with one session, kept by a process of their own. That process is out of
 * the reach of Ctrl-C, and completes the recording and cleans up however its parent ends.
 */
#ifndef RECORD_TRACER_H
#define RECORD_TRACER_H

#include "record/session.h"

struct tracer;

/* Records into `folder`, which is absolute, or with NULL into one that goes with the tracer. */
struct tracer *tracer_create(const struct session_options *options, const char *folder,
                             struct diag *diag);
void tracer_destroy(struct tracer *tracer);

/* The LTTNG_HOME that a program needs to be recorded. */
const char *tracer_home(const struct tracer *tracer);
const char *tracer_folder(const struct tracer *tracer);

/* Of a live session. */
const char *tracer_url(const struct tracer *tracer);

/* As session_stop and session_destroy. The relay stays, so that viewers can catch up. */
bool tracer_stop(struct tracer *tracer, struct session_end *end, struct diag *diag);
bool tracer_close(struct tracer *tracer, struct session_end *end, struct diag *diag);

#endif
