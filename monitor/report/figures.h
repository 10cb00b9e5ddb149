/* Times as reports show them: rounded for a sentence, or in one unit for a column. */
#ifndef REPORT_FIGURES_H
#define REPORT_FIGURES_H

#include "base/duration.h"

/* To four significant digits: "15.23ms". */
struct duration_text duration_rounded(int64_t nanoseconds);

/* What the figures of a table or a list share, so that their points line up. */
struct time_scale {
    const char *unit;
    int64_t size, step; /* of the unit and of the last digit, in nanoseconds */
};

#define MICROSECOND_SCALE ((struct time_scale){"us", 1000, 100})
#define MILLISECOND_SCALE ((struct time_scale){"ms", 1000000, 1000})

/* With enough digits that two times which are `difference` apart do not print alike. */
struct time_scale scale_refined(struct time_scale scale, int64_t difference);

/* Without the unit: "15.230". */
struct duration_text time_figure(struct time_scale scale, int64_t nanoseconds);

#endif
