/* Follows an LTTng live session through its relay daemon. */
#ifndef TRACE_LIVE_H
#define TRACE_LIVE_H

#include "trace/reader.h"

/* Both functions are optional, and run on the caller's thread, as the sink does. */
struct live_hooks {
    void *context;
    /* Once: the relay has accepted us, so whatever is traced from now on will be seen. */
    void (*attached)(void *context);
    /*
     * After each batch of events, after a signal, and every 20 ms or so in silence.
     * Returning false stops the reader, without an error.
     */
    bool (*tick)(void *context);
};

/*
 * Reads net://RELAY[:PORT]/host/HOSTNAME/SESSION until the session is destroyed, or until a hook
 * or the sink stops it. Inactivity beacons come as the sink's `complete`. The session must exist.
 *
 * Returns false if it cannot attach, or if the relay goes away or stops answering. In the latter
 * cases the sink has had its `begin` and a note of damage, so a report can still be made.
 *
 * The reading is done by a child process, which this function reaps: do not wait for "any child"
 * meanwhile. That child ignores the terminal's signals, and dies with its parent.
 */
bool live_read(const struct trace_request *request, const char *url, const struct live_hooks *hooks,
               struct diag *diag);

#endif
