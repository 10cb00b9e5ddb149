/* Finds which cells matter at each location of a draft, and drops the operations that do not. */
#ifndef COMPILE_LIVENESS_H
#define COMPILE_LIVENESS_H

#include "compile/draft.h"

/* Sets of cells are bit sets over each cell's `local` number. They are in the builder's arena. */
struct liveness {
    struct builder *builder;
    ARRAY(uint32_t) cells; /* by local number */
    size_t words;          /* in a set */
    uint64_t *at;          /* a set for each location */
    uint64_t *conflicts;   /* a set for each cell: those that matter where it is given a value */
};

struct liveness liveness_analyse(struct builder *builder, const struct draft *draft);

static inline bool set_has(const uint64_t *set, uint32_t local)
{
    return set[local / 64] >> local % 64 & 1;
}

static inline const uint64_t *live_at(const struct liveness *liveness, size_t location)
{
    return liveness->at + location * liveness->words;
}

#endif
