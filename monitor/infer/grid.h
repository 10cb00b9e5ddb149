/*
 * Measures the period of the grid that a handler's jobs follow with some delay, as they come. The
 * first thousand are held, to try guesses on. The best guess is then fitted to all of them.
 */
#ifndef INFER_GRID_H
#define INFER_GRID_H

#include "infer/fitting.h"
#include "infer/sample.h"

/* The jobs of one stint. Stints share a period, and each has phases of its own. */
struct course;

/* All zeros has no jobs. */
struct grid {
    double rounding; /* by up to how much the jobs' instants are late, if that is known */
    struct sample intervals;
    ARRAY(struct course *) courses; /* that are open, or whose jobs are held */
    size_t held;
    bool has_guess;
    struct fitting fitting;
};

/* The grid owns it, and may free it once it has ended. */
struct course *grid_begin_course(struct grid *grid);
void grid_add_job(struct grid *grid, struct course *course, struct seen_job job);
void grid_end_course(struct grid *grid, struct course *course);

/* Ends all courses. It frees all that the grid holds but its `intervals`. */
struct grid_fit grid_finish(struct grid *grid);

#endif
