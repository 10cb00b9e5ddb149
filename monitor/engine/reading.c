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

void reading_move(struct reading *reading, uint32_t timers, struct range amount)
{
    struct zone *zone = reading_zone(reading);
    for (uint32_t rest = timers & zone->loose; rest; rest &= rest - 1) {
        uint32_t timer = (uint32_t)__builtin_ctz(rest);
        zone_fix(zone, timer, zone->at[timer].latest);
    }
    zone_spread(zone, timers, amount);
}

static bool covers_but_for_timers(const struct reading *wide, const struct reading *narrow)
{
    if (wide->location != narrow->location || wide->taken != narrow->taken ||
        wide->waived != narrow->waived || wide->deferred != narrow->deferred ||
        (wide->flags & ~narrow->flags) || wide->is_unfounded > narrow->is_unfounded ||
        wide->deafness < narrow->deafness || wide->patience < narrow->patience ||
        (narrow->owed & ~wide->owed))
        return false;
    for (uint32_t i = 0; i < wide->variable_count; i++)
        if (wide->variables[i].kind != VALUE_UNKNOWN &&
            value_compare(wide->variables[i], narrow->variables[i]))
            return false;
    return true;
}

bool reading_covers(const struct reading *wide, const struct reading *narrow)
{
    return covers_but_for_timers(wide, narrow) &&
           zone_includes(reading_zone(wide), reading_zone(narrow));
}

/*
 * Each event splits an uncertain timer into the timings in which it has run out and the rest.
 * Unless the parts are put together again, there come to be as many readings as events.
 */
static bool absorb(struct reading *reading, const struct reading *other)
{
    if (!covers_but_for_timers(other, reading) || !covers_but_for_timers(reading, other) ||
        reading->is_overdue != other->is_overdue ||
        (reading->flags & READING_RESERVE && reading->dissent != other->dissent) ||
        !zone_unite(reading_zone(reading), reading_zone(other)))
        return false;
    if (!other->dissent)
        reading->dissent = NULL;
    return true;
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
    for (size_t i = list->count; i-- > 0;) {
        struct reading *wide = list->items[i];
        if (wide->location != reading->location || !reading_covers(wide, reading))
            continue;
        /* Of two ways to the same future, the one that was published stands. */
        if (!reading->dissent && wide->flags == reading->flags)
            wide->dissent = NULL;
        reading_destroy(pool, reading);
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (reading->location == list->items[i]->location &&
            (reading_covers(reading, list->items[i]) || absorb(reading, list->items[i])))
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
