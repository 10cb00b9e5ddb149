/* A sleep ends one job and, if it runs its course, begins the next. */
#include "auto/instant.h"
#include "auto/libc.h"
#include "auto/thread.h"

#include <errno.h>
#include <linux/sched.h>

struct nap {
    struct handler *handler; /* NULL if this sleep is no boundary between jobs */
    int64_t due, period;
};

/* Only the kernel knows, since chrt can change it from outside. */
static bool has_real_time_policy(void)
{
    int policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR || policy == SCHED_DEADLINE;
}

static struct nap begin_relative(int64_t duration)
{
    struct thread *thread = thread_borrow();
    if (duration <= 0 || thread->keeps_time)
        return (struct nap){0};
    int saved = errno;
    struct nap nap = {.period = PERIOD_NONE};
    handler_return(&thread->relative);
    if (has_real_time_policy()) {
        thread_prepare(thread);
        nap.handler = &thread->relative;
        nap.due = instant_now() + duration;
    } else {
        handler_finish(&thread->relative);
    }
    errno = saved;
    return nap;
}

static struct nap begin_absolute(clockid_t clock, int64_t reading)
{
    if (reading < 0)
        return (struct nap){0};
    int saved = errno;
    struct thread *thread = thread_borrow();
    handler_return(&thread->absolute);
    thread_keep_time(thread);
    errno = saved;
    return (struct nap){&thread->absolute, instant_convert(clock, reading), PERIOD_UNKNOWN};
}

/* Takes and gives the sleep's result, which for all of them is 0 if it ran its course. */
static int wake(struct nap nap, int result)
{
    if (nap.handler && result == 0) {
        int saved = errno;
        handler_call(nap.handler, nap.due < 0 ? SCJ_UNKNOWN : nap.due, nap.period);
        errno = saved;
    }
    return result;
}

SCJ_EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                               struct timespec *left)
{
    int64_t reading = instant_is_convertible(clock) ? instant_read(time) : -1;
    struct nap nap =
        flags & TIMER_ABSTIME ? begin_absolute(clock, reading) : begin_relative(reading);
    return wake(nap, libc()->clock_nanosleep(clock, flags, time, left));
}

SCJ_EXPORT int nanosleep(const struct timespec *duration, struct timespec *left)
{
    struct nap nap = begin_relative(instant_read(duration));
    return wake(nap, libc()->nanosleep(duration, left));
}

SCJ_EXPORT int thrd_sleep(const struct timespec *duration, struct timespec *left)
{
    struct nap nap = begin_relative(instant_read(duration));
    return wake(nap, libc()->thrd_sleep(duration, left));
}

SCJ_EXPORT int usleep(useconds_t microseconds)
{
    struct nap nap = begin_relative((int64_t)microseconds * 1000);
    return wake(nap, libc()->usleep(microseconds));
}

SCJ_EXPORT unsigned sleep(unsigned seconds)
{
    struct nap nap = begin_relative(seconds * NANOSECONDS_PER_SECOND);
    unsigned left = libc()->sleep(seconds);
    /* Interrupted in its last second, it too returns 0. */
    wake(nap, instant_now() < nap.due);
    return left;
}
