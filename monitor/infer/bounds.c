#include "infer/bounds.h"

#include <math.h>

#define LONG_RUN (60000 * MILLISECOND)
#define SHORTEST_LIMITED_INTERVAL MILLISECOND /* any machine stalls for three shorter ones */
#define LONG_STALL (100 * MILLISECOND)
#define HOUSEKEEPING_STALL (1000 * MILLISECOND)

enum {
    LEAST_BOUND = 1000, /* 1 us, or 1 ppm */
    MANY_JOBS = 1000,
    USUAL_PERCENT = 90,
    STOP_MARGIN = 50, /* a stop of three intervals makes a job at least two late */
    LONG_JOB_MARGIN = 100,
    WIDE_MARGIN = 200,
    WIDE_DRIFT_PPB = 100000 /* what a common crystal is specified to */
};

/* Upwards, to two significant digits. */
static int64_t round_up(int64_t value)
{
    int64_t unit = 1;
    while (value / unit >= 100)
        unit *= 10;
    return (value + unit - 1) / unit * unit;
}

int64_t bound_over(int64_t worst, unsigned margin)
{
    worst = time_max(worst, 0);
    if (worst > TIME_LIMIT / 2 / (margin / 100 + 2))
        return time_min(worst, TIME_LIMIT);
    int64_t bound = worst + worst / 100 * margin + (worst % 100 * margin + 99) / 100;
    return round_up(time_max(bound, LEAST_BOUND));
}

int64_t drift_allowed(const struct entry *entry, unsigned margin)
{
    const struct profile *profile = &entry->profile;
    if (profile->drift == 0)
        return 0;
    int64_t worst = (int64_t)ceil((fabs(profile->drift) + profile->drift_error) * 1000);
    int64_t least = entry->history->jobs < MANY_JOBS ? WIDE_DRIFT_PPB : 0;
    return time_min(time_max(bound_over(worst, margin), least), INT64_C(2) * MAX_DRIFT_PPM * 1000);
}

static bool has_outliers(const struct histogram *histogram)
{
    return histogram->count && histogram->max / 2 > histogram_percentile(histogram, USUAL_PERCENT);
}

/* Outliers are stalls, and only a long run shows how long those get. */
bool supports_tight_bounds(const struct entry *entry, const struct handler_result *handler)
{
    return handler->jobs >= MANY_JOBS &&
           (entry->history->span >= LONG_RUN ||
            !(has_outliers(&handler->latency) || has_outliers(&handler->response)));
}

bool has_latency(const struct entry *entry)
{
    return entry->profile.kind == PROFILE_PERIODIC || !entry->history->pairing.call;
}

int64_t stop_limit(const struct entry *entry)
{
    return entry->profile.interval < SHORTEST_LIMITED_INTERVAL || entry->is_housekeeping
               ? TIME_FOREVER
               : bound_over(entry->profile.interval, STOP_MARGIN);
}

static struct bounds tight_bounds(const struct entry *entry, unsigned margin)
{
    const struct profile *profile = &entry->profile;
    struct worst worst = entry->worst;
    struct bounds tight = {0};
    int64_t limit =
        profile->kind == PROFILE_PERIODIC ? (int64_t)profile->period.length : TIME_FOREVER;
    if (worst.response != TIME_NONE)
        tight.deadline = limit =
            time_min(limit, bound_over(time_max(worst.response, worst.start), margin));
    if (worst.start != TIME_NONE && has_latency(entry))
        tight.start_by = time_min(limit, bound_over(worst.start, margin));
    return tight;
}

/* `needed` is the least that the trace passes. */
static int64_t aperiodic_bound(const struct entry *entry, int64_t needed, int64_t tight)
{
    int64_t limit = stop_limit(entry);
    if (!tight)
        return 0;
    if (limit < TIME_FOREVER && needed <= limit)
        return entry->is_supported ? time_min(tight, limit) : limit;
    if (entry->is_supported)
        return tight;
    int64_t stall = entry->is_housekeeping ? HOUSEKEEPING_STALL : LONG_STALL;
    return time_max(time_max(tight, stall), bound_over(needed, WIDE_MARGIN));
}

static bool is_mostly_idle(const struct history *history)
{
    return history->idle >= history->span / 100 * USUAL_PERCENT;
}

static struct bounds aperiodic_bounds(const struct entry *entry)
{
    struct worst worst = entry->worst;
    /* A thread that wakes so late has missed a turn. As with a period, that is not drafted away. */
    if (entry->history->is_candidate && worst.start > stop_limit(entry))
        worst = (struct worst){.response = worst.duration};
    int64_t needed = time_max(worst.response, worst.start);
    /* One long job, as the last is with its clean-up, may be longer next time. A stop of a loop
     * that nearly always waits still shows in `start_by`. */
    if (!entry->is_supported && has_latency(entry) && is_mostly_idle(entry->history))
        needed = time_max(needed, bound_over(worst.duration, LONG_JOB_MARGIN));
    struct bounds bounds = {aperiodic_bound(entry, needed, entry->tight.deadline),
                            aperiodic_bound(entry, worst.start, entry->tight.start_by)};
    if (!entry->is_supported && bounds.deadline && bounds.start_by >= bounds.deadline)
        bounds.start_by = 0;
    return bounds;
}

void bounds_set(struct entry *entry, unsigned margin)
{
    entry->tight = tight_bounds(entry, margin);
    if (entry->profile.kind == PROFILE_APERIODIC)
        entry->keys.bounds = aperiodic_bounds(entry);
    else
        entry->keys.bounds = entry->is_supported ? entry->tight : (struct bounds){0};
}
