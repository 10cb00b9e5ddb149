#include "trace/table.h"

#include <stdlib.h>

static void grow(struct table *table)
{
    struct table_slot *old = table->slots;
    size_t size = old ? table->mask + 1 : 0;
    table->mask = old ? size * 2 - 1 : 63;
    table->slots = xcalloc(table->mask + 1, sizeof *table->slots);
    for (size_t i = 0; i < size; i++)
        if (old[i].record)
            *table_slot(table, old[i].first, old[i].second) = old[i];
    free(old);
}

void *table_add(struct table *table, uint64_t first, uint64_t second, size_t size)
{
    if (table->records.count * 4 >= table->mask)
        grow(table);
    void *record = arena_alloc(&table->arena, size);
    *table_slot(table, first, second) = (struct table_slot){first, second, record};
    PUSH(table->records, record);
    return record;
}

void table_release(struct table *table)
{
    arena_release(&table->arena);
    free(table->records.items);
    free(table->slots);
    *table = (struct table){0};
}
