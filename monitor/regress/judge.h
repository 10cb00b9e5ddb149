/* Gives each observed case its outcome, and says what is wrong with it. */
#ifndef REGRESS_JUDGE_H
#define REGRESS_JUDGE_H

#include "regress/baseline.h"
#include "regress/manifest.h"

/* With no baseline, timing is not compared. */
void judge_results(const struct manifest *manifest, const struct baseline *baseline,
                   struct results *results);

#endif
