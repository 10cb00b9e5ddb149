#include "types/scope.h"

#include "base/suggest.h"

#include <stdlib.h>
#include <string.h>

static struct entry **slot(struct scope *scope, const struct entry *entry)
{
    size_t index = (size_t)symbols_intern(scope->symbols, entry->name) * SPACE_COUNT + entry->space;
    while (scope->newest.count <= index)
        PUSH(scope->newest, NULL);
    return &scope->newest.items[index];
}

struct entry *scope_add(struct scope *scope, struct entry entry)
{
    struct entry **newest = slot(scope, &entry);
    entry.index = scope->entries.count;
    entry.shadowed = *newest;
    struct entry *added = *newest = arena_copy(&scope->arena, &entry, sizeof entry);
    PUSH(scope->entries, added);
    return added;
}

static bool is_visible(const struct scope *scope, const struct entry *entry)
{
    return entry->index < scope->globals || entry->index >= scope->floor;
}

struct entry *scope_find(const struct scope *scope, enum name_space space, const char *name)
{
    size_t index = (size_t)symbols_find(scope->symbols, name, strlen(name)) * SPACE_COUNT + space;
    struct entry *entry = index < scope->newest.count ? scope->newest.items[index] : NULL;
    while (entry && !is_visible(scope, entry))
        entry = entry->shadowed;
    return entry;
}

void scope_truncate(struct scope *scope, size_t count)
{
    while (scope->entries.count > count) {
        const struct entry *entry = scope->entries.items[--scope->entries.count];
        *slot(scope, entry) = entry->shadowed;
    }
}

const char *scope_nearest(const struct scope *scope, enum name_space space, const char *name)
{
    struct suggestion suggestion = {.wrong = name};
    for (size_t i = scope->entries.count; i--;) {
        const struct entry *entry = scope->entries.items[i];
        if (entry->space == space && is_visible(scope, entry))
            suggestion_consider(&suggestion, entry->name);
    }
    return suggestion.nearest;
}

void scope_release(struct scope *scope)
{
    free(scope->entries.items);
    free(scope->newest.items);
    symbols_destroy(scope->symbols);
    arena_release(&scope->arena);
}
