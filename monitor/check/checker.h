/*
 * Checks traces against a model, and builds the result. It prints nothing.
 *
 *     struct checker *checker = checker_create(model, &options);
 *     struct trace_sink sink = checker_open(checker, name);    and have a reader fill the sink
 *     struct result *result = checker_finish(checker, &diag);
 *     checker_destroy(checker);
 *
 * Events are checked in blocks. The sink's `complete(T)` ends a block: when it returns, the
 * listener has heard of every bound that broke before T and every event refused before T, up to
 * checker_held_from. Calling it more often makes findings come sooner, and changes nothing in the
 * result.
 */
#ifndef CHECK_CHECKER_H
#define CHECK_CHECKER_H

#include "check/model.h"
#include "check/result.h"
#include "trace/event.h"

enum {
    DEFAULT_MAX_FINDINGS = 1000
};

/* Any function may be NULL. What they receive is borrowed for the call. */
struct checker_listener {
    void *context;
    /*
     * Every finding as it happens, also past the cap. Its id and causes, and for a broken bound
     * `at` and `count`, are not known yet. Returning false stops the check and the reader.
     */
    bool (*finding)(void *context, const struct finding *finding);
    /* A call is overdue, but its process may have ended. It is a finding if that lives on. */
    void (*notice)(void *context, const struct finding *finding);
    /* From checker_read, now and then: the share of the current trace that has been read. */
    void (*progress)(void *context, double share);
};

/* For all but the first, the spec is not the user's, so no remark speaks of it. */
enum purpose {
    PURPOSE_VERDICT,
    PURPOSE_OVERVIEW,     /* the spec lists the loops that the trace shows, if any */
    PURPOSE_LACK_OF_JOBS, /* it lists none, and the check stops if the trace shows work to check */
    PURPOSE_THREADS       /* it lists none, and there are only facts */
};

struct checker_options {
    enum purpose purpose;
    size_t max_findings; /* 0 for all */
    bool pictures;       /* keep timelines and responses over time */
    bool keep_window;    /* keep the jobs from `window_from` to `window_to` */
    int64_t window_from, window_to;
    struct checker_listener listener;
};

struct checker;

/* Borrows the model. */
struct checker *checker_create(const struct model *model, const struct checker_options *options);
void checker_destroy(struct checker *checker);

/*
 * Silence after this time on the trace's clock is the caller's doing, as when it interrupts the
 * program: no bound breaks later, unless its process is seen to outlive it. Raising it
 * reports the bounds that it had held back.
 */
void checker_set_horizon(struct checker *checker, int64_t since_1970);

/*
 * For a caller that learns of a process's end by itself, once the sink has had its last event.
 * Returns false if the process has already been held to its bounds past that time.
 */
bool checker_end_process(struct checker *checker, int64_t since_1970, int64_t process,
                         enum ending ending);

/* Ends the trace before, if any. Each trace has its own origin and its own processes. */
struct trace_sink checker_open(struct checker *checker, const char *name);

/* Events from this time on wait a moment for their threads' names. Else TIME_FOREVER. */
int64_t checker_held_from(const struct checker *checker);

/* The counts, the verdict and the handlers up to the last block. It lists no findings. */
const struct result *checker_snapshot(struct checker *checker);

/* For an overview: the median time from one call of that handler to the next, or TIME_NONE. */
int64_t checker_usual_interval(const struct checker *checker, const char *handler);

/* Call it once. The checker owns the result. NULL if a trace went past a limit. */
struct result *checker_finish(struct checker *checker, struct diag *diag);

#endif
