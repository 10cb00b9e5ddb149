/*
 * Fits a grid to jobs in one pass, given a guess at its period. Releases may be skipped, and the
 * grid may move. Its memory is bounded, however many jobs there are.
 */
#ifndef INFER_FITTING_H
#define INFER_FITTING_H

#include "base/alloc.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    GRID_LEAST_JOBS = 3,
    GRID_SCATTER_SHARE = 4, /* jobs are on a grid if most lie within a quarter of its period */
    FITTING_LOOKAHEAD = 64  /* in jobs: calls that are back by then were only late */
};

/* As the events give it. Which release it served is for the checker to say. */
struct seen_job {
    int64_t instant; /* its release where the trace tells that, or else its call */
    int64_t end;     /* TIME_NONE if no return was seen */
    bool after_gap;  /* events may be missing since the job before it */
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
struct rate {
    double period; /* 0 if there are too few jobs to say */
    double error;  /* a period that is off by no more fits about as well */
};

struct grid_fit {
    struct rate rate;             /* of all stints together */
    struct rate fastest, slowest; /* of single ones, since each may follow a clock of its own */
    double scatter; /* the width of the narrowest band of phases that holds most of the jobs */
    bool exact;     /* most jobs are on the grid to the nanosecond */
    struct grid_jumps jumps;
};

static inline bool grid_is_kept(const struct grid_fit *fit)
{
    return fit->scatter <= fit->rate.period / GRID_SCATTER_SHARE;
}

/* Sums for least squares, over one line or several. A job's lag is how far it is behind the guess.
 */
struct sums {
    double lines, jobs, step_squares, step_lags;
};

/* How far the jobs of one stint have been followed. All zeros is before the first. */
struct follower {
    uint64_t stint, line;       /* numbers, by which the sample's points are found */
    bool has_points;            /* on the current line */
    struct sums earlier, sums;  /* of the lines before, and of the current one */
    double mean_step, mean_lag; /* likewise */
    int64_t first, last;        /* the instants of the current line's jobs */
    double step;                /* of the last, in periods from the first */
    double phase;               /* how long after the last job's instant the grid's own lay */
    double shift;               /* the unexplained moves so far, added up */
    size_t strays;              /* since the last */
    int64_t previous_end;
    bool lost; /* events may be missing since the last */
};

/* Set the first three members, and leave the rest 0. */
struct fitting {
    double guess;
    double tolerance;   /* how far from the grid a job on it may be; it may be changed on the way */
    double least_noise; /* that the instants are known to have */
    uint64_t numbers, jobs;
    ARRAY(struct point) points; /* a sample of the jobs */
    ARRAY(struct sums) longest; /* of the stints that have ended */
    struct sums sums;           /* of all those */
    struct grid_jumps jumps;
};

/* Takes `jobs[0]`. The others are those that follow it in its stint, as far as the lookahead. */
void fitting_follow(struct fitting *fitting, struct follower *follower, const struct seen_job *jobs,
                    size_t count);
void fitting_end_stint(struct fitting *fitting, struct follower *follower);

/* Once every stint has ended. It frees what the fitting holds. */
struct grid_fit fitting_solve(struct fitting *fitting);

#endif
