/*
 * The preload shim stands in for the C library's functions below, marks the jobs that they begin
 * and end, and passes each call on. Its state is static, since its callers hand it none.
 */
#ifndef AUTO_LIBC_H
#define AUTO_LIBC_H

#include <poll.h>
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/select.h>
#include <sys/timerfd.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

/* What a program that was built with _FORTIFY_SOURCE calls instead. */
ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room);
int __poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t room);
int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                const sigset_t *mask, size_t room);

/* clang-format off */
#define WRAPPED_FUNCTIONS(X) \
    X(pthread_create) X(thrd_create) X(pthread_setname_np) X(prctl) \
    X(clock_nanosleep) X(nanosleep) X(usleep) X(sleep) X(thrd_sleep) \
    X(timerfd_create) X(timerfd_settime) X(read) X(__read_chk) X(close) \
    X(poll) X(__poll_chk) X(ppoll) X(__ppoll_chk) X(select) X(pselect) \
    X(epoll_ctl) X(epoll_wait) X(epoll_pwait)
/* clang-format on */

struct libc {
#define FIELD(name) __typeof__(name) *name;
    WRAPPED_FUNCTIONS(FIELD)
#undef FIELD
};

/* The next definition of each. It serves before the shim's constructors have run, too. */
const struct libc *libc(void);

#endif
