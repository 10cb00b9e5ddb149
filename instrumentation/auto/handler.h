/* A handler that the shim has found: a loop that waits, and then does one job. */
#ifndef AUTO_HANDLER_H
#define AUTO_HANDLER_H

#include "auto/names.h"

#include <scj/probe.h>
#include <stdatomic.h>

/* In place of a period. */
enum {
    PERIOD_UNKNOWN = -1,
    PERIOD_NONE = 0 /* each release is asked for by itself, and so is an event */
};

/* All zeros is a handler without a name. Not to be copied, since the probe borrows the name. */
struct handler {
    struct scj_probe probe;
    char name[NAME_BYTES];
    atomic_int access; /* keeps handler_close and signal handlers out while an event is logged */
    bool active;       /* it has been called, and is not done */
    bool running;
};

/* Names it after the calling thread. Not real-time safe. */
void handler_init(struct handler *handler, const char *suffix);

/* In the child of a fork, where its jobs so far were the parent's. */
void handler_forget(struct handler *handler);

/* Ends any job before it begins the next. */
void handler_call(struct handler *handler, int64_t release, int64_t period);

/* These do nothing where there is no job to end, or no handler. */
void handler_return(struct handler *handler);
void handler_finish(struct handler *handler);

/*
 * Finishes it as its thread or program ends, and ignores it from then on, unless that end fails.
 * Only these may be called from any thread.
 */
void handler_close(struct handler *handler);
void handler_reopen(struct handler *handler);

#endif
