/* Earlier results, reduced to what trends show. */
#ifndef REGRESS_TRENDS_H
#define REGRESS_TRENDS_H

#include "regress/peaks.h"
#include "regress/results.h"

enum {
    MAX_TREND_RUNS = 120
};

/* What --output calls the JSON results, and so what a folder of such folders is searched for. */
#define RESULTS_STEM "results"

struct past_run {
    const char *label;
    struct peaks *worst; /* by the cases' name and expected verdict */
};

/* All zeros is empty. The oldest run comes first, and only the last MAX_TREND_RUNS are kept. */
struct trends {
    struct arena arena;
    ARRAY(struct past_run) runs;
    ARRAY(const char *) warnings;
};

/*
 * Adds a file of results, or those in a folder in the order of their names. A bad file in a
 * folder is only a warning. `except` is a file that this run is about to replace, or NULL.
 */
bool trends_read(struct trends *trends, const char *path, const char *except, struct diag *diag);
void trends_add(struct trends *trends, const char *label, const struct results *results);
void trends_release(struct trends *trends);

#endif
