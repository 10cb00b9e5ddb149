#include "infer/sample.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    SAMPLE_SIZE = 4096,
    MOST_PERCENT = 80
};

/* By multiples of the golden ratio: a fixed stride could keep step with a pattern in the jobs. */
bool sample_takes(size_t index, size_t count)
{
    return count <= SAMPLE_SIZE ||
           index * UINT64_C(0x9E3779B97F4A7C15) <= UINT64_MAX / count * SAMPLE_SIZE;
}

static int compare(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

double sample_median(sample *values)
{
    if (!values->count)
        return 0;
    qsort(values->items, values->count, sizeof *values->items, compare);
    return values->items[values->count / 2];
}

double sample_spread(sample *values)
{
    if (!values->count)
        return 0;
    qsort(values->items, values->count, sizeof *values->items, compare);
    size_t most = (values->count * MOST_PERCENT + 99) / 100;
    double width = INFINITY;
    for (size_t first = 0; first + most <= values->count; first++)
        width = fmin(width, values->items[first + most - 1] - values->items[first]);
    return width;
}
