#include "infer/profile.h"

#include "infer/grid.h"

enum {
    MAX_QUEUE = 1000,
    /* Calls are periodic if most lie in a quarter of the period. A loop of relative sleeps may seem
       so for a while, whatever its work takes: it must also be steady, with a round period. */
    CALLS_SCATTER_SHARE = 4,
    SLEEPS_SCATTER_SHARE = 100,
    SLEEPS_MOST_DIGITS = 3,
    MISFIT_SHARE = 20
};

static void widen(struct range *range, int64_t value)
{
    range->least = range->least == TIME_NONE ? value : time_min(range->least, value);
    range->most = time_max(range->most, value);
}

/* `ready` is when the job could have been called. */
static void measure_job(struct profile *profile, const struct job *job, int64_t release,
                        int64_t ready)
{
    widen(&profile->latency, job->call - ready);
    if (job->end != TIME_NONE)
        widen(&profile->response, job->end - release);
}

/* Backwards, since only the calls that follow a late one tell catching up from skipping. */
static void measure_periodic(struct profile *profile, const struct stint *stint, bool own_releases)
{
    const struct job *jobs = stint->jobs.items;
    int64_t period = profile->period, phase = stint->first_release, next = TIME_FOREVER;
    if (phase == TIME_NONE)
        phase = grid_phase(stint, period);
    for (size_t i = stint->jobs.count; i-- > 0;) {
        int64_t release = jobs[i].release;
        if (release == TIME_NONE || own_releases) {
            release = jobs[i].call - grid_offset(jobs[i].call, phase, period);
            release = time_max(time_min(release, next - period), -TIME_LIMIT);
            profile->phase_fitted |= stint->first_release == TIME_NONE && !own_releases;
        }
        if (next == TIME_FOREVER) {
            profile->fell_silent |= stint->outlived - release > 2 * period;
        } else if ((next - release) % period != 0 || next <= release) {
            profile->off_grid++;
        } else if (!jobs[i + 1].after_gap) {
            profile->skipped += (size_t)((next - release) / period - 1);
        }
        profile->overruns += time_max(jobs[i].call, jobs[i].end) - release > period;
        measure_job(profile, &jobs[i], release, release);
        next = release;
    }
}

/* The releases of an aperiodic handler that are waiting for a run. */
struct backlog {
    int64_t owed[MAX_QUEUE];
    size_t oldest, count;
    size_t spare; /* merged before the call, and yet may earn a run */
    int64_t latest;
    bool overflowed;
};

static void add_release(struct backlog *backlog, int64_t time, size_t queue, bool running)
{
    backlog->latest = time;
    if (backlog->count < (running ? queue : 1))
        backlog->owed[(backlog->oldest + backlog->count++) % MAX_QUEUE] = time;
    else if (running)
        backlog->overflowed = true;
    else
        backlog->spare++;
}

static int64_t take_release(struct backlog *backlog)
{
    if (backlog->count) {
        backlog->count--;
        return backlog->owed[backlog->oldest++ % MAX_QUEUE];
    }
    if (!backlog->spare)
        return TIME_NONE;
    backlog->spare--;
    return backlog->latest;
}

/* Returns whether a longer queue would have made a difference. */
static bool measure_aperiodic(struct profile *profile, const struct stint *stint, bool has_releases)
{
    struct backlog backlog = {0};
    int64_t idle_since = TIME_NONE;
    size_t seen = 0;
    for (size_t i = 0; i < stint->jobs.count; i++) {
        const struct job *job = &stint->jobs.items[i];
        for (; seen < stint->releases.count && stint->releases.items[seen] <= job->call; seen++) {
            int64_t time = stint->releases.items[seen];
            add_release(&backlog, time, profile->queue, time < idle_since);
        }
        if (job->after_gap)
            backlog.count = backlog.spare = 0;
        int64_t release = has_releases ? take_release(&backlog) : job->call;
        if (release != TIME_NONE)
            measure_job(profile, job, release, time_max(release, idle_since));
        else if (i > 0 && !job->after_gap)
            profile->unreleased++;
        idle_since = job->end;
    }
    return backlog.overflowed;
}

/* Takes the shortest queue that explains the most calls. */
static struct profile fit_queue(struct profile blank, const struct history *history,
                                bool has_releases)
{
    struct profile best = blank;
    bool overflowed = true;
    for (size_t queue = 1; queue <= MAX_QUEUE && overflowed; queue++) {
        struct profile trial = blank;
        trial.queue = queue;
        overflowed = false;
        for (size_t i = 0; i < history->stints.count; i++)
            overflowed |= measure_aperiodic(&trial, history->stints.items[i], has_releases);
        if (queue == 1 || trial.unreleased < best.unreleased)
            best = trial;
        if (best.unreleased == 0)
            break;
    }
    return best;
}

static enum profile_kind classify(const struct history *history, bool has_releases, int64_t *period)
{
    if (history->kind == DECLARED_APERIODIC ||
        (history->kind == UNDECLARED && history->released_by_code))
        return PROFILE_APERIODIC;
    struct grid_fit fit = history->period == TIME_NONE
                              ? grid_fit(history)
                              : (struct grid_fit){.period = history->period};
    *period = fit.period;
    if (fit.period == 0)
        return PROFILE_TOO_FEW_JOBS;
    if (history->kind == DECLARED_PERIODIC)
        return PROFILE_PERIODIC;
    if (has_releases)
        return fit.digits <= SLEEPS_MOST_DIGITS && fit.scatter <= fit.period / SLEEPS_SCATTER_SHARE
                   ? PROFILE_PERIODIC
                   : PROFILE_APERIODIC;
    if (fit.scatter <= fit.period / CALLS_SCATTER_SHARE)
        return PROFILE_PERIODIC;
    *period = 0;
    return history->pairing.call ? PROFILE_APERIODIC : PROFILE_IRREGULAR;
}

struct profile profile_measure(const struct history *history)
{
    struct profile profile = {.latency = {TIME_NONE, TIME_NONE},
                              .response = {TIME_NONE, TIME_NONE}};
    bool has_releases = false;
    for (size_t i = 0; i < history->stints.count; i++) {
        profile.jobs += history->stints.items[i]->jobs.count;
        has_releases |= history->stints.items[i]->releases.count > 0;
    }
    profile.kind = classify(history, has_releases, &profile.period);
    if (profile.kind == PROFILE_PERIODIC) {
        struct profile periodic = profile;
        for (size_t i = 0; i < history->stints.count; i++)
            if (history->stints.items[i]->jobs.count)
                measure_periodic(&periodic, history->stints.items[i], has_releases);
        /* A handler may keep near a grid by chance, or because a periodic one feeds it. */
        bool is_guess = history->kind == UNDECLARED && (has_releases || history->pairing.call);
        size_t misfits = periodic.overruns + periodic.skipped;
        if (!is_guess || (!periodic.fell_silent && misfits <= periodic.jobs / MISFIT_SHARE))
            return periodic;
        profile.kind = PROFILE_APERIODIC;
    }
    return profile.kind == PROFILE_APERIODIC ? fit_queue(profile, history, !history->pairing.call)
                                             : profile;
}
