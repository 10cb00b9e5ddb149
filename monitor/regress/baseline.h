/* The timing that cases had when it was last accepted, and the file that keeps it. */
#ifndef REGRESS_BASELINE_H
#define REGRESS_BASELINE_H

#include "regress/results.h"

struct baseline;

/* Borrows `path`. With `may_be_new`, a missing file is an empty baseline. NULL on error. */
struct baseline *baseline_load(const char *path, bool may_be_new, struct diag *diag);
void baseline_destroy(struct baseline *baseline);

/* The case's own figures, or NULL. */
const struct timings *baseline_of_case(const struct baseline *baseline,
                                       const struct regress_case *item);

/* For a new trace: the worst figures of those with the same name and verdict, or NULL. */
const struct timings *baseline_of_peers(const struct baseline *baseline,
                                        const struct regress_case *item);

/*
 * Replaces the file, whole or not at all, with the figures of the cases that passed. Where a case
 * did not, the earlier figures under its name stay, so that a bad night loses nothing.
 */
bool baseline_update(const struct baseline *baseline, const struct results *results,
                     struct diag *diag);

#endif
