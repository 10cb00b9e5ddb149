/*
 * Given a guess at the period, the jobs are followed one by one. Each is on the current grid, or is
 * a stray that came late, or begins a new grid. Through the jobs of each grid goes a line, and all
 * lines have one slope, by least squares. That corrects the guess, and no jump between grids does.
 */
#include "infer/grid.h"

#include "base/duration.h"
#include "infer/sample.h"

#include <math.h>
#include <stdlib.h>

enum {
    REFINEMENTS = 3,
    TOLERANCE_IN_JITTERS = 6,
    LEAST_TOLERANCE_NS = 10000, /* stamps may be rounded, and stated releases wobble */
    SMOOTHING = 4,              /* a job pulls the phase towards itself by one part in so many */
    LONGEST_DELAY = 64          /* in jobs: calls that are back by then were only late */
};

/* Running means and sums of products. A job's `lag` is how far it is behind the guess. */
struct line {
    double jobs, mean_step, mean_lag, step_squares, step_lags;
};

struct point {
    size_t line;
    double step, lag;
};

struct fitting {
    double guess, tolerance;
    ARRAY(struct line) lines;
    ARRAY(struct point) points; /* a sample of the jobs on grids */
    sample offsets;             /* a sample of the strays, from their grids */
    size_t stints, stating;     /* the second state their releases */
    struct grid_fit fit;
};

/* The current grid of a stint. Its line is the fitting's last. */
struct follower {
    const struct stint *stint;
    size_t first, last; /* its jobs */
    double step;        /* of the last, in periods from the first */
    double phase;       /* how long after the last job's instant the grid's own lay */
    double shift;       /* the unexplained moves so far, added up */
};

static int64_t instant_of(const struct stint *stint, size_t index)
{
    const struct seen_job *job = &stint->jobs.items[index];
    return job->release != TIME_NONE ? job->release : job->call;
}

static double span_of(const struct stint *stint, size_t from, size_t to)
{
    return (double)(instant_of(stint, to) - instant_of(stint, from));
}

/* From the nearest instant of the grid that is not taken yet. */
static double offset_of(const struct fitting *fitting, const struct follower *grid, size_t index,
                        double *steps)
{
    double span = span_of(grid->stint, grid->last, index) - grid->phase;
    *steps = fmax(round(span / fitting->guess), 1);
    return span - *steps * fitting->guess;
}

static bool is_on_grid(const struct fitting *fitting, const struct follower *grid, size_t index)
{
    double steps;
    return fabs(offset_of(fitting, grid, index, &steps)) <= fitting->tolerance;
}

static bool begins_steady_run(const struct fitting *fitting, const struct stint *stint,
                              size_t index)
{
    if (index + GRID_LEAST_JOBS > stint->jobs.count)
        return false;
    for (size_t i = index + 1; i < index + GRID_LEAST_JOBS; i++)
        if (fabs(span_of(stint, i - 1, i) - fitting->guess) > fitting->tolerance)
            return false;
    return true;
}

/* Such a job may pass an instant of the grid by chance. */
static bool catches_up(const struct fitting *fitting, const struct stint *stint, size_t index)
{
    return index + 1 < stint->jobs.count &&
           span_of(stint, index, index + 1) < fitting->guess - 2 * fitting->tolerance;
}

static bool comes_back(const struct fitting *fitting, const struct follower *grid, size_t index)
{
    for (size_t i = index + 1; i < grid->stint->jobs.count && i <= index + LONGEST_DELAY; i++)
        if (is_on_grid(fitting, grid, i))
            return true;
    return false;
}

/* Whether the jobs from the grid's last up to `index` took more periods than they had. */
static bool follows_overrun(const struct fitting *fitting, const struct follower *grid,
                            size_t index)
{
    int64_t end = grid->stint->jobs.items[index - 1].end;
    return end != TIME_NONE && (double)(end - instant_of(grid->stint, grid->last)) - grid->phase >
                                   (double)(index - grid->last) * fitting->guess;
}

static void add_to_line(struct fitting *fitting, const struct follower *grid)
{
    struct line *line = &fitting->lines.items[fitting->lines.count - 1];
    double lag = span_of(grid->stint, grid->first, grid->last) - grid->step * fitting->guess;
    double ahead = grid->step - line->mean_step;
    line->jobs++;
    line->mean_step += ahead / line->jobs;
    line->mean_lag += (lag - line->mean_lag) / line->jobs;
    line->step_squares += ahead * (grid->step - line->mean_step);
    line->step_lags += ahead * (lag - line->mean_lag);
    if (sample_takes(grid->last, grid->stint->jobs.count))
        PUSH(fitting->points, (struct point){fitting->lines.count - 1, grid->step, lag});
}

static void begin_grid(struct fitting *fitting, struct follower *grid, size_t index)
{
    *grid = (struct follower){grid->stint, index, index, .shift = grid->shift};
    PUSH(fitting->lines, (struct line){0});
    add_to_line(fitting, grid);
}

static void count_move(struct fitting *fitting, struct follower *grid, double offset, bool overran)
{
    struct grid_jumps *jumps = &fitting->fit.jumps;
    jumps->moves++;
    jumps->overrun_moves += overran;
    grid->shift += overran ? 0 : offset;
    if (fabs(grid->shift) > fitting->guess / GRID_SCATTER_SHARE) {
        jumps->shifts++;
        grid->shift = 0;
    }
}

