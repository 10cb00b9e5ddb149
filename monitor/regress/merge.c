#include "regress/merge.h"

#include "regress/corpus.h"
#include "regress/stored.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct merge {
    const struct manifest *manifest;
    struct results *whole;
    const char *first;    /* the file that the others must agree with */
    int64_t shards;       /* as it says */
    const char **sources; /* by shard, less one */
};

static void take_head(struct merge *merge, const char *path, const struct results *part)
{
    struct results *whole = merge->whole;
    merge->first = path;
    merge->shards = part->shards;
    merge->sources = ARENA_NEW(&whole->arena, const char *, (size_t)part->shards);
    whole->corpus = part->corpus;
    whole->cases.count = whole->cases.capacity = whole->corpus_size = part->corpus_size;
    whole->cases.items = ARENA_NEW(&whole->arena, struct regress_case, part->corpus_size);
}

static bool take_shard(struct merge *merge, const char *path, const struct results *part,
                       struct diag *diag)
{
    struct results *whole = merge->whole;
    struct place place = {.file = path};
    if (!merge->sources)
        take_head(merge, path, part);
    if (strcmp(part->request, whole->request) != 0)
        return diag_fail(diag, place, "these results come from other entries than those of %s",
                         merge->manifest->path);
    if (part->shards != merge->shards)
        return diag_fail(diag, place,
                         "this is one of %" PRId64 " shards, but %s is one of %" PRId64,
                         part->shards, merge->first, merge->shards);
    if (strcmp(part->corpus, whole->corpus) != 0 || part->corpus_size != whole->corpus_size)
        return diag_fail(diag, place, "the patterns matched other traces here than for %s",
                         merge->first);
    const char **source = &merge->sources[part->shard - 1];
    if (*source)
        return diag_fail(diag, place, "shard %" PRId64 "/%" PRId64 " is also in %s", part->shard,
                         part->shards, *source);
    *source = path;
    for (size_t i = 0; i < part->cases.count; i++) {
        if (part->cases.items[i].entry >= merge->manifest->entries.count)
            return stored_is_damaged(path, i + 1, diag);
        whole->cases.items[(int64_t)i * part->shards + part->shard - 1] = part->cases.items[i];
    }
    return true;
}

bool merge_shards(const struct manifest *manifest, const char *const *paths, size_t count,
                  struct results *results, struct diag *diag)
{
    struct merge merge = {.manifest = manifest, .whole = results};
    corpus_begin(manifest, 1, 1, results);
    for (size_t i = 0; i < count; i++) {
        struct results part = {0};
        if (!results_load(&results->arena, paths[i], &part, diag) ||
            !take_shard(&merge, paths[i], &part, diag))
            return false;
    }
    for (int64_t i = 0; i < merge.shards; i++)
        if (!merge.sources[i])
            return diag_fail(diag, NOWHERE,
                             "the results of shard %" PRId64 "/%" PRId64 " are missing", i + 1,
                             merge.shards);
    return true;
}
