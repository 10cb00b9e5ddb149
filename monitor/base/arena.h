/* Many allocations with one lifetime. All zeros is an empty arena. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/alloc.h"

struct arena {
    struct arena_block *first, *current;
    size_t used; /* bytes handed out since the last reset */
};

/* Zeroed, and aligned for pointers and 64-bit numbers. */
void *arena_alloc(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *data, size_t size)
    __attribute__((returns_nonnull));
char *arena_strndup(struct arena *arena, const char *text, size_t length);
char *arena_strdup(struct arena *arena, const char *text);
char *arena_printf(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Forgets the contents and keeps the memory, so that refilling it allocates nothing. */
void arena_reset(struct arena *arena);
void arena_release(struct arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, (count) * sizeof(type)))

#define ARENA_PUSH(arena, array, ...)                                                              \
    ((array).items = arena_make_room(arena, (array).items, (array).count, &(array).capacity,       \
                                     sizeof(__typeof__(*(array).items))),                          \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

void *arena_make_room(struct arena *arena, void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

#endif
