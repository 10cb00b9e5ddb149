/*
 * Each job is on the current grid, or is a stray that came late, or begins a new grid. Through the
 * jobs of each grid goes a line, and all lines have one slope, by least squares. That corrects the
 * guess, and no jump between grids does.
 */
#include "infer/fitting.h"

#include "base/duration.h"
#include "infer/sample.h"

#include <math.h>
#include <stdlib.h>

enum {
    SMOOTHING = 4,      /* a job pulls the phase towards itself by one part in so many */
    LONGEST_STINTS = 64 /* the others are too short to show a drift that these do not */
};

/* Once its line has ended, `step` and `lag` count from that line's middle. */
struct point {
    uint64_t stint, line; /* 0 for a stray, whose `lag` is from its grid */
    double step, lag;
    double stint_slope;
};

/* From the nearest instant of the grid that is not taken yet. */
static double offset_of(const struct fitting *fitting, const struct follower *grid,
                        const struct seen_job *job, double *steps)
{
    double span = (double)(job->instant - grid->last) - grid->phase;
    *steps = fmax(round(span / fitting->guess), 1);
    return span - *steps * fitting->guess;
}

static double interval_after(const struct seen_job *job)
{
    return (double)(job[1].instant - job[0].instant);
}

static bool begins_steady_run(const struct fitting *fitting, const struct seen_job *jobs,
                              size_t count)
{
    if (count < GRID_LEAST_JOBS)
        return false;
    for (size_t i = 0; i + 1 < GRID_LEAST_JOBS; i++)
        if (fabs(interval_after(&jobs[i]) - fitting->guess) > fitting->tolerance)
            return false;
    return true;
}

/* Such a job may pass an instant of the grid by chance. */
static bool catches_up(const struct fitting *fitting, const struct seen_job *jobs, size_t count)
{
    return count > 1 && interval_after(jobs) < fitting->guess - 2 * fitting->tolerance;
}

static bool comes_back(const struct fitting *fitting, const struct follower *grid,
                       const struct seen_job *jobs, size_t count)
{
    double steps;
    for (size_t i = 1; i < count && i <= FITTING_LOOKAHEAD; i++)
        if (fabs(offset_of(fitting, grid, &jobs[i], &steps)) <= fitting->tolerance)
            return true;
    return false;
}

/* Whether the jobs from the grid's last on took more periods than they had. */
static bool follows_overrun(const struct fitting *fitting, const struct follower *grid)
{
    return grid->previous_end != TIME_NONE &&
           (double)(grid->previous_end - grid->last) - grid->phase >
               (double)(grid->strays + 1) * fitting->guess;
}

static bool offer_point(struct fitting *fitting, struct point point)
{
    size_t place = sample_place(fitting->jobs++);
    if (place < fitting->points.count)
        fitting->points.items[place] = point;
    else if (place < SAMPLE_SIZE)
        PUSH(fitting->points, point);
    return place < SAMPLE_SIZE;
}

static void add_to_line(struct fitting *fitting, struct follower *grid, const struct seen_job *job)
{
    double lag = (double)(job->instant - grid->first) - grid->step * fitting->guess;
    double ahead = grid->step - grid->mean_step;
    grid->last = job->instant;
    grid->strays = 0;
    grid->lost = false;
    grid->sums.jobs++;
    grid->mean_step += ahead / grid->sums.jobs;
    grid->mean_lag += (lag - grid->mean_lag) / grid->sums.jobs;
    grid->sums.step_squares += ahead * (grid->step - grid->mean_step);
    grid->sums.step_lags += ahead * (lag - grid->mean_lag);
    grid->has_points |=
        offer_point(fitting, (struct point){grid->stint, grid->line, grid->step, lag, 0});
}

static void add_sums(struct sums *total, const struct sums *more)
{
    total->lines += more->lines;
    total->jobs += more->jobs;
    total->step_squares += more->step_squares;
    total->step_lags += more->step_lags;
}

static void end_line(struct fitting *fitting, struct follower *grid)
{
    add_sums(&grid->earlier, &grid->sums);
    for (size_t i = 0; grid->has_points && i < fitting->points.count; i++) {
        struct point *point = &fitting->points.items[i];
        if (point->line == grid->line) {
            point->step -= grid->mean_step;
            point->lag -= grid->mean_lag;
        }
    }
}

static void begin_line(struct fitting *fitting, struct follower *grid, const struct seen_job *job)
{
    end_line(fitting, grid);
    uint64_t line = ++fitting->numbers;
    *grid = (struct follower){.stint = grid->stint ? grid->stint : line,
                              .line = line,
                              .earlier = grid->earlier,
                              .sums.lines = 1,
                              .first = job->instant,
                              .shift = grid->shift};
    add_to_line(fitting, grid, job);
}

static void count_move(struct fitting *fitting, struct follower *grid, double offset, bool overran)
{
    struct grid_jumps *jumps = &fitting->jumps;
    jumps->moves++;
    jumps->overrun_moves += overran;
    grid->shift += overran ? 0 : offset;
    if (fabs(grid->shift) > fitting->guess / GRID_SCATTER_SHARE) {
        jumps->shifts++;
        grid->shift = 0;
    }
}

