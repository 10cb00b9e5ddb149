#include "auto/polls.h"

#include "auto/thread.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <sys/epoll.h>

/* What a program that was built with _FORTIFY_SOURCE calls instead. */
int __poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t room);

DEFINE_NEXT(poll)
DEFINE_NEXT(__poll_chk)
DEFINE_NEXT(epoll_ctl)
DEFINE_NEXT(epoll_wait)
DEFINE_NEXT(epoll_pwait)

void polls_wait_for(int fd)
{
    if (timers_are_behind(fd)) {
        int saved = errno;
        thread_keep_time(thread_borrow());
        errno = saved;
    }
}

void polls_wait_for_list(const struct pollfd *fds, nfds_t count)
{
    for (nfds_t i = 0; fds && i < count; i++)
        polls_wait_for(fds[i].fd);
}

void polls_wait_for_set(int count, const fd_set *readable)
{
    for (int fd = 0; readable && fd < count && fd < FD_SETSIZE; fd++)
        if (FD_ISSET(fd, readable))
            polls_wait_for(fd);
}

SCJ_EXPORT int poll(struct pollfd *fds, nfds_t count, int timeout)
{
    polls_wait_for_list(fds, count);
    return next_poll()(fds, count, timeout);
}

SCJ_EXPORT int __poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t room)
{
    polls_wait_for_list(fds, count <= room / sizeof *fds ? count : 0);
    return next___poll_chk()(fds, count, timeout, room);
}

SCJ_EXPORT int epoll_ctl(int epoll_fd, int operation, int fd, struct epoll_event *event)
{
    int result = next_epoll_ctl()(epoll_fd, operation, fd, event);
    if (result == 0 && operation == EPOLL_CTL_ADD)
        timers_join_set(epoll_fd, fd);
    return result;
}

SCJ_EXPORT int epoll_wait(int epoll_fd, struct epoll_event *events, int most, int timeout)
{
    polls_wait_for(epoll_fd);
    return next_epoll_wait()(epoll_fd, events, most, timeout);
}

SCJ_EXPORT int epoll_pwait(int epoll_fd, struct epoll_event *events, int most, int timeout,
                           const sigset_t *mask)
{
    polls_wait_for(epoll_fd);
    return next_epoll_pwait()(epoll_fd, events, most, timeout, mask);
}
