#include "infer/sample.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PERCENT = 80
};

/* Reservoir sampling. A hash stands in for chance, so that a trace always gets the same draft. */
size_t sample_place(uint64_t seen)
{
    if (seen < SAMPLE_SIZE)
        return (size_t)seen;
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = seen * odd;
    hash = (hash ^ hash >> 32) * odd;
    uint64_t place = (hash ^ hash >> 32) % (seen + 1);
    return place < SAMPLE_SIZE ? (size_t)place : SAMPLE_SIZE;
}

void sample_add(struct sample *sample, double value)
{
    size_t place = sample_place(sample->seen++);
    if (place < sample->kept.count)
        sample->kept.items[place] = value;
    else if (place < SAMPLE_SIZE)
        PUSH(sample->kept, value);
}

void sample_release(struct sample *sample)
{
    free(sample->kept.items);
    *sample = (struct sample){0};
}

static int compare(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static const double *sorted(struct sample *sample)
{
    qsort(sample->kept.items, sample->kept.count, sizeof *sample->kept.items, compare);
    return sample->kept.items;
}

double sample_median(struct sample *sample)
{
    return sample->kept.count ? sorted(sample)[sample->kept.count / 2] : 0;
}

static double narrowest_range(struct sample *sample, size_t holding)
{
    if (!holding)
        return 0;
    const double *values = sorted(sample);
    double width = INFINITY;
    for (size_t first = 0; first + holding <= sample->kept.count; first++)
        width = fmin(width, values[first + holding - 1] - values[first]);
    return width;
}

double sample_spread(struct sample *sample)
{
    return narrowest_range(sample, (sample->kept.count * MOST_PERCENT + 99) / 100);
}

double sample_range(struct sample *sample)
{
    return narrowest_range(sample, sample->kept.count);
}
