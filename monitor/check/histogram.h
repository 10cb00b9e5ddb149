/* Durations in bounded memory: exact minimum and maximum, and percentiles within 1%. */
#ifndef CHECK_HISTOGRAM_H
#define CHECK_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

enum {
    HISTOGRAM_STEPS = 64,  /* buckets to an octave, so the middle of one is within 0.8% */
    HISTOGRAM_OCTAVES = 58 /* the first holds 0 to 63 ns, one by one */
};

/*
 * The low byte of each count stands apart from the rest, so that counting touches one cache line
 * an octave. That decides the speed when there are many handlers.
 */
struct octave {
    uint8_t low[HISTOGRAM_STEPS];
    uint64_t high[HISTOGRAM_STEPS];
};

/* All zeros is empty. An octave is allocated when the first value falls into it. */
struct histogram {
    uint64_t count;
    int64_t min, max;
    struct octave *octaves[HISTOGRAM_OCTAVES];
};

struct octave *histogram_open_octave(struct histogram *histogram, int octave, int64_t value);

/*
 * A negative value, such as the latency of an early call, falls into the first bucket.
 * Jitter cannot be predicted, so nothing here branches on its size.
 */
static inline void histogram_add(struct histogram *histogram, int64_t value)
{
    uint64_t size = value < 0 ? 0 : (uint64_t)value;
    int shift = HISTOGRAM_OCTAVES - 1 - __builtin_clzll(size | HISTOGRAM_STEPS);
    int octave = shift + (size >= HISTOGRAM_STEPS);
    struct octave *counts = histogram->octaves[octave];
    if (!counts)
        counts = histogram_open_octave(histogram, octave, value);
    size_t step = (size >> shift) % HISTOGRAM_STEPS;
    if (!++counts->low[step])
        counts->high[step] += UINT8_MAX + 1;
    histogram->count++;
    histogram->min = value < histogram->min ? value : histogram->min;
    histogram->max = value > histogram->max ? value : histogram->max;
}

void histogram_release(struct histogram *histogram);

/* The value that `percent` of all values do not exceed. TIME_NONE if it is empty. */
int64_t histogram_percentile(const struct histogram *histogram, unsigned percent);

/* Buckets rise from 0 to HISTOGRAM_OCTAVES * HISTOGRAM_STEPS. Returns the count in one. */
uint64_t histogram_bucket(const struct histogram *histogram, size_t bucket, int64_t *middle);

#endif
