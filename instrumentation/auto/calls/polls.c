/*
 * A poll is a wait twice over. Its timeout may begin a job. And an event loop waits in it for its
 * timers, pipes and queues, so it ends their jobs; the read that follows begins the next.
 */
#include "auto/calls/adapters.h"
#include "auto/roles.h"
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

unsigned poll_roles_of_list(const struct pollfd *fds, nfds_t count)
{
    unsigned roles = 0;
    for (nfds_t i = 0; fds && i < count; i++)
        if (fds[i].events & (POLLIN | POLLRDNORM))
            roles |= roles_behind(fds[i].fd);
    return roles;
}

unsigned poll_roles_of_set(int count, const fd_set *readable)
{
    unsigned roles = 0;
    for (int fd = 0; readable && fd < count && fd < FD_SETSIZE; fd++)
        if (FD_ISSET(fd, readable))
            roles |= roles_behind(fd);
    return roles;
}

static void wait_for_roles(unsigned roles)
{
    struct thread *thread = thread_borrow();
    if (thread && roles & 1U << ROLE_TIMER) {
        thread->polls_for_timers = true;
        wait_keep_time(thread);
    }
    if (thread && roles & 1U << ROLE_SIGNALS)
        timers_end_job(thread, false);
    if (roles & 1U << ROLE_EVENTFD)
        wait_in_poll(WAIT_EVENTFD);
    if (roles & 1U << ROLE_PIPE)
        wait_in_poll(WAIT_PIPE);
    if (roles & 1U << ROLE_MQ)
        wait_in_poll(WAIT_MQ);
}

struct wait poll_begin(unsigned roles, int64_t timeout)
{
    int64_t due = timeout ? instant_after(timeout) : NO_INSTANT;
    if (roles)
        wait_for_roles(roles);
    return timeout ? wait_begin(WAIT_POLL, due, NO_KEY) : (struct wait){0};
}

/* A loop goes by the clock: its time may also have come when a descriptor or a signal wakes it. */
int poll_end(const struct wait *wait, int result)
{
    if (!wait->thread || wait->due == NO_INSTANT)
        return result;
    bool is_loop = wait->thread->ways[WAIT_POLL].timed.active;
    if (result == 0 || (is_loop && (result > 0 || errno == EINTR) && instant_now() >= wait->due))
        wait_end(wait, WAIT_TIMED_OUT, 0);
    return result;
}

/* The program has rounded the time that is left, one way or the other. */
static struct wait begin_in_milliseconds(unsigned roles, int timeout)
{
    struct wait wait = poll_begin(roles, timeout * NANOSECONDS_PER_MILLISECOND);
    wait.is_due_approximate = true;
    return wait;
}

SCJ_EXPORT int poll(struct pollfd *fds, nfds_t count, int timeout)
{
    struct wait wait = begin_in_milliseconds(poll_roles_of_list(fds, count), timeout);
    return poll_end(&wait, next_poll()(fds, count, timeout));
}

SCJ_EXPORT int __poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t room)
{
    struct wait wait = begin_in_milliseconds(
        poll_roles_of_list(fds, count <= room / sizeof *fds ? count : 0), timeout);
    return poll_end(&wait, next___poll_chk()(fds, count, timeout, room));
}

SCJ_EXPORT int epoll_ctl(int epoll_fd, int operation, int fd, struct epoll_event *event)
{
    int result = next_epoll_ctl()(epoll_fd, operation, fd, event);
    if (result == 0 && operation != EPOLL_CTL_DEL && event->events & (EPOLLIN | EPOLLRDNORM))
        roles_join_set(epoll_fd, fd);
    return result;
}

SCJ_EXPORT int epoll_wait(int epoll_fd, struct epoll_event *events, int most, int timeout)
{
    struct wait wait = begin_in_milliseconds(roles_behind(epoll_fd), timeout);
    return poll_end(&wait, next_epoll_wait()(epoll_fd, events, most, timeout));
}

SCJ_EXPORT int epoll_pwait(int epoll_fd, struct epoll_event *events, int most, int timeout,
                           const sigset_t *mask)
{
    struct wait wait = begin_in_milliseconds(roles_behind(epoll_fd), timeout);
    return poll_end(&wait, next_epoll_pwait()(epoll_fd, events, most, timeout, mask));
}
