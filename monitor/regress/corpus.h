/* Turns a manifest's patterns into cases, in an order that is the same on every machine. */
#ifndef REGRESS_CORPUS_H
#define REGRESS_CORPUS_H

#include "regress/manifest.h"
#include "regress/results.h"

/* Fills empty results with every `shards`th case, from number `shard`, which counts from 1. */
bool corpus_list(const struct manifest *manifest, int64_t shard, int64_t shards,
                 struct results *results, struct diag *diag);

/* Its first step, which needs no trace: all of the results' head that the manifest decides. */
void corpus_begin(const struct manifest *manifest, int64_t shard, int64_t shards,
                  struct results *results);

#endif
