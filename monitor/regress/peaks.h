/* The worst timing of each handler, under keys of two names. Baselines and trends use it. */
#ifndef REGRESS_PEAKS_H
#define REGRESS_PEAKS_H

#include "regress/timing.h"

struct peaks;

struct peaks *peaks_create(void);
void peaks_destroy(struct peaks *peaks);

/* Keeps the larger of each figure. The names are printable. It borrows nothing. */
void peaks_add(struct peaks *peaks, const char *group, const char *member,
               const struct timings *timings);

/* NULL if nothing was added under this key. */
const struct timings *peaks_find(const struct peaks *peaks, const char *group, const char *member);

#endif
