/* A handler's kind and period, and whether it keeps that period on another clock. */
#ifndef INFER_PROFILE_H
#define INFER_PROFILE_H

#include "infer/history.h"
#include "infer/period.h"

enum {
    LEAST_JOBS_PAST_SET_UP = 8 /* fewer may be those of a set-up */
};

enum profile_kind {
    PROFILE_PERIODIC,
    PROFILE_APERIODIC,
    PROFILE_TOO_FEW_JOBS,
    PROFILE_IRREGULAR /* and nothing releases it, so no spec fits */
};

struct profile {
    enum profile_kind kind;
    struct period period; /* if it is periodic */
    int64_t interval;     /* the usual one between releases; 0 if they vary too much for that */
    bool stops_early;     /* it is aperiodic only because it leaves its grid before it ends */
    /* In ppm, positive for longer periods, in the stint that drifts most; 0 if none is seen to. */
    double drift, drift_error;
};

/* The history must be finished. */
struct profile profile_of(const struct history *history);

#endif
