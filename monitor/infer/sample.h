/* Some of many durations, and figures of them that outliers do not sway. */
#ifndef INFER_SAMPLE_H
#define INFER_SAMPLE_H

#include "base/alloc.h"

#include <stdbool.h>

/* All zeros is empty. Free its `items`. The functions sort it, and give 0 if it is empty. */
typedef ARRAY(double) sample;

/* Whether the item at `index` of `count` belongs in a sample of a few thousand. */
bool sample_takes(size_t index, size_t count);

/* Of two in the middle, the larger. */
double sample_median(sample *values);

/* The width of the narrowest range that holds four in five. */
double sample_spread(sample *values);

#endif
