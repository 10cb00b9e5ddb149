/* Records of one size, found by a pair of numbers. A record never moves, and is never removed. */
#ifndef TRACE_TABLE_H
#define TRACE_TABLE_H

#include "base/arena.h"

#include <stdint.h>

struct table_slot {
    uint64_t first, second;
    void *record;
};

/* All zeros is empty. */
struct table {
    struct arena arena;
    ARRAY(void *) records; /* in the order of their adding */
    struct table_slot *slots;
    size_t mask;
};

static inline struct table_slot *table_slot(const struct table *table, uint64_t first,
                                            uint64_t second)
{
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    for (size_t i = (size_t)((first * odd + second) * odd >> 32);; i++) {
        struct table_slot *slot = &table->slots[i & table->mask];
        if (!slot->record || (slot->first == first && slot->second == second))
            return slot;
    }
}

/* NULL if it is not there. */
static inline void *table_find(const struct table *table, uint64_t first, uint64_t second)
{
    return table->slots ? table_slot(table, first, second)->record : NULL;
}

/* A zeroed record. From now on the pair finds this one. */
void *table_add(struct table *table, uint64_t first, uint64_t second, size_t size);

static inline void *table_find_or_add(struct table *table, uint64_t first, uint64_t second,
                                      size_t size)
{
    void *record = table_find(table, first, second);
    return record ? record : table_add(table, first, second, size);
}

void table_release(struct table *table);

#endif
