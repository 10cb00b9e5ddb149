/* POSIX timers, and the process's interval timer. */
#include "auto/calls/adapters.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <unistd.h>

DEFINE_NEXT(timer_create)
DEFINE_NEXT(timer_delete)
DEFINE_NEXT(alarm)
DEFINE_NEXT(ualarm)

enum {
    MAX_FUNCTIONS = 16
};

typedef void (*timer_function)(union sigval);

/*
 * A notification may still come when its timer is gone, and must then reach the program's function
 * with the program's value. So each function has a wrapper of its own, for good.
 */
static _Atomic timer_function functions[MAX_FUNCTIONS];

static void run_as_job(timer_function function, union sigval value)
{
    timers_take_notification(function, value.sival_ptr);
    function(value);
    struct thread *thread = thread_peek();
    if (thread)
        timers_end_job(thread, false);
}

/* clang-format off */
#define FOR_EACH_WRAPPER(X) \
    X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15)
#define DEFINE_WRAPPER(n) static void run_##n(union sigval value) { run_as_job(functions[n], value); }
#define LIST_WRAPPER(n) run_##n,
FOR_EACH_WRAPPER(DEFINE_WRAPPER)
static const timer_function wrappers[MAX_FUNCTIONS] = {FOR_EACH_WRAPPER(LIST_WRAPPER)};
/* clang-format on */

/* The function itself if there is no wrapper left. */
static timer_function wrap(timer_function function)
{
    for (size_t i = 0; function && i < MAX_FUNCTIONS; i++) {
        timer_function held = NULL;
        if (atomic_compare_exchange_strong(&functions[i], &held, function) || held == function)
            return wrappers[i];
    }
    return function;
}

SCJ_EXPORT int timer_create(clockid_t clock, struct sigevent *event, timer_t *id)
{
    struct timer_setup setup = {.kind = TIMER_POSIX, .clock = clock, .signal = event ? 0 : SIGALRM};
    struct sigevent wrapped;
    if (event && event->sigev_notify == SIGEV_THREAD) {
        setup.function = event->sigev_notify_function;
        setup.value = event->sigev_value.sival_ptr;
        wrapped = *event;
        wrapped.sigev_notify_function = wrap(setup.function);
        event = &wrapped;
    } else if (event && event->sigev_notify != SIGEV_NONE) {
        setup.signal = event->sigev_signo;
        setup.target = event->sigev_notify == SIGEV_THREAD_ID ? event->_sigev_un._tid : 0;
    }
    int result = next_timer_create()(clock, event, id);
    if (result == 0) {
        setup.id = *id;
        timers_add(setup);
    }
    return result;
}

SCJ_EXPORT int timer_delete(timer_t id)
{
    struct timer *timer = timers_find(TIMER_POSIX, id);
    if (timer)
        timers_remove(timer);
    return next_timer_delete()(id);
}

struct timer *interval_timer_borrow(bool is_needed)
{
    struct timer *timer = timers_find(TIMER_INTERVAL, NULL);
    if (thread_is_in_vfork_child())
        return NULL;
    if (timer || !is_needed)
        return timer;
    return timers_add(
        (struct timer_setup){.kind = TIMER_INTERVAL, .clock = CLOCK_MONOTONIC, .signal = SIGALRM});
}

SCJ_EXPORT unsigned alarm(unsigned seconds)
{
    struct timer_change change = timers_begin_change(interval_timer_borrow(seconds), false,
                                                     seconds * NANOSECONDS_PER_SECOND, 0);
    unsigned left = next_alarm()(seconds);
    timers_end_change(&change, 0);
    return left;
}

SCJ_EXPORT useconds_t ualarm(useconds_t value, useconds_t interval)
{
    struct timer_change change = timers_begin_change(interval_timer_borrow(value), false,
                                                     value * NANOSECONDS_PER_MICROSECOND,
                                                     interval * NANOSECONDS_PER_MICROSECOND);
    useconds_t left = next_ualarm()(value, interval);
    timers_end_change(&change, left == (useconds_t)-1);
    return left;
}
