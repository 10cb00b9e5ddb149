#include "infer/grid.h"

#include <stdlib.h>

enum {
    MOST_PERCENT = 80,
    MAX_SAMPLES = 4096, /* for a median or a band, spread over all the jobs */
    STRIDE_GROWTH = 4
};

typedef ARRAY(int64_t) numbers;

static int64_t instant_of(const struct job *job)
{
    return job->release != TIME_NONE ? job->release : job->call;
}

static int compare(const void *a, const void *b)
{
    int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

static void sort(numbers *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare);
}

/*
 * The median interval between jobs that lie `stride` apart, or 0. Releases may have been skipped or
 * lost, so an earlier `guess` at the period, if there is one, says how many periods each spans.
 */
static int64_t median_period(const struct history *history, size_t stride, int64_t guess)
{
    numbers periods = {0};
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        const struct job *jobs = stint->jobs.items;
        for (size_t i = stride; i < stint->jobs.count; i += 1 + stint->jobs.count / MAX_SAMPLES) {
            int64_t span = instant_of(&jobs[i]) - instant_of(&jobs[i - stride]);
            int64_t steps = guess ? (span + guess / 2) / guess : 1;
            if (span > 0 && steps > 0)
                PUSH(periods, (span + steps / 2) / steps);
        }
    }
    sort(&periods);
    int64_t median =
        periods.count >= GRID_LEAST_JOBS - 1 ? periods.items[(periods.count - 1) / 2] : 0;
    free(periods.items);
    return median;
}

struct band {
    int64_t start, width;
};

/* The narrowest band of phases that holds most of the stint's jobs. */
static struct band busiest_band(const struct stint *stint, int64_t period)
{
    numbers offsets = {0};
    const struct job *jobs = stint->jobs.items;
    for (size_t i = 0; i < stint->jobs.count; i += 1 + stint->jobs.count / MAX_SAMPLES)
        PUSH(offsets, grid_offset(instant_of(&jobs[i]), 0, period));
    sort(&offsets);
    struct band band = {0, TIME_FOREVER};
    size_t most = (offsets.count * MOST_PERCENT + 99) / 100;
    for (size_t first = 0; first < offsets.count; first++) {
        size_t last = first + most - 1;
        int64_t end = offsets.items[last % offsets.count] + (last < offsets.count ? 0 : period);
        if (end - offsets.items[first] < band.width)
            band = (struct band){offsets.items[first], end - offsets.items[first]};
    }
    free(offsets.items);
    return band;
}

/* Averaged over the stints, by their jobs. */
static int64_t scatter_of(const struct history *history, int64_t period)
{
    double sum = 0, weight = 0;
    for (size_t s = 0; s < history->stints.count; s++) {
        const struct stint *stint = history->stints.items[s];
        if (stint->jobs.count < 2)
            continue;
        sum += (double)busiest_band(stint, period).width * (double)stint->jobs.count;
        weight += (double)stint->jobs.count;
    }
    return weight > 0 ? (int64_t)(sum / weight) : 0;
}

struct grid_fit grid_fit(const struct history *history)
{
    /* Jitter counts for less over a long stride, but it takes a good guess to count its periods. */
    int64_t estimate = 0;
    for (size_t stride = 1;; stride *= STRIDE_GROWTH) {
        int64_t better = median_period(history, stride, estimate);
        if (better <= 0)
            break;
        estimate = better;
    }
    if (estimate == 0)
        return (struct grid_fit){0};

    /* People choose round periods, so take the roundest that fits about as well as the estimate. */
    int64_t scatter = scatter_of(history, estimate), unit = 1;
    while (unit <= estimate / 10)
        unit *= 10;
    for (int digits = 1;; digits++, unit /= 10) {
        struct grid_fit fit = {(estimate + unit / 2) / unit * unit, digits, scatter};
        if (unit == 1 || fit.period == estimate)
            return fit;
        fit.scatter = scatter_of(history, fit.period);
        bool is_near = llabs(fit.period - estimate) <= estimate / 20;
        if (is_near && fit.scatter / 2 <= scatter)
            return fit;
    }
}

int64_t grid_phase(const struct stint *stint, int64_t period)
{
    /*
     * Each job gets a slot of a grid through the busiest band, and no two the same. One that comes
     * a little before a free slot is more punctual than the band, and moves the grid.
     */
    int64_t usual = busiest_band(stint, period).start, slot = TIME_FOREVER, shift = 0;
    for (size_t i = stint->jobs.count; i-- > 0;) {
        int64_t instant = instant_of(&stint->jobs.items[i]), reach = instant + period / 4;
        slot = time_min(reach - grid_offset(reach, usual, period), slot - period);
        slot = time_max(slot, -TIME_LIMIT);
        shift = time_min(shift, instant - slot);
    }
    return usual + shift;
}
