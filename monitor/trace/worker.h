/*
 * Runs a reader in a child process, and makes its calls to the sink in this one. libbabeltrace2
 * aborts or loops on some traces, which then ends only the child; and decoding gets a core of its
 * own.
 */
#ifndef TRACE_WORKER_H
#define TRACE_WORKER_H

#include "trace/live.h"

struct work {
    /* In the child, with a request whose sink leads to the parent. An error goes there too. */
    void (*run)(struct worker *worker, const struct trace_request *request, const void *argument,
                struct diag *diag);
    const void *argument;
    const char *name;             /* of what is read, for errors */
    struct live_watcher *watcher; /* or NULL */
    int patience; /* the seconds that may pass without a worker_pulse; 0 for any number */
};

/* If a live reader fails after it has attached, the sink gets the error as a note of damage. */
bool worker_run(const struct trace_request *request, const struct work *work, struct diag *diag);

/* The rest is for the child. */

/* Shows that it is getting on, and sends what the sink has had if that is much, or with `flush`. */
void worker_pulse(struct worker *worker, bool flush);

/* The parent learns of it when it has made the calls that are sent next. */
struct worker_status {
    double progress;
    struct live_state live;
};

struct worker_status *worker_borrow_status(struct worker *worker);

/* Whether the watcher has had enough. The child then has a second to finish. */
bool worker_should_stop(const struct worker *worker);

/* Makes a folder for temporary files, once. The parent removes it. NULL on error. */
const char *worker_borrow_scratch(struct worker *worker, struct diag *diag);

#endif
