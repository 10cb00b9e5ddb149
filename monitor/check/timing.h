/*
 * Turns the engine's accounts of calls and returns into a handler's figures. A job whose account is
 * provisional waits here, since a histogram cannot take a value back.
 */
#ifndef CHECK_TIMING_H
#define CHECK_TIMING_H

#include "check/state.h"
#include "engine/engine.h"

/* TIME_NONE where not known. A return without a call has only `end` and its margin. */
struct job_timing {
    int64_t release, call, end;
    int64_t start_margin;
    int64_t call_margin, end_margin; /* against a deadline */
};

/* All zeros is empty. */
struct timings {
    ARRAY(struct job_timing) waiting; /* oldest first */
};

#define UNKNOWN_TIMING                                                                             \
    ((struct job_timing){TIME_NONE, TIME_NONE, TIME_NONE, TIME_NONE, TIME_NONE, TIME_NONE})

struct job_timing timing_of_call(const struct handler_result *handler, int64_t time,
                                 const struct account *account, int64_t claimed);
void timing_note_return(struct job_timing *timing, int64_t time, const struct account *account);

/* Returns whether it applies to this job. */
bool timing_revise(struct job_timing *timing, const struct handler_result *handler,
                   const struct revision *revision, enum job_step step);

/* For a job that has ended, or been lost sight of. */
void timings_add(struct checker *checker, struct handler_result *handler, struct timings *timings,
                 const struct job_timing *timing, bool is_provisional);

/* Measures all that wait. */
void timings_settle(struct checker *checker, struct handler_result *handler,
                    struct timings *timings);

/* For a late call or return that is reported when its job has been measured already. */
void timing_note_late(struct handler_result *handler, enum finding_kind kind, int64_t margin);

#endif
