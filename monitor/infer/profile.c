#include "infer/profile.h"

#include "engine/cycle.h"

#include <math.h>

enum {
    SLEEPS_SCATTER_SHARE = 100,
    MISFIT_SHARE = 20,
    SET_UP_MISFITS = 3,
    STEADY_SCATTER_NS = 2000
};

/* A drift must be plain, and not merely the best fit. */
static const double DRIFT_IN_ERRORS = 1.5;

/* In periods. Two would be a finding, and the next run may take longer to end. */
static const double LONGEST_LAST_WAIT = 1.5;

/* A handler may keep near a grid by chance, or because a periodic one feeds it. */
static bool rules_out_chance(const struct history *history, const struct period *period)
{
    const struct grid_jumps *jumps = &history->fit.jumps;
    return jumps->other_skips + jumps->extra_jobs + jumps->shifts <= history->jobs / MISFIT_SHARE &&
           (period->ordinary || !jumps->shifts) &&
           (double)history->silence <= 2 * history->fit.rate.period;
}

/* Releases that lie on a grid to the nanosecond are no chance, whatever few others there are. */
static bool states_exact_grid(const struct history *history)
{
    const struct grid_jumps *jumps = &history->fit.jumps;
    return history->fit.exact && grid_is_kept(&history->fit) &&
           jumps->extra_jobs + jumps->shifts <= SET_UP_MISFITS + history->jobs / MISFIT_SHARE;
}

/* Timeouts in whole milliseconds follow a grid by being a millisecond shorter now and then. */
static bool times_out_on_grid(const struct history *history, const struct period *period)
{
    double rounding = history->grid.rounding;
    return history->pacing.sleep_range > 0.9 * rounding && period->plain &&
           grid_is_kept(&history->fit) && history->fit.scatter <= rounding &&
           rules_out_chance(history, period);
}

/* A loop that counts from its last call or return has no grid, however steady its work. */
static bool sleeps_towards_grid(const struct history *history, const struct period *period)
{
    const struct pacing *pacing = &history->pacing;
    const struct grid_fit *fit = &history->fit;
    if (2 * fmin(pacing->from_call, pacing->from_return) < pacing->from_release)
        return false;
    double scatter = period->ordinary
                         ? fmin(fit->rate.period / SLEEPS_SCATTER_SHARE, CLAIM_TOLERANCE)
                         : STEADY_SCATTER_NS;
    return states_exact_grid(history) || (fit->scatter <= fmax(scatter, STEADY_SCATTER_NS) &&
                                          grid_is_kept(fit) && rules_out_chance(history, period));
}

/* Of a loop that its own sleeps, timeouts or one-shot timers release. */
static void classify_sleeps(struct profile *profile, const struct history *history)
{
    /* Only where the sleeps make up for the work does a drift mean another clock. */
    profile->period =
        period_choose(&history->fit, history->pacing.from_return > history->pacing.from_release);
    bool periodic = history->grid.rounding > 0 ? times_out_on_grid(history, &profile->period)
                                               : sleeps_towards_grid(history, &profile->period);
    /* As a stream's source does, which runs out and then waits for the rest to finish. */
    profile->stops_early =
        periodic && (double)history->last_wait > LONGEST_LAST_WAIT * profile->period.length;
    profile->kind = periodic && !profile->stops_early ? PROFILE_PERIODIC : PROFILE_APERIODIC;
}

static void classify_calls(struct profile *profile, const struct history *history)
{
    const struct grid_fit *fit = &history->fit;
    if (!grid_is_kept(fit) || fit->jumps.shifts > history->jobs / MISFIT_SHARE) {
        profile->kind = history->pairing.call ? PROFILE_APERIODIC : PROFILE_IRREGULAR;
        return;
    }
    profile->period = period_choose(fit, true);
    bool periodic = !history->pairing.call || rules_out_chance(history, &profile->period);
    profile->kind = periodic ? PROFILE_PERIODIC : PROFILE_APERIODIC;
}

static void measure_drift(struct profile *profile, struct rate rate)
{
    double period = profile->period.length;
    double drift = (rate.period / period - 1) * 1e6, error = rate.error / period * 1e6;
    if (fabs(drift) > DRIFT_IN_ERRORS * error && fabs(drift) <= MAX_DRIFT_PPM + error &&
        fabs(drift) > fabs(profile->drift)) {
        profile->drift = drift;
        profile->drift_error = error;
    }
}

/* The shim's absolute sleeps have no release events, but need not be on a grid for that. */
static bool is_released_by_sleeps(const struct history *history)
{
    return history->releases ||
           (history->is_candidate && history->stated_jobs && !states_exact_grid(history));
}

/* Sleeps of any lengths have one. Releases by others have none if they come in bursts. */
static int64_t usual_interval(const struct history *history)
{
    double median = history->pacing.median_interval;
    double mean = (double)history->span / fmax((double)history->grid.intervals.seen, 1);
    bool is_regular = history->pacing.from_release <= median / 2;
    if (history->is_candidate && !history->released_by_code)
        return (int64_t)(is_regular ? median : fmax(median, mean));
    return is_regular && history->jobs >= LEAST_JOBS_PAST_SET_UP && mean <= 2 * median
               ? (int64_t)median
               : 0;
}

struct profile profile_of(const struct history *history)
{
    const struct grid_fit *fit = &history->fit;
    struct profile profile = {.kind = PROFILE_APERIODIC, .interval = usual_interval(history)};
    if (history->kind == DECLARED_APERIODIC ||
        (history->kind == UNDECLARED && history->released_by_code))
        return profile;

    if (history->period != TIME_NONE) {
        profile.kind = PROFILE_PERIODIC;
        profile.period = period_of(history->period);
    } else if (fit->rate.period == 0) {
        profile.kind = PROFILE_TOO_FEW_JOBS;
    } else if (history->kind == DECLARED_PERIODIC) {
        profile.kind = PROFILE_PERIODIC;
        profile.period = period_choose(fit, true);
    } else if (is_released_by_sleeps(history)) {
        classify_sleeps(&profile, history);
    } else {
        classify_calls(&profile, history);
    }
    if (profile.kind == PROFILE_PERIODIC && grid_is_kept(fit)) {
        measure_drift(&profile, fit->fastest);
        measure_drift(&profile, fit->slowest);
    }
    return profile;
}