static void place_job(struct fitting *fitting, struct follower *grid, const struct seen_job *jobs,
                      size_t count)
{
    double steps, offset = offset_of(fitting, grid, jobs, &steps);
    double calls = (double)grid->strays + 1;
    bool overran = follows_overrun(fitting, grid), skipped = steps > calls;
    bool passes_by = skipped && overran && catches_up(fitting, jobs, count);
    grid->lost |= jobs->after_gap;
    if (fabs(offset) <= fitting->tolerance && !passes_by) {
        fitting->jumps.overrun_skips += skipped && !grid->lost && overran;
        fitting->jumps.other_skips += skipped && !grid->lost && !overran;
        fitting->jumps.extra_jobs += (size_t)fmax(calls - steps, 0);
        grid->step += steps;
        grid->phase = offset / SMOOTHING - offset;
        add_to_line(fitting, grid, jobs);
    } else if (begins_steady_run(fitting, jobs, count) &&
               (overran || !comes_back(fitting, grid, jobs, count))) {
        /* A stint's first job is a grid only for want of a better one. */
        if (!grid->lost && (grid->earlier.jobs + grid->sums.jobs > 1 || overran))
            count_move(fitting, grid, offset, overran);
        begin_line(fitting, grid, jobs);
    } else {
        grid->strays++;
        offer_point(fitting, (struct point){.lag = offset});
    }
}

void fitting_follow(struct fitting *fitting, struct follower *follower, const struct seen_job *jobs,
                    size_t count)
{
    if (follower->stint)
        place_job(fitting, follower, jobs, count);
    else if (count > 1)
        begin_line(fitting, follower, jobs);
    follower->previous_end = jobs->end;
}

static double slope_of(const struct sums *sums)
{
    return sums->step_squares > 0 ? sums->step_lags / sums->step_squares : 0;
}

static void keep_if_long(struct fitting *fitting, const struct sums *stint)
{
    if (fitting->longest.count < LONGEST_STINTS) {
        PUSH(fitting->longest, *stint);
        return;
    }
    struct sums *shortest = fitting->longest.items;
    for (size_t i = 1; i < LONGEST_STINTS; i++)
        if (fitting->longest.items[i].step_squares < shortest->step_squares)
            shortest = &fitting->longest.items[i];
    if (stint->step_squares > shortest->step_squares)
        *shortest = *stint;
}

void fitting_end_stint(struct fitting *fitting, struct follower *follower)
{
    if (!follower->stint)
        return;
    end_line(fitting, follower);
    add_sums(&fitting->sums, &follower->earlier);
    keep_if_long(fitting, &follower->earlier);
    for (size_t i = 0; i < fitting->points.count; i++)
        if (fitting->points.items[i].stint == follower->stint)
            fitting->points.items[i].stint_slope = slope_of(&follower->earlier);
    *follower = (struct follower){0};
}

struct spreads {
    double scatter, noise;
};

/* About the lines, which have the common slope unless `by_stint`. */
static struct spreads spreads_of(const struct fitting *fitting, bool by_stint)
{
    struct sample all = {0}, on_lines = {0};
    for (size_t i = 0; i < fitting->points.count; i++) {
        const struct point *point = &fitting->points.items[i];
        double slope = by_stint ? point->stint_slope : slope_of(&fitting->sums);
        sample_add(&all, point->lag - slope * point->step);
        if (point->line)
            sample_add(&on_lines, point->lag - slope * point->step);
    }
    struct spreads spreads = {.scatter = sample_spread(&all)};
    /* Among many strays, a few jobs may lie on a line by chance. */
    spreads.noise = 3 * on_lines.seen > 2 * all.seen ? sample_spread(&on_lines) : spreads.scatter;
    spreads.noise = fmax(spreads.noise, fitting->least_noise);
    sample_release(&all);
    sample_release(&on_lines);
    return spreads;
}

/*
 * Delays come and go with the load, so they do not average out. One that sets in half-way tilts the
 * line by twice the noise, from end to end. Few jobs also hide how much noise there is.
 */
static struct rate rate_of(const struct fitting *fitting, const struct sums *sums, double noise)
{
    double freedom = fmax(sums->jobs - sums->lines - 1, 1);
    double periods = fmax(sqrt(12 * sums->step_squares / fmax(sums->jobs, 1)), 1);
    return (struct rate){fmax(fitting->guess + slope_of(sums), 1),
                         fmax(noise, 1) * (2.2 + 10 / freedom) / periods};
}

struct grid_fit fitting_solve(struct fitting *fitting)
{
    struct spreads common = spreads_of(fitting, false);
    struct grid_fit fit = {.rate = rate_of(fitting, &fitting->sums, common.noise),
                           .scatter = common.scatter,
                           .exact = common.noise < 1,
                           .jumps = fitting->jumps};
    fit.fastest = fit.slowest = fit.rate;
    double noise = fitting->longest.count > 1 ? spreads_of(fitting, true).noise : common.noise;
    for (size_t i = 0; i < fitting->longest.count; i++) {
        if (fitting->longest.items[i].jobs < GRID_LEAST_JOBS)
            continue;
        struct rate rate = rate_of(fitting, &fitting->longest.items[i], noise);
        if (rate.period + rate.error < fit.fastest.period + fit.fastest.error)
            fit.fastest = rate;
        if (rate.period - rate.error > fit.slowest.period - fit.slowest.error)
            fit.slowest = rate;
    }
    free(fitting->points.items);
    free(fitting->longest.items);
    return fit;
}
