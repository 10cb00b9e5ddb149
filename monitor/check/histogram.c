#include "check/histogram.h"

#include "base/alloc.h"
#include "base/duration.h"

#include <stdlib.h>

struct octave *histogram_open_octave(struct histogram *histogram, int octave, int64_t value)
{
    if (!histogram->count)
        histogram->min = histogram->max = value;
    return histogram->octaves[octave] = xcalloc(1, sizeof(struct octave));
}

void histogram_release(struct histogram *histogram)
{
    for (size_t i = 0; i < HISTOGRAM_OCTAVES; i++)
        free(histogram->octaves[i]);
    *histogram = (struct histogram){0};
}

uint64_t histogram_bucket(const struct histogram *histogram, size_t bucket, int64_t *middle)
{
    size_t octave = bucket / HISTOGRAM_STEPS, step = bucket % HISTOGRAM_STEPS;
    if (!histogram->octaves[octave])
        return 0;
    int64_t value = (int64_t)step;
    if (octave) {
        int64_t width = INT64_C(1) << (octave - 1);
        value = (value + HISTOGRAM_STEPS) * width + width / 2;
    }
    *middle = value < histogram->min   ? histogram->min
              : value > histogram->max ? histogram->max
                                       : value;
    return histogram->octaves[octave]->high[step] + histogram->octaves[octave]->low[step];
}

int64_t histogram_percentile(const struct histogram *histogram, unsigned percent)
{
    if (!histogram->count)
        return TIME_NONE;
    uint64_t rank = (histogram->count * percent + 99) / 100;
    if (rank >= histogram->count)
        return histogram->max;
    if (rank <= 1)
        return histogram->min;
    int64_t middle = 0;
    for (uint64_t bucket = 0, seen = 0; seen < rank; bucket++)
        if (histogram->octaves[bucket / HISTOGRAM_STEPS])
            seen += histogram_bucket(histogram, bucket, &middle);
        else
            bucket += HISTOGRAM_STEPS - 1;
    return middle;
}
