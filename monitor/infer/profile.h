/* A handler's kind and timing, measured the way that `check` counts them. */
#ifndef INFER_PROFILE_H
#define INFER_PROFILE_H

#include "infer/history.h"

enum profile_kind {
    PROFILE_PERIODIC,
    PROFILE_APERIODIC,
    PROFILE_TOO_FEW_JOBS,
    PROFILE_IRREGULAR /* and nothing releases it, so no spec fits */
};

/* Both are TIME_NONE until a value is seen. */
struct range {
    int64_t least, most;
};

struct profile {
    enum profile_kind kind;
    size_t jobs;
    int64_t period; /* aperiodic: the usual interval, if there is one; else 0 */
    size_t queue;
    struct range latency, response;
    bool phase_fitted; /* latency then counts from the most punctual call */

    /* What no bound can excuse. */
    size_t overruns, skipped, off_grid, unreleased;
    bool fell_silent;
};

struct profile profile_measure(const struct history *history);

#endif
