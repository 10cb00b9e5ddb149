/*
 * When and how the recorded processes ended. LTTng does not know, so scjmon's recorder keeps a file
 * of them above the CTF trace. Its first line is "scjmon-processes 1", with the format's version,
 * and each further one is "ID ALIVE GONE ENDING", in order of GONE. A last line "unclosed" says
 * that LTTng did not close the recording.
 */
#ifndef TRACE_LIFETIMES_H
#define TRACE_LIFETIMES_H

#include "base/alloc.h"
#include "base/diag.h"
#include "trace/event.h"

/* In the file, times are nanoseconds of CLOCK_MONOTONIC, which is the raw clock of the trace. */
struct lifetime {
    int64_t process;
    int64_t alive; /* when it was last seen to be, and before any request to end */
    int64_t gone;  /* when it was first seen to be, or the recording stopped */
    enum ending ending;
};

/* All zeros is empty. Free `list.items`. */
struct lifetimes {
    ARRAY(struct lifetime) list;
    bool is_unclosed; /* so some stream lacks its last packets, or all of them */
};

#define UNCLOSED_RECORDING                                                                         \
    "LTTng could not close the recording, as happens when a thread dies while it writes an "       \
    "event; that CPU's last events are missing"

/* Until when its silence is its own doing. */
int64_t lifetime_answerable_until(const struct lifetime *lifetime);

bool lifetimes_write(const struct lifetimes *lifetimes, const char *folder, struct diag *diag);

/* Adds those of the recording that the stream's file is part of. It need not have any. */
bool lifetimes_read(struct lifetimes *lifetimes, const char *stream_path, struct diag *diag);

#endif
