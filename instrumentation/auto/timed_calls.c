/*
 * The stand-ins for calls that take a time_t. A 32-bit C library has each of them twice, for the
 * two widths of time, so there this file is compiled twice. Under _TIME_BITS=64 the library's
 * headers give these definitions their other names. Only nanoseconds leave this file.
 */
#include "auto/instant.h"
#include "auto/names.h"
#include "auto/polls.h"
#include "auto/sleeps.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <stdarg.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>
#include <threads.h>

#if defined _TIME_BITS && _TIME_BITS == 64 && __TIMESIZE == 32
#define DEFINE_NEXT_TIMED(name, wide_name) DEFINE_NEXT_AS(name, #wide_name)
#define __ppoll_chk __ppoll64_chk
#else
#define DEFINE_NEXT_TIMED(name, wide_name) DEFINE_NEXT_AS(name, #name)
#endif

/* What a program that was built with _FORTIFY_SOURCE calls instead of ppoll. */
int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                const sigset_t *mask, size_t room);
_Noreturn void __chk_fail(void);

DEFINE_NEXT_TIMED(clock_nanosleep, __clock_nanosleep_time64)
DEFINE_NEXT_TIMED(nanosleep, __nanosleep64)
DEFINE_NEXT_TIMED(thrd_sleep, __thrd_sleep64)
DEFINE_NEXT_TIMED(timerfd_settime, __timerfd_settime64)
DEFINE_NEXT_TIMED(ppoll, __ppoll64)
DEFINE_NEXT_TIMED(select, __select64)
DEFINE_NEXT_TIMED(pselect, __pselect64)
DEFINE_NEXT_TIMED(prctl, __prctl_time64)

SCJ_EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                               struct timespec *left)
{
    int64_t reading = instant_is_convertible(clock) ? instant_read(time) : -1;
    struct sleep begun = flags & TIMER_ABSTIME ? sleep_begin_absolute(clock, reading)
                                               : sleep_begin_relative(reading);
    return sleep_end(begun, next_clock_nanosleep()(clock, flags, time, left));
}

SCJ_EXPORT int nanosleep(const struct timespec *duration, struct timespec *left)
{
    struct sleep begun = sleep_begin_relative(instant_read(duration));
    return sleep_end(begun, next_nanosleep()(duration, left));
}

SCJ_EXPORT int thrd_sleep(const struct timespec *duration, struct timespec *left)
{
    struct sleep begun = sleep_begin_relative(instant_read(duration));
    return sleep_end(begun, next_thrd_sleep()(duration, left));
}

SCJ_EXPORT int timerfd_settime(int fd, int flags, const struct itimerspec *setting,
                               struct itimerspec *old)
{
    struct timer_change change;
    if (!setting || !timers_begin_change(&change, fd, flags, instant_read(&setting->it_value),
                                         instant_read(&setting->it_interval)))
        return next_timerfd_settime()(fd, flags, setting, old);
    struct itimerspec passed_on = *setting;
    if (change.is_made_absolute) {
        flags |= TFD_TIMER_ABSTIME;
        passed_on.it_value.tv_sec = (time_t)(change.due / NANOSECONDS_PER_SECOND);
        passed_on.it_value.tv_nsec = (long)(change.due % NANOSECONDS_PER_SECOND);
    }
    return timers_end_change(&change, next_timerfd_settime()(fd, flags, &passed_on, old));
}

SCJ_EXPORT int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                     const sigset_t *mask)
{
    polls_wait_for_list(fds, count);
    return next_ppoll()(fds, count, timeout, mask);
}

SCJ_EXPORT int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                           const sigset_t *mask, size_t room)
{
    if (count > room / sizeof *fds)
        __chk_fail();
    polls_wait_for_list(fds, count);
    return next_ppoll()(fds, count, timeout, mask);
}

SCJ_EXPORT int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                      struct timeval *timeout)
{
    polls_wait_for_set(count, readable);
    return next_select()(count, readable, writable, exceptional, timeout);
}

SCJ_EXPORT int pselect(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                       const struct timespec *timeout, const sigset_t *mask)
{
    polls_wait_for_set(count, readable);
    return next_pselect()(count, readable, writable, exceptional, timeout, mask);
}

#if __GLIBC_PREREQ(2, 35)
DEFINE_NEXT_TIMED(epoll_pwait2, __epoll_pwait2_time64)

SCJ_EXPORT int epoll_pwait2(int epoll_fd, struct epoll_event *events, int most,
                            const struct timespec *timeout, const sigset_t *mask)
{
    polls_wait_for(epoll_fd);
    return next_epoll_pwait2()(epoll_fd, events, most, timeout, mask);
}
#endif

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
    if (result == 0 && option == PR_SET_NAME)
        names_take((const char *)words[0]);
    return result;
}
