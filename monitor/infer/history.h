/* What a trace shows of one handler. */
#ifndef INFER_HISTORY_H
#define INFER_HISTORY_H

#include "base/alloc.h"
#include "trace/event.h"

/* As the events give it. Which release it served is for the checker to say. */
struct seen_job {
    int64_t release; /* that the call states, or TIME_NONE */
    int64_t call;
    int64_t end;    /* TIME_NONE if no return was seen */
    bool after_gap; /* events may be missing since the job before it */
};

/* The handler in one process, from a start or its first event to its `done` or its last. */
struct stint {
    ARRAY(struct seen_job) jobs;
    int64_t outlived; /* if it never said that it was done: its process's last event; else 0 */
};

/* Of a handler that is made of somebody else's events. */
struct pairing {
    symbol call, ret;
    struct event_field where; /* its name is NO_SYMBOL if all such events are the handler's */
};

/* The stem "ros2:callback_" and the value 0x10 make ros2_callback_0x10. */
symbol pairing_name(const struct pairing *pairing, const char *stem, struct symbols *symbols);

enum declared_kind {
    UNDECLARED,
    DECLARED_PERIODIC,
    DECLARED_APERIODIC
};

struct history {
    symbol name;
    enum declared_kind kind;
    int64_t start, period; /* as first declared; TIME_NONE if they were not */
    bool redeclared;       /* differently */
    size_t releases;       /* events, that is */
    bool released_by_code; /* and not only by a sleep or timer of its own */
    struct pairing pairing;
    ARRAY(struct stint *) stints;
};

typedef ARRAY(struct history *) histories;

struct history *history_create(symbol name);
void history_destroy(struct history *history);

/* The history owns it. */
struct stint *history_add_stint(struct history *history);

/* Whether events may be missing since `time`. `gap_end` is the latest gap's, or TIME_NONE. */
static inline bool is_after_gap(int64_t time, int64_t gap_end)
{
    return gap_end != TIME_NONE && time <= gap_end;
}

void stint_add_call(struct stint *stint, int64_t time, int64_t release, bool after_gap);

/* After a gap it may be a later job's return, and is not taken. */
void stint_add_return(struct stint *stint, int64_t time, bool after_gap);

#endif
