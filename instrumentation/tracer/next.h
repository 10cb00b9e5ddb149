/* For a function that stands in for another library's: finds the definition that it hides. */
#ifndef TRACER_NEXT_H
#define TRACER_NEXT_H

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <string.h>

/* For what another library's constructor may call before ASan, in a build with it, has started. */
#define RUNS_EARLY __attribute__((no_sanitize("address")))

/*
 * It takes no lock of its own, since an allocator or a sanitizer may call a stand-in while it sets
 * itself up. Only the first call is not real-time safe.
 */
RUNS_EARLY static inline void (*next_find(_Atomic(void (*)(void)) *found, const char *name))(void)
{
    void (*function)(void) = atomic_load_explicit(found, memory_order_relaxed);
    if (function)
        return function;
    int saved = errno;
#if !__GLIBC_PREREQ(2, 36)
    /* Its dlsym gives the oldest version of a function, and those of these work on another type. */
    if (!strncmp(name, "pthread_cond_", strlen("pthread_cond_")))
        *(void **)&function = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
    if (!strncmp(name, "timer_", strlen("timer_")))
        *(void **)&function = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.3");
    if (!function)
#endif
        *(void **)&function = dlsym(RTLD_NEXT, name);
    /* It hides nothing if its library is searched last, and is then called only from within. */
    if (!function)
        *(void **)&function = dlsym(RTLD_DEFAULT, name);
    errno = saved;
    atomic_store_explicit(found, function, memory_order_relaxed);
    return function;
}

/*
 * Defines next_NAME(), which gives the hidden definition of `symbol`. It is looked up at load time,
 * so that the stand-in is as safe in a job or a signal handler as the function itself.
 */
#define DEFINE_NEXT_AS(name, symbol)                                                               \
    RUNS_EARLY static __typeof__(name) *next_##name(void)                                          \
    {                                                                                              \
        static _Atomic(void (*)(void)) found;                                                      \
        return (__typeof__(name) *)next_find(&found, symbol);                                      \
    }                                                                                              \
    __attribute__((constructor)) static void find_##name(void)                                     \
    {                                                                                              \
        next_##name();                                                                             \
    }

#define DEFINE_NEXT(name) DEFINE_NEXT_AS(name, #name)

#endif
