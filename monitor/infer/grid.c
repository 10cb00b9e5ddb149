#include "infer/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    REFINEMENTS = 3,
    TOLERANCE_IN_JITTERS = 6,
    LEAST_TOLERANCE_NS = 10000, /* stamps may be rounded, and stated releases wobble */
    MOST_HELD = SAMPLE_SIZE,
    MOST_WAITING = 2 * FITTING_LOOKAHEAD /* jobs of a course, once there is a guess */
};

struct course {
    ARRAY(struct seen_job) waiting;
    struct follower follower;
    size_t place; /* among the grid's courses */
    bool has_ended;
};

static double tolerance_for(const struct grid *grid, double guess)
{
    struct sample misses = {0};
    for (size_t i = 0; i < grid->intervals.kept.count; i++)
        sample_add(&misses, fabs(remainder(grid->intervals.kept.items[i], guess)));
    double jitter = sample_median(&misses);
    sample_release(&misses);
    double least = fmin(LEAST_TOLERANCE_NS, guess / 8) + 1.25 * grid->rounding;
    return fmin(fmax(jitter * TOLERANCE_IN_JITTERS, least), guess * 0.4);
}

static struct fitting fitting_for(const struct grid *grid, double guess)
{
    return (struct fitting){
        .guess = guess, .tolerance = tolerance_for(grid, guess), .least_noise = grid->rounding};
}

static void follow(struct fitting *fitting, struct course *course, size_t count)
{
    for (size_t i = 0; i < count && fitting->guess > 0; i++)
        fitting_follow(fitting, &course->follower, &course->waiting.items[i],
                       course->waiting.count - i);
}

static void follow_to_end(struct fitting *fitting, struct course *course)
{
    follow(fitting, course, course->waiting.count);
    fitting_end_stint(fitting, &course->follower);
}

static struct grid_fit refine(const struct grid *grid, double guess)
{
    struct grid_fit fit = {.rate.period = guess};
    for (int round = 0; round < REFINEMENTS; round++) {
        struct fitting fitting = fitting_for(grid, fit.rate.period);
        for (size_t i = 0; i < grid->courses.count; i++)
            follow_to_end(&fitting, grid->courses.items[i]);
        fit = fitting_solve(&fitting);
    }
    return fit;
}

/* Of the intervals that could be one period long. */
static double mean_near(const struct sample *intervals, double median)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < intervals->kept.count; i++)
        if (fabs(intervals->kept.items[i] - median) <= median / 2) {
            sum += intervals->kept.items[i];
            count++;
        }
    return sum / count;
}

/* The median is the period unless most calls are delayed in turns, or rounded. */
static void make_guess(struct grid *grid)
{
    grid->has_guess = true;
    if (grid->intervals.seen < GRID_LEAST_JOBS - 1)
        return;
    double median = sample_median(&grid->intervals);
    struct grid_fit fit = refine(grid, mean_near(&grid->intervals, median));
    struct grid_fit other = grid->rounding > 0 ? fit : refine(grid, median);
    if (!grid_is_kept(&fit) || (grid_is_kept(&other) && other.rate.error <= 2 * fit.rate.error))
        fit = other;
    grid->fitting = fitting_for(grid, fit.rate.period);
}

struct course *grid_begin_course(struct grid *grid)
{
    struct course *course = xcalloc(1, sizeof *course);
    course->place = grid->courses.count;
    PUSH(grid->courses, course);
    return course;
}

void grid_end_course(struct grid *grid, struct course *course)
{
    course->has_ended = true;
    if (!grid->has_guess && course->waiting.count > 1)
        return;
    follow_to_end(&grid->fitting, course);
    struct course *last = grid->courses.items[--grid->courses.count];
    grid->courses.items[last->place = course->place] = last;
    free(course->waiting.items);
    free(course);
}

static void catch_up(struct grid *grid, struct course *course)
{
    size_t count = course->waiting.count - FITTING_LOOKAHEAD;
    follow(&grid->fitting, course, count);
    memmove(course->waiting.items, course->waiting.items + count,
            FITTING_LOOKAHEAD * sizeof *course->waiting.items);
    course->waiting.count = FITTING_LOOKAHEAD;
}

static void add_interval(struct grid *grid, double interval)
{
    sample_add(&grid->intervals, interval);
    /* The jitter may change with the load, so it is measured again when the jobs have doubled. */
    uint64_t seen = grid->intervals.seen;
    if (grid->fitting.guess > 0 && !(seen & (seen - 1)))
        grid->fitting.tolerance = tolerance_for(grid, grid->fitting.guess);
}

void grid_add_job(struct grid *grid, struct course *course, struct seen_job job)
{
    size_t count = course->waiting.count;
    if (count && job.instant > course->waiting.items[count - 1].instant)
        add_interval(grid, (double)(job.instant - course->waiting.items[count - 1].instant));
    PUSH(course->waiting, job);
    if (!grid->has_guess && count && ++grid->held == MOST_HELD) {
        make_guess(grid);
        for (size_t i = grid->courses.count; i-- > 0;)
            if (grid->courses.items[i]->has_ended)
                grid_end_course(grid, grid->courses.items[i]);
    }
    if (grid->has_guess && course->waiting.count >= MOST_WAITING)
        catch_up(grid, course);
}

struct grid_fit grid_finish(struct grid *grid)
{
    if (!grid->has_guess)
        make_guess(grid);
    while (grid->courses.count)
        grid_end_course(grid, grid->courses.items[grid->courses.count - 1]);
    free(grid->courses.items);
    struct grid_fit fit =
        grid->fitting.guess > 0 ? fitting_solve(&grid->fitting) : (struct grid_fit){0};
    *grid = (struct grid){.rounding = grid->rounding, .intervals = grid->intervals};
    return fit;
}
