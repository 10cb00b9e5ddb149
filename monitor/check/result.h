/*
 * What a check found: data for the reports to print. Times are nanoseconds from the origin of the
 * trace in question, and TIME_NONE where not known. Names and places are borrowed from the model.
 */
#ifndef CHECK_RESULT_H
#define CHECK_RESULT_H

#include "base/finding_kind.h"
#include "check/histogram.h"
#include "spec/spec.h"

/* Each is also the exit status. */
enum verdict {
    VERDICT_PASS = 0,
    VERDICT_FAIL = 1,
    VERDICT_INCONCLUSIVE = 3
};

const char *verdict_name(enum verdict verdict);

/* One run of a handler. */
struct job {
    const char *handler;
    int64_t number; /* the program's own, or else the count of calls seen */
    int64_t release, call, end;
    int64_t process, thread;
    int32_t cpu;    /* -1 if it is not known, or the job moved */
    uint32_t trace; /* an index into the result's traces */
};

enum cause_kind {
    CAUSE_BACKLOG,       /* waiting for the handler's own previous job */
    CAUSE_OTHER_HANDLER, /* another handler had the CPU */
    CAUSE_UNATTRIBUTED,  /* waiting that the trace cannot explain */
    CAUSE_OWN_SPAN       /* the job itself */
};

const char *cause_kind_name(enum cause_kind kind);

struct cause {
    enum cause_kind kind;
    const char *handler; /* for CAUSE_OTHER_HANDLER */
    int64_t length;
};

struct past_event {
    int64_t time;
    char *text;     /* as in a text trace, without the time */
    int64_t lag;    /* of a release: how long before `time` it really happened */
    const char *by; /* of a release: who made it, or NULL */
};

/* What a handler owed when time broke a bound. */
enum awaited {
    AWAITED_OTHER,
    AWAITED_CALL,
    AWAITED_RETURN
};

struct finding {
    size_t id;          /* its place in the result's list, from 1; 0 until the check ends */
    size_t knock_on_of; /* the id of the finding that it follows from, or 0 */
    size_t trace;       /* an index into the result's traces */
    enum finding_kind kind;
    const char *subject;
    const struct spec_handler *handler; /* if the subject is one */
    bool of_list;                       /* the spec is a handler list, and names no channel */
    int64_t process;                    /* 0 if not known */
    int64_t job;                        /* 0 if not known */
    struct place place;
    const char *quote; /* the line of the spec at that place, or NULL */
    int64_t due, at;
    int64_t length; /* of the bound */
    uint64_t count; /* of the occurrences that it stands for */
    int64_t moved;  /* if not 0, the calls keep to a new grid, which is this much later */
    double rate;    /* if not 0, they leave theirs steadily: each period is longer by this share */
    char *event;    /* the one that was refused, or NULL where time broke a bound */
    char *expected; /* what the model offered there, or NULL */
    char *late_event; /* the one that came after time had broken the bound, or NULL */
    enum awaited awaited;
    ARRAY(struct past_event) before;
    struct past_event late_call; /* between `due` and `at`; its text is NULL if there is none */
    struct past_event release;   /* of a late aperiodic job; its text is NULL if not known */

    /* The causes add up to `to - from`. There are none if nothing was late. */
    int64_t from, to;
    ARRAY(struct cause) causes;
    int64_t usual_span; /* the median of the handler's own spans */
    int32_t cpu;

    ARRAY(struct job) timeline; /* the jobs around it, for pictures */
};

enum {
    SERIES_POINTS = 256
};

/* Responses over time, with the traces laid end to end. Point i starts at time i << shift. */
struct series {
    unsigned shift;
    struct {
        int64_t min, max; /* max is TIME_NONE where no job returned */
    } points[SERIES_POINTS];
};

/* The caller frees it. */
struct series *series_create(void);
void series_add(struct series *series, int64_t time, int64_t response);

enum {
    MAX_RELEASERS = 32
};

struct releaser {
    const char *name;
    uint64_t releases;
};

/* Over all the processes and traces in which the handler appears. */
struct handler_result {
    const char *name;
    const struct spec_handler *spec; /* its bounds; NULL if only the model's text names it */
    bool appeared;
    uint64_t jobs, findings;
    struct histogram latency, response, duration;
    struct histogram own_span; /* the duration, less other handlers' jobs on its CPU */
    /* What was left of the bounds at worst: negative if one broke, TIME_NONE if there is none. */
    int64_t start_margin, deadline_margin;
    int64_t silent_from;   /* its last event, if it owes calls but has no way to say "done" */
    struct series *series; /* for pictures, or NULL */
    uint64_t releases;     /* its release events */
    struct releaser releasers[MAX_RELEASERS]; /* the first that those name; most frequent first */
    size_t releaser_count;
};

struct gap {
    size_t trace;
    int64_t from, to;
};

/* A thread of a traced process, as the recorder saw it. */
struct thread_result {
    int64_t process, thread;
    const char *name;
    const char *policy; /* such as "SCHED_FIFO" */
    int priority;       /* under SCHED_FIFO and SCHED_RR; otherwise 0 */
    int64_t cpu_time, lifetime;
    ARRAY(const char *) handlers; /* whose jobs it ran, whether or not the spec lists them */
};

struct trace_result {
    const char *name;
    const char *command, *kernel; /* that were recorded; NULL where not known */
    int64_t epoch;                /* the origin, since 1970 */
    int64_t end;
};

struct result {
    const struct spec *spec;
    enum verdict verdict;
    uint64_t events, unknown_events; /* the second are among the first */
    size_t processes;
    ARRAY(struct trace_result) traces;

    ARRAY(struct finding *) findings; /* the earliest, by trace and due time */
    uint64_t finding_count, counts[FINDING_KIND_COUNT];

    ARRAY(struct handler_result *) handlers; /* the spec's first, in its order */
    ARRAY(struct thread_result) threads;     /* none where the trace does not tell of them */
    ARRAY(struct gap) gaps;                  /* past a limit, the last covers all the rest */
    ARRAY(const char *) doubts;              /* each rules out a pass */
    ARRAY(const char *) notes;
    ARRAY(struct job) window; /* the jobs in the options' window */
    int64_t window_from, window_to;

    /* For the caller to set, if it ran the traced command: its status as waitpid gives it. */
    const char *command;
    int command_status;
};

#endif
