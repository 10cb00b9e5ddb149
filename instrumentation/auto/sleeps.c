#include "auto/sleeps.h"

#include "auto/instant.h"
#include "auto/thread.h"
#include "tracer/next.h"

#include <linux/sched.h>
#include <sched.h>
#include <unistd.h>

DEFINE_NEXT(usleep)
DEFINE_NEXT(sleep)

/* Only the kernel knows, since chrt can change it from outside. */
static bool has_real_time_policy(void)
{
    int policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR || policy == SCHED_DEADLINE;
}

struct sleep sleep_begin_relative(int64_t duration)
{
    struct thread *thread = thread_borrow();
    if (duration <= 0 || thread->keeps_time)
        return (struct sleep){0};
    int saved = errno;
    struct sleep begun = {.period = PERIOD_NONE};
    handler_return(&thread->relative);
    if (has_real_time_policy()) {
        thread_prepare(thread);
        begun.handler = &thread->relative;
        begun.due = instant_now() + duration;
    } else {
        handler_finish(&thread->relative);
    }
    errno = saved;
    return begun;
}

struct sleep sleep_begin_absolute(clockid_t clock, int64_t reading)
{
    if (reading < 0)
        return (struct sleep){0};
    int saved = errno;
    struct thread *thread = thread_borrow();
    handler_return(&thread->absolute);
    thread_keep_time(thread);
    errno = saved;
    return (struct sleep){&thread->absolute, instant_convert(clock, reading), PERIOD_UNKNOWN};
}

int sleep_end(struct sleep begun, int result)
{
    if (begun.handler && result == 0) {
        int saved = errno;
        handler_call(begun.handler, begun.due < 0 ? SCJ_UNKNOWN : begun.due, begun.period);
        errno = saved;
    }
    return result;
}

SCJ_EXPORT int usleep(useconds_t microseconds)
{
    struct sleep begun = sleep_begin_relative((int64_t)microseconds * 1000);
    return sleep_end(begun, next_usleep()(microseconds));
}

SCJ_EXPORT unsigned sleep(unsigned seconds)
{
    struct sleep begun = sleep_begin_relative(seconds * NANOSECONDS_PER_SECOND);
    unsigned left = next_sleep()(seconds);
    /* Interrupted in its last second, it too returns 0. */
    sleep_end(begun, instant_now() < begun.due);
    return left;
}
