/* Seeded choices, the same on every machine. */
#ifndef EXPLORE_CHANCE_H
#define EXPLORE_CHANCE_H

#include "explore/survey.h"

struct chance {
    uint64_t state;
    /* What invented values are drawn from. */
    value_list numbers, identifiers;
    int64_t pace; /* a length that is typical of the model */
};

struct chance chance_create(uint64_t seed, const struct network *network);
void chance_release(struct chance *chance);

/* From 0 up to `count`, which is left out and must not be 0. */
uint64_t chance_below(struct chance *chance, uint64_t count);

/* A length from 0 to `most`, with about three digits. */
int64_t chance_length(struct chance *chance, int64_t most);

/* A value of the type. A bold one strays further, to get past a condition. Unknown for an object.
 */
struct value chance_value(struct chance *chance, const struct field_type *type, bool bold,
                          struct arena *arena);

#endif
