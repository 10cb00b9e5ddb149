/*
 * Says which bounds a draft puts in force. The worst of a short run says little of the next run, so
 * a tight bound that the trace does not support is only offered, and a wide one stands in for it.
 */
#ifndef INFER_BOUNDS_H
#define INFER_BOUNDS_H

#include "check/result.h"
#include "infer/entry.h"

/* Of what was seen: the margin is added, and the sum rounded up. */
int64_t bound_over(int64_t worst, unsigned margin);

/* In parts per billion. */
int64_t drift_allowed(const struct entry *entry, unsigned margin);

/* Whether another run is likely to stay within a margin of these figures. */
bool supports_tight_bounds(const struct entry *entry, const struct handler_result *handler);

/* Whether `start_by` means anything: where the call stands for the release, it does not. */
bool has_latency(const struct entry *entry);

/* What keeps a stop of an aperiodic loop from passing, as a period would; or TIME_FOREVER. */
int64_t stop_limit(const struct entry *entry);

/* Sets the entry's `tight` bounds, and those in its keys, from its `worst`. */
void bounds_set(struct entry *entry, unsigned margin);

#endif
