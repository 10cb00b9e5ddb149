/* Says which period a program's author wrote, given what was measured. */
#ifndef INFER_PERIOD_H
#define INFER_PERIOD_H

#include "base/duration.h"
#include "infer/fitting.h"

enum {
    MAX_DRIFT_PPM = 500 /* more than a crystal is off by, and as far as NTP steers a clock */
};

struct period {
    double length;                /* in nanoseconds; 0 if there is none */
    struct duration_text written; /* "10ms", "60Hz" or "256/48000s" */
    struct duration_text meant;   /* the rate or fraction that it is a rounding of, or "" */
    bool ordinary;                /* so simple that it hardly fits by chance */
    bool plain; /* not even by a coarse measurement: 25ms or 60Hz, but not 25.6ms */
};

struct period period_of(int64_t nanoseconds);

/* The simplest that fits. If `may_drift`, that may be one which another clock measures out. */
struct period period_choose(const struct grid_fit *fit, bool may_drift);

#endif
