/* A handler's kind and period, and whether it keeps that period on another clock. */
#ifndef INFER_PROFILE_H
#define INFER_PROFILE_H

#include "infer/period.h"

enum profile_kind {
    PROFILE_PERIODIC,
    PROFILE_APERIODIC,
    PROFILE_TOO_FEW_JOBS,
    PROFILE_IRREGULAR /* and nothing releases it, so no spec fits */
};

struct profile {
    enum profile_kind kind;
    size_t jobs;
    struct period period; /* aperiodic: the usual interval, if there is one */
    /* In ppm, positive for longer periods, in the stint that drifts most; 0 if none is seen to. */
    double drift, drift_error;
    struct grid_jumps jumps;
};

struct profile profile_of(const struct history *history);

#endif
