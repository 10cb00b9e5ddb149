/*
 * What the parts of the checker share.
 *
 *     naming.c         calls the shim's handlers as the spec does
 *     checker.c        takes a reader's events, and sorts them into instants and processes
 *     process_table.c  finds a process by its ID, and retires those that are over
 *     process.c        runs one engine over each process
 *     activity.c       notes when each of its handlers was last heard of
 *     findings.c       turns what an engine reports into findings
 *     silence.c        holds back the calls that a handler may not have owed
 *     track.c          follows each handler's jobs, for their causes and pictures
 *     timing.c         measures them by the engine's account of their releases and bounds
 *     threads.c        notes which threads ran which handlers, listed or not
 *     unseen.c         says what the trace does not show, and no_job.c why that may be
 *     outcome.c        keeps the rest of the result, and draws the verdict
 *
 * Only the engine judges. What is kept here describes its findings, and never makes one.
 */
#ifndef CHECK_STATE_H
#define CHECK_STATE_H

#include "check/checker.h"
#include "check/naming.h"
#include "check/quotes.h"
#include "check/schedule.h"
#include "check/threads.h"
#include "trace/table.h"

enum {
    MAX_CPUS = 4096 /* events on others count as on no known CPU */
};

/* The framework's channels that mark out jobs. */
enum job_step {
    STEP_OTHER,
    STEP_CALL,
    STEP_RETURN,
    STEP_RELEASE,
    STEP_START_OR_DONE
};

/* What a symbol means to the statistics. */
struct meaning {
    enum job_step step;
    uint32_t handler; /* its place in the result's handlers, from 1; or 0 */
};

struct unmatched_binding {
    symbol handler;
    const char *explanation;
};

struct checker {
    const struct model *model;
    struct checker_options options;
    struct result result;
    struct arena arena; /* of the result's sentences and names */
    struct ledger ledger;
    struct quotes quotes;
    struct diag failure;
    bool stopped;                   /* by the listener or by a failure */
    ARRAY(struct meaning) meanings; /* by symbol; later symbols mean nothing */
    struct {
        symbol call, done, registration, safelet_end, names, busy;
    } channels;
    ARRAY(bool) ended_early; /* as the result's handlers: a note says so */
    ARRAY(struct unmatched_binding) unmatched;
    struct threads threads;
    bool has_known_events;  /* that an engine was given */
    bool has_tracepoints;   /* of other people's, which no binding took */
    int64_t horizon;        /* since 1970 */
    int64_t earlier_traces; /* how long they lasted */

    /* Of the trace that is being read: */
    bool reading;
    struct naming naming;
    int64_t now;
    int64_t lost_until; /* the end of the last gap, or TIME_NONE */
    uint64_t earlier_events;
    size_t earlier_gaps;
    bool opened_with_gap;
    bool last_was_unknown;             /* of the trace's own events */
    struct table slots;                /* by process ID */
    ARRAY(struct process *) processes; /* those that have an engine */
    size_t unretired;                  /* how many the last retiring left */
    ARRAY(struct process *) busy;      /* those with events at `now` that no engine has seen */
    struct process *recent;
    struct track *innermost[MAX_CPUS]; /* the open job that was called last */
    struct schedule schedule;
};

static inline struct meaning meaning_of(const struct checker *checker, symbol name)
{
    return name < checker->meanings.count ? checker->meanings.items[name] : (struct meaning){0};
}

static inline size_t current_trace(const struct checker *checker)
{
    return checker->result.traces.count - 1;
}

#endif
