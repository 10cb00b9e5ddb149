/* Sleeps, and the yield that is one under SCHED_DEADLINE. */
#include "auto/calls/adapters.h"
#include "tracer/next.h"

#include <linux/sched.h>
#include <sched.h>
#include <unistd.h>

DEFINE_NEXT(usleep)
DEFINE_NEXT(sleep)
DEFINE_NEXT(sched_yield)

/* Only the kernel knows, since chrt can change it from outside. */
static int ask_policy(void)
{
    int saved = errno, policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    errno = saved;
    return policy;
}

static bool is_real_time(int policy)
{
    return policy == SCHED_FIFO || policy == SCHED_RR || policy == SCHED_DEADLINE;
}

/* The two kinds keep the sleeps of a thread's set-up, and those inside its jobs, from its loop. */
struct wait sleep_begin_relative(int64_t duration)
{
    /* First, since the program may have worked it out from an instant just now. */
    int64_t due = instant_after(duration);
    struct thread *thread = duration > 0 ? thread_borrow() : NULL;
    if (!thread)
        return (struct wait){0};
    bool is_loop = !thread->keeps_time && is_real_time(ask_policy());
    handler_finish(&thread->ways[is_loop ? WAIT_DELAY : WAIT_SLEEP].timed);
    return wait_begin(is_loop ? WAIT_SLEEP : WAIT_DELAY, due, NO_KEY);
}

struct wait sleep_begin_absolute(clockid_t clock, int64_t reading)
{
    int64_t due = instant_convert(clock, reading);
    return due == NO_INSTANT ? (struct wait){0} : wait_begin(WAIT_INSTANT, due, NO_KEY);
}

int sleep_end(const struct wait *wait, int result)
{
    wait_end(wait, result == 0 ? WAIT_TIMED_OUT : WAIT_FAILED, 0);
    return result;
}

SCJ_EXPORT int usleep(useconds_t microseconds)
{
    struct wait wait = sleep_begin_relative(microseconds * NANOSECONDS_PER_MICROSECOND);
    return sleep_end(&wait, next_usleep()(microseconds));
}

SCJ_EXPORT unsigned sleep(unsigned seconds)
{
    struct wait wait = sleep_begin_relative(seconds * NANOSECONDS_PER_SECOND);
    unsigned left = next_sleep()(seconds);
    /* Interrupted in its last second, it too returns 0. */
    sleep_end(&wait, instant_now() < wait.due);
    return left;
}

/* A thread that spins on it asks the kernel once a tick. Only the kernel knows when it is due. */
SCJ_EXPORT int sched_yield(void)
{
    static _Thread_local int64_t last_denial;
    int64_t tick = instant_roughly_now();
    if (tick != last_denial && ask_policy() == SCHED_DEADLINE) {
        struct wait wait = wait_begin(WAIT_YIELD, NO_INSTANT, NO_KEY);
        return sleep_end(&wait, next_sched_yield()());
    }
    struct thread *thread = tick != last_denial ? thread_peek() : NULL;
    if (thread)
        handler_finish(&thread->ways[WAIT_YIELD].timed);
    last_denial = tick;
    return next_sched_yield()();
}

/* The header now redirects this name to sched_yield, but older programs have it. */
SCJ_EXPORT int yield_by_old_name(void) __asm__("pthread_yield");

int yield_by_old_name(void)
{
    return sched_yield();
}
