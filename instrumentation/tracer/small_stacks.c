/*
 * LTTng-UST's thread-local data is taken out of each thread's stack, and an event needs some KiB
 * more. A stack that was cut to fit the program would overflow, so a small one is made larger.
 */
#include "tracer/next.h"

#include <pthread.h>
#include <scj/probe.h>

enum {
    SMALL_STACK_BYTES = 256 * 1024,
    EXTRA_STACK_BYTES = 16 * 1024
};

DEFINE_NEXT(pthread_create)

/* `copy` shares what the attributes point to, and must not be destroyed. */
static const pthread_attr_t *enlarge_small_stack(const pthread_attr_t *attributes,
                                                 pthread_attr_t *copy)
{
    void *bottom;
    size_t size;
    if (!attributes || pthread_attr_getstack(attributes, &bottom, &size) != 0)
        return attributes;
    bool is_programs_memory = (uintptr_t)bottom + size != 0;
    if (is_programs_memory || size == 0 || size >= SMALL_STACK_BYTES)
        return attributes;
    *copy = *attributes;
    pthread_attr_setstacksize(copy, size + EXTRA_STACK_BYTES);
    return copy;
}

SCJ_EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*routine)(void *), void *argument)
{
    pthread_attr_t copy;
    return next_pthread_create()(thread, enlarge_small_stack(attributes, &copy), routine, argument);
}
