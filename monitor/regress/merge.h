/* Collects the observations of a run's shards, as if one machine had made them all. */
#ifndef REGRESS_MERGE_H
#define REGRESS_MERGE_H

#include "regress/manifest.h"
#include "regress/results.h"

/* Fills empty results, unjudged. It needs each shard once, in any order, and reads no trace. */
bool merge_shards(const struct manifest *manifest, const char *const *paths, size_t count,
                  struct results *results, struct diag *diag);

#endif
