#include "auto/timers.h"

#include "auto/instant.h"
#include "auto/libc.h"
#include "auto/thread.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_TIMERS = 1024, /* open at once */
    MAX_DESCRIPTORS = 65536,
    /* What a descriptor is. A timer is FIRST_TIMER plus its index. */
    ORDINARY = 0,
    SET_WITH_TIMER,
    FIRST_TIMER
};

/* One thread may set or close a timer while another reads it, hence the lock. */
struct timer {
    atomic_bool taken;
    bool has_lock;
    clockid_t clock;
    pthread_mutex_t lock;
    int64_t due;      /* its next expiry; -1 while it is disarmed */
    int64_t interval; /* 0 for one shot */
    const struct thread *runner;
    struct handler handler;
};

static struct timer timers[MAX_TIMERS];
static _Atomic uint16_t descriptors[MAX_DESCRIPTORS];
static pid_t process;
static _Thread_local struct timer *last_read;
static _Thread_local unsigned timers_created;

static unsigned role_of(int fd)
{
    return fd >= 0 && fd < MAX_DESCRIPTORS ? descriptors[fd] : ORDINARY;
}

static struct timer *find(int fd)
{
    unsigned role = role_of(fd);
    return role >= FIRST_TIMER ? &timers[role - FIRST_TIMER] : NULL;
}

bool timers_are_behind(int fd)
{
    return role_of(fd) != ORDINARY;
}

void timers_join_set(int epoll_fd, int fd)
{
    if (timers_are_behind(fd) && epoll_fd >= 0 && epoll_fd < MAX_DESCRIPTORS)
        descriptors[epoll_fd] = SET_WITH_TIMER;
}

/* Recursive, so that a signal handler that uses the timer cannot deadlock. */
static void make_lock(struct timer *timer)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&timer->lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
    timer->has_lock = true;
}

static void forget(int fd)
{
    /* A child of vfork closes descriptors of its own, in its parent's memory. */
    if (role_of(fd) == ORDINARY || getpid() != process)
        return;
    unsigned role = atomic_exchange(&descriptors[fd], ORDINARY);
    if (role < FIRST_TIMER)
        return;
    struct timer *timer = &timers[role - FIRST_TIMER];
    pthread_mutex_lock(&timer->lock);
    handler_finish(&timer->handler);
    timer->runner = NULL;
    pthread_mutex_unlock(&timer->lock);
    timer->taken = false;
}

static void track(int fd, clockid_t clock)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    char suffix[sizeof "_timer4294967295"];
    snprintf(suffix, sizeof suffix, "_timer%u", ++timers_created);
    forget(fd);
    for (unsigned i = 0; i < MAX_TIMERS && fd < MAX_DESCRIPTORS; i++) {
        struct timer *timer = &timers[i];
        if (atomic_exchange(&timer->taken, true))
            continue;
        if (!timer->has_lock)
            make_lock(timer);
        timer->clock = clock;
        timer->due = -1;
        timer->interval = 0;
        handler_init(&timer->handler, suffix);
        descriptors[fd] = (uint16_t)(FIRST_TIMER + i);
        return;
    }
    if (!atomic_flag_test_and_set(&warned))
        fprintf(stderr, "scjmon: --auto follows %d timers at once, on descriptors below %d\n",
                MAX_TIMERS, MAX_DESCRIPTORS);
}

SCJ_EXPORT int timerfd_create(clockid_t clock, int flags)
{
    int fd = libc()->timerfd_create(clock, flags);
    if (fd >= 0 && instant_is_convertible(clock))
        track(fd, clock);
    return fd;
}

SCJ_EXPORT int close(int fd)
{
    forget(fd);
    return libc()->close(fd);
}

/*
 * A relative setting is passed on as the absolute one that it means. Otherwise the kernel would
 * read the clock a little after we do, and every job would seem that much later than it is.
 */
