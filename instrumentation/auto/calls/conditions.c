/* Condition variables and semaphores. C11's condition variable is the C library's POSIX one. */
#include "auto/calls/adapters.h"
#include "tracer/next.h"

#include <threads.h>

DEFINE_NEXT(pthread_cond_wait)
DEFINE_NEXT(pthread_cond_signal)
DEFINE_NEXT(pthread_cond_broadcast)
DEFINE_NEXT(cnd_wait)
DEFINE_NEXT(cnd_signal)
DEFINE_NEXT(cnd_broadcast)
DEFINE_NEXT(sem_wait)
DEFINE_NEXT(sem_trywait)
DEFINE_NEXT(sem_post)

/* What glibc keeps in `__wrefs`, since 2.25. No function tells either. */
enum {
    USES_MONOTONIC_CLOCK = 2,
    WAITERS_SHIFT = 3
};

static unsigned read_state(const void *condition)
{
    return __atomic_load_n(&((const pthread_cond_t *)condition)->__data.__wrefs, __ATOMIC_ACQUIRE);
}

clockid_t condition_clock(const void *condition)
{
    return read_state(condition) & USES_MONOTONIC_CLOCK ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

/*
 * A signal just before the real wait wakes nobody, and must not count for a later one. Nor does one
 * for a waiter that is woken and lacks only its mutex, but that waiter may be overdue.
 */
static void wake(const void *condition, uint64_t waiters)
{
    bool has_waiters = read_state(condition) >> WAITERS_SHIFT;
    wait_wake(WAIT_COND, (uintptr_t)condition, has_waiters ? waiters : 0, EVERY_BIT);
}

SCJ_EXPORT int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    struct wait wait = wait_begin(WAIT_COND, NO_INSTANT, (uintptr_t)condition);
    return wait_end_with_error(&wait, next_pthread_cond_wait()(condition, mutex));
}

SCJ_EXPORT int pthread_cond_signal(pthread_cond_t *condition)
{
    wake(condition, 1);
    return next_pthread_cond_signal()(condition);
}

SCJ_EXPORT int pthread_cond_broadcast(pthread_cond_t *condition)
{
    wake(condition, UINT64_MAX);
    return next_pthread_cond_broadcast()(condition);
}

int condition_end_standard(const struct wait *wait, int result)
{
    wait_end_with_error(wait, result == thrd_success    ? 0
                              : result == thrd_timedout ? ETIMEDOUT
                                                        : EINVAL);
    return result;
}

SCJ_EXPORT int cnd_wait(cnd_t *condition, mtx_t *mutex)
{
    struct wait wait = wait_begin(WAIT_COND, NO_INSTANT, (uintptr_t)condition);
    return condition_end_standard(&wait, next_cnd_wait()(condition, mutex));
}

SCJ_EXPORT int cnd_signal(cnd_t *condition)
{
    wake(condition, 1);
    return next_cnd_signal()(condition);
}

SCJ_EXPORT int cnd_broadcast(cnd_t *condition)
{
    wake(condition, UINT64_MAX);
    return next_cnd_broadcast()(condition);
}

struct wait semaphore_begin(sem_t *semaphore, int64_t due)
{
    struct wait wait = wait_begin(WAIT_SEM, due, (uintptr_t)semaphore);
    int value;
    if (wait_has_backlog(&wait) && sem_getvalue(semaphore, &value) == 0)
        source_limit_backlog(wait.source, (uint64_t)value);
    return wait;
}

int semaphore_end(const struct wait *wait, int result)
{
    wait_end_with_error(wait, result == 0 ? 0 : errno);
    return result;
}

SCJ_EXPORT int sem_wait(sem_t *semaphore)
{
    struct wait wait = semaphore_begin(semaphore, NO_INSTANT);
    return semaphore_end(&wait, next_sem_wait()(semaphore));
}

SCJ_EXPORT int sem_trywait(sem_t *semaphore)
{
    int result = next_sem_trywait()(semaphore);
    if (result == 0)
        wait_take(WAIT_SEM, (uintptr_t)semaphore, 1);
    return result;
}

SCJ_EXPORT int sem_post(sem_t *semaphore)
{
    wait_wake(WAIT_SEM, (uintptr_t)semaphore, 1, EVERY_BIT);
    return next_sem_post()(semaphore);
}
