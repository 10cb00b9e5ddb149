/* The calls that wait until a time, or for a while. See timed.h. */
#include "auto/calls/adapters.h"
#include "auto/calls/timed.h"
#include "auto/roles.h"

#include <sys/epoll.h>
#include <threads.h>

/* What a program that was built with _FORTIFY_SOURCE calls instead of ppoll. */
int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                const sigset_t *mask, size_t room);
_Noreturn void __chk_fail(void);

DEFINE_NEXT_TIMED(clock_nanosleep, __clock_nanosleep_time64)
DEFINE_NEXT_TIMED(nanosleep, __nanosleep64)
DEFINE_NEXT_TIMED(thrd_sleep, __thrd_sleep64)
DEFINE_NEXT_TIMED(ppoll, __ppoll64)
DEFINE_NEXT_TIMED(select, __select64)
DEFINE_NEXT_TIMED(pselect, __pselect64)
DEFINE_NEXT_TIMED(pthread_cond_timedwait, __pthread_cond_timedwait64)
DEFINE_NEXT_TIMED(pthread_cond_clockwait, __pthread_cond_clockwait64)
DEFINE_NEXT_TIMED(cnd_timedwait, __cnd_timedwait64)
DEFINE_NEXT_TIMED(sem_timedwait, __sem_timedwait64)
DEFINE_NEXT_TIMED(sem_clockwait, __sem_clockwait64)
DEFINE_NEXT_TIMED(sigtimedwait, __sigtimedwait64)
DEFINE_NEXT_TIMED(mq_timedreceive, __mq_timedreceive_time64)
DEFINE_NEXT_TIMED(mq_timedsend, __mq_timedsend_time64)

static int64_t convert(clockid_t clock, const struct timespec *time)
{
    return instant_convert(clock, instant_read(time));
}

SCJ_EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                               struct timespec *left)
{
    int64_t reading = instant_is_convertible(clock) ? instant_read(time) : -1;
    struct wait wait = flags & TIMER_ABSTIME ? sleep_begin_absolute(clock, reading)
                                             : sleep_begin_relative(reading);
    return sleep_end(&wait, next_clock_nanosleep()(clock, flags, time, left));
}

SCJ_EXPORT int nanosleep(const struct timespec *duration, struct timespec *left)
{
    struct wait wait = sleep_begin_relative(instant_read(duration));
    return sleep_end(&wait, next_nanosleep()(duration, left));
}

SCJ_EXPORT int thrd_sleep(const struct timespec *duration, struct timespec *left)
{
    struct wait wait = sleep_begin_relative(instant_read(duration));
    return sleep_end(&wait, next_thrd_sleep()(duration, left));
}

SCJ_EXPORT int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                     const sigset_t *mask)
{
    struct wait wait = poll_begin(poll_roles_of_list(fds, count), instant_read(timeout));
    return poll_end(&wait, next_ppoll()(fds, count, timeout, mask));
}

SCJ_EXPORT int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                           const sigset_t *mask, size_t room)
{
    if (count > room / sizeof *fds)
        __chk_fail();
    return ppoll(fds, count, timeout, mask);
}

SCJ_EXPORT int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                      struct timeval *timeout)
{
    struct wait wait =
        poll_begin(poll_roles_of_set(count, readable), instant_read_timeval(timeout));
    return poll_end(&wait, next_select()(count, readable, writable, exceptional, timeout));
}

SCJ_EXPORT int pselect(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                       const struct timespec *timeout, const sigset_t *mask)
{
    struct wait wait = poll_begin(poll_roles_of_set(count, readable), instant_read(timeout));
    return poll_end(&wait, next_pselect()(count, readable, writable, exceptional, timeout, mask));
}

#if __GLIBC_PREREQ(2, 35)
DEFINE_NEXT_TIMED(epoll_pwait2, __epoll_pwait2_time64)

SCJ_EXPORT int epoll_pwait2(int epoll_fd, struct epoll_event *events, int most,
                            const struct timespec *timeout, const sigset_t *mask)
{
    struct wait wait = poll_begin(roles_behind(epoll_fd), instant_read(timeout));
    return poll_end(&wait, next_epoll_pwait2()(epoll_fd, events, most, timeout, mask));
}
#endif

SCJ_EXPORT int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                      const struct timespec *time)
{
    struct wait wait =
        wait_begin(WAIT_COND, convert(condition_clock(condition), time), (uintptr_t)condition);
    return wait_end_with_error(&wait, next_pthread_cond_timedwait()(condition, mutex, time));
}

SCJ_EXPORT int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                      clockid_t clock, const struct timespec *time)
{
    struct wait wait = wait_begin(WAIT_COND, convert(clock, time), (uintptr_t)condition);
    return wait_end_with_error(&wait, next_pthread_cond_clockwait()(condition, mutex, clock, time));
}

SCJ_EXPORT int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *time)
{
    struct wait wait = wait_begin(WAIT_COND, convert(CLOCK_REALTIME, time), (uintptr_t)condition);
    return condition_end_standard(&wait, next_cnd_timedwait()(condition, mutex, time));
}

SCJ_EXPORT int sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    struct wait wait = semaphore_begin(semaphore, convert(CLOCK_REALTIME, time));
    return semaphore_end(&wait, next_sem_timedwait()(semaphore, time));
}

SCJ_EXPORT int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time)
{
    struct wait wait = semaphore_begin(semaphore, convert(clock, time));
    return semaphore_end(&wait, next_sem_clockwait()(semaphore, clock, time));
}

SCJ_EXPORT int sigtimedwait(const sigset_t *signals, siginfo_t *info,
                            const struct timespec *timeout)
{
    siginfo_t own;
    info = info ? info : &own;
    struct wait wait = signal_begin(signals, instant_read(timeout));
    return signal_end(&wait, info, next_sigtimedwait()(signals, info, timeout));
}

SCJ_EXPORT ssize_t mq_timedreceive(mqd_t queue, char *message, size_t size, unsigned *priority,
                                   const struct timespec *time)
{
    struct wait wait = queue_begin_receive(queue, convert(CLOCK_REALTIME, time));
    return queue_end_receive(&wait, next_mq_timedreceive()(queue, message, size, priority, time));
}

SCJ_EXPORT int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority,
                            const struct timespec *time)
{
    struct wake wake = queue_begin_send(queue);
    return queue_end_send(wake, next_mq_timedsend()(queue, message, size, priority, time));
}