static int arm(struct timer *timer, int fd, int flags, struct itimerspec setting,
               struct itimerspec *old)
{
    int64_t value = instant_read(&setting.it_value), due = -1;
    if (value > 0 && flags & TFD_TIMER_ABSTIME) {
        due = instant_convert(timer->clock, value);
    } else if (value > 0) {
        due = instant_now() + value;
        if (timer->clock == CLOCK_MONOTONIC) {
            flags |= TFD_TIMER_ABSTIME;
            setting.it_value = (struct timespec){.tv_sec = due / NANOSECONDS_PER_SECOND,
                                                 .tv_nsec = due % NANOSECONDS_PER_SECOND};
        }
    }
    int result = libc()->timerfd_settime(fd, flags, &setting, old);
    if (result != 0)
        return result;
    int64_t interval = value > 0 ? instant_read(&setting.it_interval) : 0;
    /* A new interval, or none, ends the old grid. The same one at a new phase is a shifted grid. */
    if (interval != timer->interval)
        handler_finish(&timer->handler);
    timer->due = value > 0 && due < 0 ? 0 : due;
    timer->interval = interval;
    return 0;
}

SCJ_EXPORT int timerfd_settime(int fd, int flags, const struct itimerspec *setting,
                               struct itimerspec *old)
{
    struct timer *timer = find(fd);
    if (!timer)
        return libc()->timerfd_settime(fd, flags, setting, old);
    pthread_mutex_lock(&timer->lock);
    int result = arm(timer, fd, flags, *setting, old);
    pthread_mutex_unlock(&timer->lock);
    return result;
}

static void end_job(bool for_good)
{
    struct timer *timer = last_read;
    pthread_mutex_lock(&timer->lock);
    if (timer->runner == thread_borrow())
        (for_good ? handler_finish : handler_return)(&timer->handler);
    pthread_mutex_unlock(&timer->lock);
}

/* The job serves the earliest of the expiries that the read has counted. */
static void begin_job(struct timer *timer, uint64_t expiries)
{
    int64_t release = timer->due, now = instant_now();
    bool periodic = timer->interval > 0;
    /* More than can have happened: the descriptor was replaced, or the clock has been set. */
    if (release < 0 || release > now || expiries == 0 ||
        expiries - 1 > (periodic ? (uint64_t)((now - release) / timer->interval) : 0))
        return;
    timer->due = periodic ? release + (int64_t)expiries * timer->interval : -1;
    handler_call(&timer->handler, release, periodic ? timer->interval : PERIOD_NONE);
    last_read = timer;
    timer->runner = thread_borrow();
    thread_borrow()->end_timer_job = end_job;
}

static ssize_t read_timer(struct timer *timer, int fd, void *buffer, size_t size)
{
    uint64_t expiries;
    int saved = errno;
    thread_keep_time(thread_borrow());
    errno = saved;
    ssize_t count = libc()->read(fd, buffer, size);
    if (count == sizeof expiries && find(fd) == timer) {
        memcpy(&expiries, buffer, sizeof expiries);
        pthread_mutex_lock(&timer->lock);
        begin_job(timer, expiries);
        pthread_mutex_unlock(&timer->lock);
        errno = saved;
    }
    return count;
}

SCJ_EXPORT ssize_t read(int fd, void *buffer, size_t size)
{
    struct timer *timer = find(fd);
    return timer ? read_timer(timer, fd, buffer, size) : libc()->read(fd, buffer, size);
}

SCJ_EXPORT ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room)
{
    struct timer *timer = size <= room ? find(fd) : NULL;
    return timer ? read_timer(timer, fd, buffer, size) : libc()->__read_chk(fd, buffer, size, room);
}

/* The child shares the timers, but none of the parent's jobs, and a lock's owner may be gone. */
static void start_afresh(void)
{
    process = getpid();
    timers_created = 0;
    for (struct timer *timer = timers; timer < timers + MAX_TIMERS && timer->has_lock; timer++) {
        make_lock(timer);
        handler_forget(&timer->handler);
    }
}

__attribute__((destructor)) static void finish_all(void)
{
    for (struct timer *timer = timers; timer < timers + MAX_TIMERS; timer++)
        if (timer->taken)
            handler_close(&timer->handler);
}

__attribute__((constructor)) static void watch_forks(void)
{
    process = getpid();
    pthread_atfork(NULL, NULL, start_afresh);
}
