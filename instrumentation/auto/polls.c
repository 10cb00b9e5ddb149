/* An event loop waits for its timers before it reads them. That wait is no part of a job. */
#include "auto/libc.h"
#include "auto/thread.h"
#include "auto/timers.h"

#include <errno.h>

/* Some versions of glibc declare by mistake that poll only writes to its list. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

static void wait_for(int fd)
{
    if (timers_are_behind(fd)) {
        int saved = errno;
        thread_keep_time(thread_borrow());
        errno = saved;
    }
}

static void wait_for_list(const struct pollfd *fds, nfds_t count)
{
    for (nfds_t i = 0; fds && i < count; i++)
        wait_for(fds[i].fd);
}

static void wait_for_set(int count, const fd_set *readable)
{
    for (int fd = 0; readable && fd < count && fd < FD_SETSIZE; fd++)
        if (FD_ISSET(fd, readable))
            wait_for(fd);
}

SCJ_EXPORT int poll(struct pollfd *fds, nfds_t count, int timeout)
{
    wait_for_list(fds, count);
    return libc()->poll(fds, count, timeout);
}

SCJ_EXPORT int __poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t room)
{
    wait_for_list(fds, count <= room / sizeof *fds ? count : 0);
    return libc()->__poll_chk(fds, count, timeout, room);
}

SCJ_EXPORT int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                     const sigset_t *mask)
{
    wait_for_list(fds, count);
    return libc()->ppoll(fds, count, timeout, mask);
}

SCJ_EXPORT int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                           const sigset_t *mask, size_t room)
{
    wait_for_list(fds, count <= room / sizeof *fds ? count : 0);
    return libc()->__ppoll_chk(fds, count, timeout, mask, room);
}

SCJ_EXPORT int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                      struct timeval *timeout)
{
    wait_for_set(count, readable);
    return libc()->select(count, readable, writable, exceptional, timeout);
}

SCJ_EXPORT int pselect(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
                       const struct timespec *timeout, const sigset_t *mask)
{
    wait_for_set(count, readable);
    return libc()->pselect(count, readable, writable, exceptional, timeout, mask);
}

SCJ_EXPORT int epoll_ctl(int epoll_fd, int operation, int fd, struct epoll_event *event)
{
    int result = libc()->epoll_ctl(epoll_fd, operation, fd, event);
    if (result == 0 && operation == EPOLL_CTL_ADD)
        timers_join_set(epoll_fd, fd);
    return result;
}

SCJ_EXPORT int epoll_wait(int epoll_fd, struct epoll_event *events, int most, int timeout)
{
    wait_for(epoll_fd);
    return libc()->epoll_wait(epoll_fd, events, most, timeout);
}

SCJ_EXPORT int epoll_pwait(int epoll_fd, struct epoll_event *events, int most, int timeout,
                           const sigset_t *mask)
{
    wait_for(epoll_fd);
    return libc()->epoll_pwait(epoll_fd, events, most, timeout, mask);
}
