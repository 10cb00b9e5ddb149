#include "auto/timers.h"

#include "auto/instant.h"
#include "auto/thread.h"
#include "tracer/next.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* What a program that was built with _FORTIFY_SOURCE calls instead. */
ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room);

DEFINE_NEXT(timerfd_create)
DEFINE_NEXT(read)
DEFINE_NEXT(__read_chk)
DEFINE_NEXT(close)
DEFINE_NEXT(dup2)
DEFINE_NEXT(dup3)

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
    if (role_of(fd) == ORDINARY || thread_is_in_vfork_child())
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
    int fd = next_timerfd_create()(clock, flags);
    if (fd >= 0 && instant_is_convertible(clock))
        track(fd, clock);
    return fd;
}

SCJ_EXPORT int close(int fd)
{
    forget(fd);
    return next_close()(fd);
}

static int forget_replaced(int fd, int result)
{
    if (result >= 0 && result != fd)
        forget(result);
    return result;
}

SCJ_EXPORT int dup2(int fd, int copy)
{
    return forget_replaced(fd, next_dup2()(fd, copy));
}

SCJ_EXPORT int dup3(int fd, int copy, int flags)
{
    return forget_replaced(fd, next_dup3()(fd, copy, flags));
}

#if __GLIBC_PREREQ(2, 34)
DEFINE_NEXT(close_range)
DEFINE_NEXT(closefrom)

static void forget_range(unsigned first, unsigned last)
{
    for (unsigned fd = first; fd <= last && fd < MAX_DESCRIPTORS; fd++)
        forget((int)fd);
}

/* With a flag it closes nothing now, or nothing that the other threads have. */
SCJ_EXPORT int close_range(unsigned first, unsigned last, int flags)
{
    if (!flags)
        forget_range(first, last);
    return next_close_range()(first, last, flags);
}

SCJ_EXPORT void closefrom(int first)
{
    forget_range(first < 0 ? 0 : (unsigned)first, UINT_MAX);
    next_closefrom()(first);
}
#endif

bool timers_begin_change(struct timer_change *change, int fd, int flags, int64_t value,
                         int64_t interval)
{
    struct timer *timer = find(fd);
    if (!timer)
        return false;
    pthread_mutex_lock(&timer->lock);
    *change =
        (struct timer_change){.timer = timer, .due = -1, .interval = value > 0 ? interval : 0};
    if (value > 0 && flags & TFD_TIMER_ABSTIME) {
        int64_t due = instant_convert(timer->clock, value);
        change->due = due < 0 ? 0 : due;
    } else if (value > 0) {
        change->due = instant_now() + value;
        change->is_made_absolute =
            timer->clock == CLOCK_MONOTONIC && change->due / NANOSECONDS_PER_SECOND < INT32_MAX;
    }
    return true;
}

int timers_end_change(const struct timer_change *change, int result)
{
    struct timer *timer = change->timer;
    int saved = errno;
    if (result == 0) {
        /* A new interval, or none, ends the grid. The same one at a new phase shifts it. */
        if (change->interval != timer->interval)
            handler_finish(&timer->handler);
        timer->due = change->due;
        timer->interval = change->interval;
    }
    pthread_mutex_unlock(&timer->lock);
    errno = saved;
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
    ssize_t count = next_read()(fd, buffer, size);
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
    return timer ? read_timer(timer, fd, buffer, size) : next_read()(fd, buffer, size);
}

SCJ_EXPORT ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room)
{
    struct timer *timer = size <= room ? find(fd) : NULL;
    return timer ? read_timer(timer, fd, buffer, size) : next___read_chk()(fd, buffer, size, room);
}

/* The child shares the timers, but none of the parent's jobs, and a lock's owner may be gone. */
static void start_afresh(void)
{
    timers_created = 0;
    for (struct timer *timer = timers; timer < timers + MAX_TIMERS && timer->has_lock; timer++) {
        make_lock(timer);
        handler_forget(&timer->handler);
    }
}

void timers_visit_handlers(void (*visit)(struct handler *))
{
    for (struct timer *timer = timers; timer < timers + MAX_TIMERS && timer->has_lock; timer++)
        if (timer->taken)
            visit(&timer->handler);
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}
