/* Times as reports show them: rounded for a sentence, or in one unit for a column. */
#ifndef REPORT_FIGURES_H
#define REPORT_FIGURES_H

#include "base/duration.h"
#include "base/text.h"

/* To four significant digits: "15.23ms". */
struct duration_text duration_rounded(int64_t nanoseconds);

/* A spec's figure. It keeps a digit more, so that 256/48000s is "5.3333ms". */
struct duration_text bound_rounded(int64_t nanoseconds);

/* To the microsecond, however far from the origin; finer where `other` would print alike. */
struct duration_text instant_beside(int64_t time, int64_t other);

static inline struct duration_text instant_rounded(int64_t time)
{
    return instant_beside(time, time);
}

/* Copies a sentence in which times are exact, with each rounded as an instant beside the others. */
void text_add_with_times_rounded(struct text *text, const char *sentence);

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
