/* The LTTng session of one recording, set up so that real-time threads may write to it. */
#ifndef RECORD_SESSION_H
#define RECORD_SESSION_H

#include "base/alloc.h"
#include "base/diag.h"
#include "record/daemons.h"
#include "trace/reader.h"

#include <stdint.h>

#define SESSION_NAME RECORDER_SESSION_NAME

struct session_options {
    ARRAY(const char *) events;   /* besides our own; a name may hold * */
    ARRAY(const char *) contexts; /* besides vpid and vtid */
    uint64_t buffer_size;         /* for each CPU, a power of two; 0 picks one */
    uint64_t largest_pick;        /* for a size of 0 */
    int64_t live_timer;           /* nanoseconds; 0 for a session that is not live */
};

#define SESSION_SMALLEST_BUFFER (UINT64_C(256) << 10)
#define SESSION_LARGEST_BUFFER (UINT64_C(4) << 30)

/* The contexts that a session can add, from index 0; NULL past the last. */
const char *session_context_name(size_t index);

/* A live session writes through `relay`, any other to `folder`. */
bool session_start(const struct session_options *options, const char *folder,
                   const struct relay_ports *relay, struct diag *diag);

struct session_end {
    int64_t time;       /* as monotonic_now, just before tracing stopped */
    uint64_t discarded; /* events that found the buffer full */
    bool is_unclosed;
};

/* Waits until all events are written. */
bool session_stop(struct session_end *end, struct diag *diag);

/*
 * Tells live viewers that nothing more will come. Before 2.15, LTTng waits for ever for an event
 * that a thread was writing when it died. That is no error, but leaves the session unclosed.
 */
bool session_destroy(struct session_end *end, struct diag *diag);

#endif
