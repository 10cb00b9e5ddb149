#include "runtime/area.h"

#include <stdalign.h>
#include <string.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = alignof(max_align_t)
};

bool area_init(struct area *area, size_t size)
{
    if (size == 0)
        return true;
    void *bytes =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (bytes == MAP_FAILED)
        return false;
    area->bytes = bytes;
    area->size = size;
    return true;
}

void area_destroy(struct area *area)
{
    if (area->bytes)
        munmap(area->bytes, area->size);
    *area = (struct area){0};
}

void *area_take(struct area *area, size_t size)
{
    size_t used = atomic_load(&area->used);
    size_t start;
    do {
        start = (used + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
        if (start >= area->size || size > area->size - start)
            return NULL;
    } while (!atomic_compare_exchange_weak(&area->used, &used, start + size));
    return area->bytes + start;
}

void area_clear(struct area *area, size_t mark)
{
    size_t used = atomic_load(&area->used);
    if (used > mark) {
        memset(area->bytes + mark, 0, used - mark);
        atomic_store(&area->used, mark);
    }
}
