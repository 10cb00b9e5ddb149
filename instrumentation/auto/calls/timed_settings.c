/* The calls that set a timer, and prctl. See timed.h. */
#include "auto/calls/adapters.h"
#include "auto/calls/timed.h"
#include "auto/roles.h"
#include "auto/timers.h"

#include <stdarg.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>

DEFINE_NEXT_TIMED(timerfd_settime, __timerfd_settime64)
DEFINE_NEXT_TIMED(timer_settime, __timer_settime64)
DEFINE_NEXT_TIMED(setitimer, __setitimer64)
DEFINE_NEXT_TIMED(prctl, __prctl_time64)

_Static_assert(TFD_TIMER_ABSTIME == TIMER_ABSTIME, "one flag serves both kinds of timer");

/* Leaves in `flags` and `setting` what to pass on. */
static struct timer_change begin_change(struct timer *timer, int *flags, struct itimerspec *setting)
{
    struct timer_change change =
        timers_begin_change(timer, *flags & TIMER_ABSTIME, instant_read(&setting->it_value),
                            instant_read(&setting->it_interval));
    if (change.is_made_absolute) {
        *flags |= TIMER_ABSTIME;
        setting->it_value.tv_sec = (time_t)(change.due / NANOSECONDS_PER_SECOND);
        setting->it_value.tv_nsec = (long)(change.due % NANOSECONDS_PER_SECOND);
    }
    return change;
}

SCJ_EXPORT int timerfd_settime(int fd, int flags, const struct itimerspec *setting,
                               struct itimerspec *old)
{
    struct role role = role_of(fd);
    if (!setting || role.kind != ROLE_TIMER)
        return next_timerfd_settime()(fd, flags, setting, old);
    struct itimerspec passed_on = *setting;
    struct timer_change change = begin_change(timers_borrow(role.id), &flags, &passed_on);
    return timers_end_change(&change, next_timerfd_settime()(fd, flags, &passed_on, old));
}

SCJ_EXPORT int timer_settime(timer_t id, int flags, const struct itimerspec *setting,
                             struct itimerspec *old)
{
    if (!setting)
        return next_timer_settime()(id, flags, setting, old);
    struct itimerspec passed_on = *setting;
    struct timer_change change = begin_change(timers_find(TIMER_POSIX, id), &flags, &passed_on);
    return timers_end_change(&change, next_timer_settime()(id, flags, &passed_on, old));
}

SCJ_EXPORT int setitimer(__itimer_which_t which, const struct itimerval *setting,
                         struct itimerval *old)
{
    int64_t value = setting ? instant_read_timeval(&setting->it_value) : 0;
    struct timer_change change =
        timers_begin_change(which == ITIMER_REAL ? interval_timer_borrow(value > 0) : NULL, false,
                            value, setting ? instant_read_timeval(&setting->it_interval) : 0);
    return timers_end_change(&change, next_setitimer()(which, setting, old));
}

/* It takes no time today, but has been given a second name in case it will. */
SCJ_EXPORT int prctl(int option, ...)
{
    unsigned long words[4];
    va_list arguments;
    va_start(arguments, option);
    for (int i = 0; i < 4; i++)
        words[i] = va_arg(arguments, unsigned long);
    va_end(arguments);
    int result = next_prctl()(option, words[0], words[1], words[2], words[3]);
    struct thread *thread = result == 0 && option == PR_SET_NAME ? thread_borrow() : NULL;
    if (thread)
        identity_give_name(&thread->identity, (const char *)words[0], true);
    return result;
}
