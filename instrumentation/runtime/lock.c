/*
 * Priority-ceiling locks. PTHREAD_PRIO_PROTECT refuses threads that have ordinary scheduling, so a
 * program would behave differently without privileges; here only the raising is then left out.
 */
#include "runtime/program.h"
#include "runtime/system.h"

#include <errno.h>
#include <stdlib.h>

struct scj_lock {
    pthread_mutex_t mutex;
    int ceiling;
    _Atomic(pthread_t) holder;
    bool raised;
    struct scheduling before; /* the holder's */
};

struct scj_lock *scj_lock_create(int ceiling)
{
    if (!system_priority_is_valid(ceiling)) {
        errno = EINVAL;
        return NULL;
    }
    struct scj_lock *lock = calloc(1, sizeof *lock);
    if (!lock)
        return NULL;
    lock->ceiling = ceiling;
    int error = system_mutex_init(&lock->mutex);
    if (error) {
        free(lock);
        errno = error;
        return NULL;
    }
    return lock;
}

void scj_lock_destroy(struct scj_lock *lock)
{
    if (lock)
        pthread_mutex_destroy(&lock->mutex);
    free(lock);
}

static bool is_held_by_caller(const struct scj_lock *lock)
{
    return pthread_equal(atomic_load(&lock->holder), pthread_self());
}

int scj_lock(const struct scj_context *context, struct scj_lock *lock)
{
    if (context->priority > lock->ceiling)
        return EINVAL;
    if (is_held_by_caller(lock))
        return EDEADLK;
    struct scheduling before = system_scheduling();
    bool raised = before.parameters.sched_priority < lock->ceiling &&
                  !atomic_load(&context->program->fifo_refused) &&
                  system_try_priority(lock->ceiling);
    int error = pthread_mutex_lock(&lock->mutex);
    if (error) {
        if (raised)
            system_restore_scheduling(before);
        return error;
    }
    atomic_store(&lock->holder, pthread_self());
    lock->raised = raised;
    lock->before = before;
    return 0;
}

int scj_unlock(struct scj_lock *lock)
{
    if (!is_held_by_caller(lock))
        return EPERM;
    bool raised = lock->raised;
    struct scheduling before = lock->before;
    atomic_store(&lock->holder, (pthread_t)0);
    pthread_mutex_unlock(&lock->mutex);
    if (raised)
        system_restore_scheduling(before);
    return 0;
}
