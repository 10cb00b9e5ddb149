/* A handler that the shim has found: a loop that waits, and then does one job. It keeps errno. */
#ifndef AUTO_HANDLER_H
#define AUTO_HANDLER_H

#include "auto/names.h"

#include <scj/probe.h>

/* What began a job. */
struct release {
    int64_t instant;     /* SCJ_UNKNOWN if the shim cannot see it */
    int64_t period;      /* of a timer that repeats; else 0 */
    const char *by;      /* if not NULL, the release is an event of its own; empty for the clock */
    bool is_approximate; /* up to a millisecond off, so that it must not place a grid */
};

/* All zeros is a handler without a name. Not to be copied, since the probe borrows the name. */
struct handler {
    struct scj_probe probe;
    struct name name;
    char thread_name[THREAD_NAME_BYTES]; /* the first given one that it has run under */
    int64_t next_naming;                 /* when its other names are logged again */
    atomic_int access; /* keeps handler_close and signal handlers out while an event is logged */
    bool active;       /* it has been called, and is not done */
    bool running;
};

/* Does nothing if it has a name. */
void handler_name(struct handler *handler, struct identity *identity, const char *suffix);

/* In the child of a fork, where its jobs so far were the parent's. */
void handler_forget(struct handler *handler);

/* Ends any job before it begins the next. `runner` is the calling thread. */
void handler_call(struct handler *handler, struct release release, const struct identity *runner);

/* These do nothing where there is no job to end, or no handler. */
void handler_return(struct handler *handler);
void handler_finish(struct handler *handler);

/* Finishes it, and tells the monitor that jobs will go unlogged. */
void handler_finish_as_busy(struct handler *handler);

/* The rest may be called from any thread. This one is for a release whose call is long overdue. */
void handler_release(const struct handler *handler, int64_t instant, const char *by);

/* Finishes it as its thread or program ends, and ignores it from then on, unless that end fails. */
void handler_close(struct handler *handler);
void handler_reopen(struct handler *handler);

#endif
