#include "runtime/system.h"

#include <errno.h>
#include <scj/probe.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>

static struct timespec to_timespec(int64_t instant)
{
    return (struct timespec){.tv_sec = (time_t)(instant / 1000000000),
                             .tv_nsec = (long)(instant % 1000000000)};
}

int64_t system_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return scj_ns(now);
}

void system_sleep_until(int64_t instant)
{
    struct timespec until = to_timespec(instant);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
        continue;
}

void system_wait(sem_t *wake, int64_t instant)
{
    if (instant == NEVER) {
        sem_wait(wake);
    } else {
        struct timespec until = to_timespec(instant);
        sem_clockwait(wake, CLOCK_MONOTONIC, &until);
    }
}

bool system_priority_is_valid(int priority)
{
    return priority >= 0 && priority <= 99;
}

struct scheduling system_scheduling(void)
{
    struct scheduling scheduling = {0};
    pthread_getschedparam(pthread_self(), &scheduling.policy, &scheduling.parameters);
    return scheduling;
}

void system_restore_scheduling(struct scheduling scheduling)
{
    pthread_setschedparam(pthread_self(), scheduling.policy, &scheduling.parameters);
}

bool system_try_priority(int priority)
{
    struct sched_param parameters = {.sched_priority = priority};
    int policy = priority > 0 ? SCHED_FIFO : SCHED_OTHER;
    return pthread_setschedparam(pthread_self(), policy, &parameters) == 0;
}

void system_set_priority(int priority, atomic_bool *refused)
{
    if (!system_try_priority(priority) && !atomic_exchange(refused, true))
        fprintf(stderr,
                "scj: SCHED_FIFO priority %d is not permitted (it needs CAP_SYS_NICE or "
                "`ulimit -r`); running without\n",
                priority);
}

/* Under a limit, locking future memory would make some later mapping fail, perhaps LTTng's. */
static bool may_lock_without_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0)
        return false;
    if (limit.rlim_cur == RLIM_INFINITY)
        return true;
    size_t too_much = (size_t)limit.rlim_cur + 1024 * 1024;
    void *trial = mmap(NULL, too_much, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_LOCKED, -1, 0);
    return trial != MAP_FAILED && munmap(trial, too_much) == 0;
}

void system_lock_memory(void)
{
    if (!may_lock_without_limit() || mlockall(MCL_CURRENT | MCL_FUTURE) != 0)
        fputs("scj: locking memory is not permitted (it needs CAP_IPC_LOCK or "
              "`ulimit -l unlimited`); running without\n",
              stderr);
}

int system_mutex_init(pthread_mutex_t *mutex)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ERRORCHECK);
    int error = pthread_mutex_init(mutex, &attributes);
    pthread_mutexattr_destroy(&attributes);
    return error;
}
