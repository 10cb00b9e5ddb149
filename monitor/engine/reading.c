#include "engine/reading.h"

#include <string.h>

static struct reading *take(struct reading_pool *pool, uint32_t size_class)
{
    struct reading *reading = pool->free[size_class];
    if (!reading)
        return arena_alloc(&pool->arena, (size_t)1 << size_class);
    pool->free[size_class] = reading->next_free;
    return reading;
}

struct reading *reading_create(struct reading_pool *pool, const struct automaton *automaton)
{
    size_t bytes = sizeof(struct reading) + automaton->variable_count * sizeof(struct value) +
                   zone_bytes(automaton->timer_count);
    uint32_t size_class = 64 - (uint32_t)__builtin_clzll(bytes - 1);
    struct reading *reading = memset(take(pool, size_class), 0, bytes);
    reading->size_class = size_class;
    reading->variable_count = automaton->variable_count;
    reading_zone(reading)->size = automaton->timer_count;
    return reading;
}

struct reading *reading_copy(struct reading_pool *pool, const struct reading *original)
{
    const struct zone *zone = reading_zone(original);
    size_t bytes = (size_t)((const char *)zone - (const char *)original) + zone_bytes_in_use(zone);
    return memcpy(take(pool, original->size_class), original, bytes);
}

void reading_destroy(struct reading_pool *pool, struct reading *reading)
{
    reading->next_free = pool->free[reading->size_class];
    pool->free[reading->size_class] = reading;
}

bool reading_covers(const struct reading *wide, const struct reading *narrow)
{
    if (wide->location != narrow->location || wide->taken != narrow->taken ||
        wide->waived != narrow->waived || wide->deferred != narrow->deferred ||
        (wide->flags & ~narrow->flags) || wide->deafness < narrow->deafness ||
        wide->patience < narrow->patience || (narrow->owed & ~wide->owed))
        return false;
    for (uint32_t i = 0; i < wide->variable_count; i++)
        if (wide->variables[i].kind != VALUE_UNKNOWN &&
            value_compare(wide->variables[i], narrow->variables[i]))
            return false;
    return zone_includes(reading_zone(wide), reading_zone(narrow));
}

bool readings_cover(const reading_list *list, const struct reading *reading)
{
    for (size_t i = list->count; i-- > 0;)
        if (list->items[i]->location == reading->location &&
            reading_covers(list->items[i], reading))
            return true;
    return false;
}

void readings_merge(struct reading_pool *pool, reading_list *list, struct reading *reading)
{
    if (readings_cover(list, reading)) {
        reading_destroy(pool, reading);
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (reading_covers(reading, list->items[i]))
            reading_destroy(pool, list->items[i]);
        else
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
    PUSH(*list, reading);
}

void readings_merge_copies(struct reading_pool *pool, reading_list *to, const reading_list *from)
{
    for (size_t i = 0; i < from->count; i++)
        readings_merge(pool, to, reading_copy(pool, from->items[i]));
}

void readings_move(struct reading_pool *pool, reading_list *to, reading_list *from)
{
    for (size_t i = 0; i < from->count; i++)
        readings_merge(pool, to, from->items[i]);
    from->count = 0;
}

void readings_clear(struct reading_pool *pool, reading_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        reading_destroy(pool, list->items[i]);
    list->count = 0;
}
