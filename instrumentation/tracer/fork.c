/*
 * Keeps tracing alive in a child that is forked without an exec. LTTng-UST must be told of each
 * fork exactly once: by liblttng-ust-fork if that is preloaded, and otherwise from here.
 * Either way it is told through the stand-ins below.
 */
#include "tracer/fork.h"

#include "tracer/last_thread.h"
#include "tracer/listeners.h"
#include "tracer/next.h"
#include "tracer/settings.h"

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
static _Thread_local int cancellation_before_fork;
static _Thread_local unsigned forks_under_way; /* LTTng may itself fork as it starts in the child */

DEFINE_NEXT(lttng_ust_before_fork)
DEFINE_NEXT(lttng_ust_after_fork_parent)
DEFINE_NEXT(lttng_ust_after_fork_child)

/* The child waits for the daemon, and fork must not act on a cancellation that is pending. */
static void begin_fork(sigset_t *signals)
{
    int saved = errno;
    if (!forks_under_way++)
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation_before_fork);
    next_lttng_ust_before_fork()(signals);
    errno = saved;
}

static void end_fork(sigset_t *signals, bool is_child)
{
    int saved = errno;
    if (is_child) {
        listeners_forget();
        last_thread_watch();
        settings_swap();
        next_lttng_ust_after_fork_child()(signals);
        settings_swap();
    } else {
        next_lttng_ust_after_fork_parent()(signals);
    }
    if (!--forks_under_way)
        pthread_setcancelstate(cancellation_before_fork, NULL);
    errno = saved;
}

bool scj_fork_is_under_way_(void)
{
    return forks_under_way;
}

SCJ_EXPORT void lttng_ust_before_fork(sigset_t *signals)
{
    begin_fork(signals);
}

SCJ_EXPORT void lttng_ust_after_fork_parent(sigset_t *signals)
{
    end_fork(signals, false);
}

SCJ_EXPORT void lttng_ust_after_fork_child(sigset_t *signals)
{
    end_fork(signals, true);
}

static void before_fork(void)
{
    begin_fork(&signals_before_fork);
}

static void in_parent(void)
{
    end_fork(&signals_before_fork, false);
}

static void in_child(void)
{
    end_fork(&signals_before_fork, true);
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
    errno = 0; /* as C promises to main, and LTTng's constructor forgets */
}
