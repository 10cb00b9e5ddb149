/* Follows an LTTng live session through its relay daemon. */
#ifndef TRACE_LIVE_H
#define TRACE_LIVE_H

#include "trace/reader.h"

struct live_state {
    bool attached;    /* the relay has accepted us, so whatever is traced from now on is seen */
    int64_t reached;  /* the sink has had all before this time since 1970; 0 at first */
    bool undecodable; /* the reading has failed, though the relay is well */
};

struct live_watcher {
    void *context;
    /*
     * On the caller's thread: after each batch of events, after a signal, and every 20 ms or so in
     * silence. Returning false stops the reader, without an error.
     */
    bool (*tick)(void *context);
    struct live_state state; /* kept up to date by the reader */
};

/*
 * Reads net://RELAY[:PORT]/host/HOSTNAME/SESSION until the session is destroyed, or until the
 * watcher or the sink stops it. Inactivity beacons come as the sink's `complete`. The session must
 * exist.
 *
 * Returns false if it cannot attach, or if the relay goes away or stops answering. Once attached,
 * the sink gets its `begin` and a note of the damage in any case, so a report can still be made.
 *
 * The reading is done by a child process, which this function reaps: do not wait for "any child"
 * meanwhile. That child ignores the terminal's signals, and dies with its parent.
 */
bool live_read(const struct trace_request *request, const char *url, struct live_watcher *watcher,
               struct diag *diag);

#endif
