/*
 * Measures the period of the grid that a handler's jobs follow with some delay. Releases may be
 * skipped, and the grid may move. It goes by a job's stated release, or else by its call.
 */
#ifndef INFER_GRID_H
#define INFER_GRID_H

#include "infer/history.h"

enum {
    GRID_LEAST_JOBS = 3,
    GRID_SCATTER_SHARE = 4 /* jobs are on a grid if most lie within a quarter of its period */
};

/* A skip is a run of instants without a job, and a move leads to a new grid. None lies in a gap. */
struct grid_jumps {
    size_t moves;
    size_t overrun_skips, overrun_moves; /* those after a job that outlasted its period */
    size_t other_skips;
    size_t extra_jobs; /* for which the grid has no instant */
    size_t shifts; /* how often the other moves added up to more than the scatter that is allowed */
};

/* Times are nanoseconds. */
struct grid_fit {
    double period;  /* 0 if there are too few jobs to say */
    double error;   /* a period that is off by no more fits about as well */
    double scatter; /* the width of the narrowest band of phases that holds most of the jobs */
    bool exact;     /* most jobs state their release, on the grid to the nanosecond */
    struct grid_jumps jumps;
};

/* One period for all the stints, each of which has phases of its own. */
struct grid_fit grid_fit(struct stint *const *stints, size_t count);

static inline bool grid_is_kept(const struct grid_fit *fit)
{
    return fit->scatter <= fit->period / GRID_SCATTER_SHARE;
}

#endif
