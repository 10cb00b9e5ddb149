/* What a trace shows of one handler, in memory that does not grow with its jobs. */
#ifndef INFER_HISTORY_H
#define INFER_HISTORY_H

#include "infer/grid.h"
#include "trace/event.h"
#include "trace/table.h"

enum {
    BRIEF_SHARE = 10, /* of a loop's time: less, before or after it, is set-up or clean-up */
    TIMEOUT_ROUNDING = 1000000 /* poll and epoll_wait count whole milliseconds */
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

/* The times to a job's release from the job before it. A loop that counts from one keeps it. */
struct pacing {
    double median_interval;
    double from_release, from_call, from_return; /* how much they vary in most jobs */
    double sleep_range;                          /* how much the last does at all */
};

struct history {
    symbol name;
    struct pairing pairing;
    bool is_candidate;       /* the shim's: one of the ways in which a thread waits */
    bool is_inner;           /* and not that thread's loop */
    bool is_busy;            /* so that the shim has left jobs out */
    int64_t process, thread; /* of its first call */

    enum declared_kind kind;
    int64_t start, period; /* as first declared; TIME_NONE if they were not */
    bool redeclared;       /* differently */

    uint64_t releases;     /* events, that is */
    bool released_by_code; /* and not only by a sleep or timer of its own */
    bool has_backlog;      /* a release came while another had not had its call */
    symbol releaser;       /* the one of most releases, if there is such a one */
    uint64_t releaser_lead;
    bool has_other_releasers;

    uint64_t jobs, stated_jobs; /* the calls of the second state their release */
    int64_t span;               /* from call to call, added up */
    int64_t longest_interval;
    int64_t idle;      /* from return to call, added up */
    int64_t silence;   /* the longest that a process went on after a last call, without a `done` */
    int64_t last_wait; /* the longest from a last job's release to a `done` that came in a wait */
    struct sample after_call, after_return; /* from these to the next job's release */
    struct grid grid;
    struct table stints; /* by process */

    /* Once it is finished: */
    struct grid_fit fit;
    struct pacing pacing;
};

typedef ARRAY(struct history *) histories;

/* The handler in one process, from a start or its first event to its `done` or its last. */
struct stint {
    struct history *history;
    int64_t process, thread; /* the second is that of its last call */
    struct course *course;   /* NULL before its first call */
    struct seen_job job;     /* the last, which the course does not have yet */
    int64_t call;            /* of that, or TIME_NONE */
    bool is_released;        /* since then */
    int64_t origin;          /* of that release, or TIME_NONE */
};

struct history *history_create(symbol name);
void history_destroy(struct history *history);

/* Without the longest interval, which may lie between a burst at set-up and one at clean-up. */
static inline int64_t history_active_span(const struct history *history)
{
    return history->span - history->longest_interval;
}

/* The history owns it. After stint_end, the same one serves for the process's next stint. */
struct stint *history_stint(struct history *history, int64_t process);

/* Call it after the last event. `last_events` gives, for a process and 0, the time of its own. */
void history_finish(struct history *history, const struct table *last_events);

/* Whether events may be missing since its last call. `gap_end` is the latest gap's, or TIME_NONE.
 */
static inline bool stint_is_after_gap(const struct stint *stint, int64_t gap_end)
{
    return gap_end != TIME_NONE && stint->call <= gap_end;
}

static inline bool stint_is_running(const struct stint *stint)
{
    return stint->course && stint->job.end == TIME_NONE;
}

void stint_add_release(struct stint *stint, const struct event *event);
void stint_add_call(struct stint *stint, const struct event *event, int64_t gap_end);

/* After a gap it may be a later job's return, and is not taken. */
void stint_add_return(struct stint *stint, int64_t time, int64_t gap_end);
void stint_add_done(struct stint *stint, int64_t time);
void stint_end(struct stint *stint);

#endif
