/* A memory area: a fixed block that is handed out in order and taken back all at once. */
#ifndef RUNTIME_AREA_H
#define RUNTIME_AREA_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Everything past `used` is zero. A zeroed struct is an empty area. */
struct area {
    char *bytes;
    size_t size;
    atomic_size_t used;
};

/* The block is resident, so that using it causes no page fault. */
bool area_init(struct area *area, size_t size);
void area_destroy(struct area *area);

/* NULL if it does not fit. Threads may take at the same time; none may while one clears. */
void *area_take(struct area *area, size_t size);

/* Takes back what was handed out since `used` had the value `mark`. */
void area_clear(struct area *area, size_t mark);

#endif
