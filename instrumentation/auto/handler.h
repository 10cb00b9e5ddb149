/* A handler that the shim has found: a loop that waits, and then does one job. */
#ifndef AUTO_HANDLER_H
#define AUTO_HANDLER_H

#include "auto/names.h"

#include <scj/probe.h>

/* All zeros is a handler without a name. Not to be copied, since the probe borrows the name. */
struct handler {
    struct scj_probe probe;
    char name[NAME_BYTES];
    bool active; /* it has been called, and is not done */
    bool running;
};

/* Names it after the calling thread. Not real-time safe. */
void handler_init(struct handler *handler, const char *suffix);

/* `requested` says that the release is no part of a grid, and so is an event of its own. */
void handler_call(struct handler *handler, int64_t release, bool requested);

/* These do nothing where there is no job to end, or no handler. */
void handler_return(struct handler *handler);
void handler_finish(struct handler *handler);

#endif