static void follow(struct fitting *fitting, const struct stint *stint)
{
    struct follower grid = {.stint = stint};
    begin_grid(fitting, &grid, 0);
    bool lost = false;
    for (size_t i = 1; i < stint->jobs.count; i++) {
        double steps, offset = offset_of(fitting, &grid, i, &steps);
        bool overran = follows_overrun(fitting, &grid, i);
        lost = (lost && grid.last < i - 1) || stint->jobs.items[i].after_gap;
        bool skipped = steps > (double)(i - grid.last);
        bool passes_by = skipped && overran && catches_up(fitting, stint, i);
        if (fabs(offset) <= fitting->tolerance && !passes_by) {
            fitting->fit.jumps.overrun_skips += skipped && !lost && overran;
            fitting->fit.jumps.other_skips += skipped && !lost && !overran;
            fitting->fit.jumps.extra_jobs += (size_t)fmax((double)(i - grid.last) - steps, 0);
            grid.last = i;
            grid.step += steps;
            grid.phase = offset / SMOOTHING - offset;
            add_to_line(fitting, &grid);
        } else if (begins_steady_run(fitting, stint, i) &&
                   (overran || !comes_back(fitting, &grid, i))) {
            /* A stint's first job is a grid only for want of a better one. */
            if (!lost && (grid.last > 0 || overran))
                count_move(fitting, &grid, offset, overran);
            begin_grid(fitting, &grid, i);
        } else if (sample_takes(i, stint->jobs.count)) {
            PUSH(fitting->offsets, offset);
        }
    }
}

static void solve(struct fitting *fitting)
{
    double jobs = 0, squares = 0, products = 0;
    for (size_t i = 0; i < fitting->lines.count; i++) {
        const struct line *line = &fitting->lines.items[i];
        jobs += line->jobs;
        squares += line->step_squares;
        products += line->step_lags;
    }
    double slope = squares > 0 ? products / squares : 0;
    sample residuals = {0};
    for (size_t i = 0; i < fitting->points.count; i++) {
        const struct point *point = &fitting->points.items[i];
        const struct line *line = &fitting->lines.items[point->line];
        PUSH(residuals, point->lag - line->mean_lag - slope * (point->step - line->mean_step));
        PUSH(fitting->offsets, residuals.items[i]);
    }
    /* Among many strays, a few jobs may lie on a line by chance. */
    double scatter = sample_spread(&fitting->offsets);
    double noise =
        3 * residuals.count > 2 * fitting->offsets.count ? sample_spread(&residuals) : scatter;
    free(residuals.items);

    /*
     * Delays come and go with the load, so they do not average out. One that sets in half-way tilts
     * the line by twice the noise, from end to end. Few jobs also hide how much noise there is.
     */
    double freedom = fmax(jobs - (double)fitting->lines.count - 1, 1);
    double periods = fmax(sqrt(12 * squares / jobs), 1);
    struct grid_fit *fit = &fitting->fit;
    fit->period = fmax(fitting->guess + slope, 1);
    fit->error = fmax(noise, 1) * (2.2 + 10 / freedom) / periods;
    fit->scatter = scatter;
    fit->exact = noise < 1 && fitting->stating > fitting->stints / 2;
}

static double tolerance_for(const sample *intervals, double guess)
{
    sample misses = {0};
    for (size_t i = 0; i < intervals->count; i++)
        PUSH(misses, fabs(remainder(intervals->items[i], guess)));
    double jitter = sample_median(&misses);
    free(misses.items);
    return fmin(fmax(jitter * TOLERANCE_IN_JITTERS, fmin(LEAST_TOLERANCE_NS, guess / 8)),
                guess * 0.4);
}

static struct grid_fit refine(struct stint *const *stints, size_t count, const sample *intervals,
                              double guess)
{
    struct grid_fit fit = {.period = guess};
    for (int round = 0; round < REFINEMENTS; round++) {
        struct fitting fitting = {.guess = fit.period,
                                  .tolerance = tolerance_for(intervals, fit.period)};
        for (size_t s = 0; s < count; s++) {
            if (stints[s]->jobs.count < 2)
                continue;
            follow(&fitting, stints[s]);
            fitting.stints++;
            fitting.stating += stints[s]->jobs.items[1].release != TIME_NONE;
        }
        solve(&fitting);
        fit = fitting.fit;
        free(fitting.lines.items);
        free(fitting.points.items);
        free(fitting.offsets.items);
    }
    return fit;
}

/* Of the intervals that could be one period long. */
static double mean_near(const sample *intervals, double median)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < intervals->count; i++)
        if (fabs(intervals->items[i] - median) <= median / 2) {
            sum += intervals->items[i];
            count++;
        }
    return sum / count;
}

struct grid_fit grid_fit(struct stint *const *stints, size_t count)
{
    sample intervals = {0};
    for (size_t s = 0; s < count; s++)
        for (size_t i = 1; i < stints[s]->jobs.count; i++)
            if (sample_takes(i, stints[s]->jobs.count) && span_of(stints[s], i - 1, i) > 0)
                PUSH(intervals, span_of(stints[s], i - 1, i));
    struct grid_fit fit = {0};
    if (intervals.count >= GRID_LEAST_JOBS - 1) {
        /* The median is the period unless most calls are delayed in turns, as by a slower task. */
        double median = sample_median(&intervals);
        fit = refine(stints, count, &intervals, median);
        struct grid_fit other = refine(stints, count, &intervals, mean_near(&intervals, median));
        if (grid_is_kept(&other) && (!grid_is_kept(&fit) || other.error < fit.error / 2))
            fit = other;
    }
    free(intervals.items);
    return fit;
}
