/* Heap allocation that cannot fail: without memory the program says so and exits with status 2. */
#ifndef BASE_ALLOC_H
#define BASE_ALLOC_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void out_of_memory(void);

void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));
char *xprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* A growing array. All zeros is empty. Use PUSH and free(items), or ARENA_PUSH, never both. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

#define PUSH(array, ...)                                                                           \
    ((array).items = array_make_room((array).items, (array).count, &(array).capacity,              \
                                     sizeof(__typeof__(*(array).items))),                          \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

void *array_make_room(void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

#endif
