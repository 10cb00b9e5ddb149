/* Some of any number of durations, and figures of them that outliers do not sway. */
#ifndef INFER_SAMPLE_H
#define INFER_SAMPLE_H

#include "base/alloc.h"

#include <stdint.h>

enum {
    SAMPLE_SIZE = 1024
};

/* All zeros is empty. The functions that give a figure sort it, and give 0 if it is empty. */
struct sample {
    ARRAY(double) kept;
    uint64_t seen;
};

/* Where an item goes after `seen` others, so that all have one chance. SAMPLE_SIZE is nowhere. */
size_t sample_place(uint64_t seen);

void sample_add(struct sample *sample, double value);
void sample_release(struct sample *sample);

/* Of two in the middle, the larger. */
double sample_median(struct sample *sample);

/* The width of the narrowest range that holds four in five. */
double sample_spread(struct sample *sample);

/* From the least to the most. */
double sample_range(struct sample *sample);

#endif
