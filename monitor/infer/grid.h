/* Finds the grid, phase + k * period, that a handler's jobs follow with some delay. */
#ifndef INFER_GRID_H
#define INFER_GRID_H

#include "infer/history.h"

enum {
    GRID_LEAST_JOBS = 3
};

struct grid_fit {
    int64_t period;  /* with as few digits as fit; 0 if there are too few jobs to say */
    int digits;      /* that are significant */
    int64_t scatter; /* the width of the narrowest band of phases that holds most of the jobs */
};

/* Both go by a job's release where that is known, and otherwise by its call. */
struct grid_fit grid_fit(const struct history *history);

/* A point of the grid that leaves the stint's jobs least late. The stint must have a job. */
int64_t grid_phase(const struct stint *stint, int64_t period);

/* From 0 to the period, also before the phase. */
static inline int64_t grid_offset(int64_t instant, int64_t phase, int64_t period)
{
    int64_t rest = (instant - phase) % period;
    return rest < 0 ? rest + period : rest;
}

#endif
