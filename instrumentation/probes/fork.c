/*
 * Keeps tracing alive in a child that is forked without an exec. LTTng-UST must be told of each
 * fork exactly once: by liblttng-ust-fork if that is preloaded, and otherwise from here.
 */
#include <link.h>
#include <lttng/ust-fork.h>
#include <pthread.h>
#include <string.h>

enum library {
    OTHER,
    LIBC,
    FORK_WRAPPER
};

static _Thread_local sigset_t signals_before_fork;

static void before_fork(void)
{
    lttng_ust_before_fork(&signals_before_fork);
}

static void in_parent(void)
{
    lttng_ust_after_fork_parent(&signals_before_fork);
}

static void in_child(void)
{
    lttng_ust_after_fork_child(&signals_before_fork);
}

static int identify(struct dl_phdr_info *object, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    if (strstr(object->dlpi_name, "liblttng-ust-fork.so"))
        return FORK_WRAPPER;
    return strstr(object->dlpi_name, "/libc.so") ? LIBC : OTHER;
}

__attribute__((constructor)) static void watch_forks(void)
{
    /* The wrapper sees the program's forks only if it was loaded ahead of the C library. */
    if (dl_iterate_phdr(identify, NULL) != FORK_WRAPPER)
        pthread_atfork(before_fork, in_parent, in_child);
}
