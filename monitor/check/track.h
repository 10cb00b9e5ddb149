/* Follows one handler in one process from job to job, for its statistics and its findings' causes.
 */
#ifndef CHECK_TRACK_H
#define CHECK_TRACK_H

#include "check/history.h"
#include "check/releases.h"
#include "check/timing.h"

/* What a reader knows of an event beyond what the engine is told. */
struct event_details {
    int64_t job, thread;
    int32_t cpu;
    bool counted; /* in the statistics */
};

struct track {
    struct handler_result *handler;
    bool running;
    struct job job; /* the one that is running, or else the last; `call` is TIME_NONE before any */
    int64_t previous_end;
    struct entry *previous_fault;
    struct entry *refusal; /* the first event out of order in the last job that had one */

    /* The open jobs of one CPU, in order of call. */
    struct track *outer, *inner;
    int64_t preempted, preempted_until; /* by inner jobs */

    struct job_timing timing; /* of the job that is running */
    struct timings timings;
    struct releases releases;

    ARRAY(struct entry *) unexplained;
};

struct track *track_create(struct handler_result *handler, int64_t process, size_t trace);

/* Whether the step is the natural next one, where several have the same timestamp. */
bool track_expects(const struct track *track, enum job_step step);

/* For an event at `checker->now` that the engine has taken. */
void track_step(struct checker *checker, struct track *track, enum job_step step,
                const struct engine_event *event, const struct event_details *details);

/* The engine has changed its account of some of the track's calls and returns. */
void track_revise(struct checker *checker, struct track *track, const struct revision *revision);

/* Gives a finding the release that `job` served, or if that is NULL, the one that is owed a call.
 */
void track_recall_release(const struct checker *checker, const struct track *track,
                          struct entry *entry, const struct job *job);

/* The entry gets its causes when the job in question ends. */
void track_explain_later(struct track *track, struct entry *entry);

/* Explains what is left to explain, and destroys the tracks. Some may be NULL. */
void tracks_close(struct checker *checker, struct track **tracks, size_t count, int64_t time);

#endif
