#include "infer/profile.h"

#include "infer/sample.h"

#include <math.h>
#include <stdlib.h>

enum {
    SLEEPS_SCATTER_SHARE = 100,
    MISFIT_SHARE = 20
};

/* A drift must be plain, and not merely the best fit. */
static const double DRIFT_IN_ERRORS = 1.5;

/* Of a loop that is released by its own sleeps or one-shot timers: how much these vary. */
struct pacing {
    double sleeps, intervals;
};

static struct pacing pacing_of(const struct history *history)
{
    sample sleeps = {0}, intervals = {0};
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        for (size_t i = 1; i < stint->jobs.count; i++) {
            const struct seen_job *job = &stint->jobs.items[i], *before = job - 1;
            if (job->release == TIME_NONE || before->release == TIME_NONE ||
                before->end == TIME_NONE || !sample_takes(i, stint->jobs.count))
                continue;
            PUSH(sleeps, (double)(job->release - before->end));
            PUSH(intervals, (double)(job->release - before->release));
        }
    }
    struct pacing pacing = {sample_spread(&sleeps), sample_spread(&intervals)};
    free(sleeps.items);
    free(intervals.items);
    return pacing;
}

static bool falls_silent(const struct history *history, double period)
{
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        if (stint->jobs.count &&
            (double)(stint->outlived - stint->jobs.items[stint->jobs.count - 1].call) > 2 * period)
            return true;
    }
    return false;
}

/* A handler may keep near a grid by chance, or because a periodic one feeds it. */
static bool rules_out_chance(const struct history *history, const struct grid_fit *fit,
                             const struct profile *profile)
{
    const struct grid_jumps *jumps = &fit->jumps;
    return jumps->other_skips + jumps->extra_jobs + jumps->shifts <= profile->jobs / MISFIT_SHARE &&
           (profile->period.ordinary || !jumps->shifts) && !falls_silent(history, fit->period);
}

/*
 * A loop that always sleeps as long has no grid, however steady its work. One that aims at a grid
 * varies its sleeps, and only for such a loop does a drift mean another clock.
 */
static void classify_sleeps(struct profile *profile, const struct history *history,
                            const struct grid_fit *fit)
{
    struct pacing pacing = pacing_of(history);
    profile->period = period_choose(fit, pacing.sleeps > pacing.intervals);
    bool periodic = 2 * pacing.sleeps >= pacing.intervals && profile->period.ordinary &&
                    fit->scatter <= fit->period / SLEEPS_SCATTER_SHARE &&
                    rules_out_chance(history, fit, profile);
    profile->kind = periodic ? PROFILE_PERIODIC : PROFILE_APERIODIC;
}

static void classify_calls(struct profile *profile, const struct history *history,
                           const struct grid_fit *fit)
{
    if (!grid_is_kept(fit) || fit->jumps.shifts > profile->jobs / MISFIT_SHARE) {
        profile->kind = history->pairing.call ? PROFILE_APERIODIC : PROFILE_IRREGULAR;
        return;
    }
    profile->period = period_choose(fit, true);
    bool periodic = !history->pairing.call || rules_out_chance(history, fit, profile);
    profile->kind = periodic ? PROFILE_PERIODIC : PROFILE_APERIODIC;
}

/* Stint by stint, since each process may follow a clock of its own. */
static void measure_drift(struct profile *profile, const struct history *history,
                          const struct grid_fit *common)
{
    double period = profile->period.length;
    for (size_t s = 0; s < history->stints.count; s++) {
        struct grid_fit fit =
            history->stints.count == 1 ? *common : grid_fit(&history->stints.items[s], 1);
        double drift = (fit.period / period - 1) * 1e6, error = fit.error / period * 1e6;
        if (grid_is_kept(&fit) && fabs(drift) > DRIFT_IN_ERRORS * error &&
            fabs(drift) <= MAX_DRIFT_PPM + error && fabs(drift) > fabs(profile->drift)) {
            profile->drift = drift;
            profile->drift_error = error;
        }
    }
}

struct profile profile_of(const struct history *history)
{
    struct profile profile = {.kind = PROFILE_APERIODIC};
    for (size_t i = 0; i < history->stints.count; i++)
        profile.jobs += history->stints.items[i]->jobs.count;
    if (history->kind == DECLARED_APERIODIC ||
        (history->kind == UNDECLARED && history->released_by_code))
        return profile;

    struct grid_fit fit = grid_fit(history->stints.items, history->stints.count);
    if (history->period != TIME_NONE) {
        profile.kind = PROFILE_PERIODIC;
        profile.period = period_of(history->period);
    } else if (fit.period == 0) {
        profile.kind = PROFILE_TOO_FEW_JOBS;
    } else if (history->kind == DECLARED_PERIODIC) {
        profile.kind = PROFILE_PERIODIC;
        profile.period = period_choose(&fit, true);
    } else if (history->releases) {
        classify_sleeps(&profile, history, &fit);
    } else {
        classify_calls(&profile, history, &fit);
    }
    if (profile.kind == PROFILE_PERIODIC) {
        profile.jumps = fit.jumps;
        measure_drift(&profile, history, &fit);
    }
    return profile;
}
