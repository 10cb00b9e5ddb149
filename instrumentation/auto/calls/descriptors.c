/* The calls that make and close the descriptors that have a role. */
#include "auto/roles.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <fcntl.h>
#include <limits.h>
#include <mqueue.h>
#include <stdarg.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* What a program that was built with _FORTIFY_SOURCE may call instead. */
mqd_t __mq_open_2(const char *name, int flags);

DEFINE_NEXT(timerfd_create)
DEFINE_NEXT(signalfd)
DEFINE_NEXT(eventfd)
DEFINE_NEXT(pipe2)
DEFINE_NEXT(pipe)
DEFINE_NEXT(mq_open)
DEFINE_NEXT(__mq_open_2)
DEFINE_NEXT(mq_close)
DEFINE_NEXT(close)
DEFINE_NEXT(dup2)
DEFINE_NEXT(dup3)

static unsigned next_id(void)
{
    static atomic_uint count;
    return ++count << 1 | 1;
}

SCJ_EXPORT int timerfd_create(clockid_t clock, int flags)
{
    int fd = next_timerfd_create()(clock, flags);
    struct timer *timer =
        fd < 0 ? NULL : timers_add((struct timer_setup){.kind = TIMER_DESCRIPTOR, .clock = clock});
    role_assign(fd, timer ? (struct role){ROLE_TIMER, timers_index(timer)} : (struct role){0});
    return fd;
}

SCJ_EXPORT int signalfd(int fd, const sigset_t *signals, int flags)
{
    int result = next_signalfd()(fd, signals, flags);
    role_assign(result, (struct role){ROLE_SIGNALS, 0});
    return result;
}

SCJ_EXPORT int eventfd(unsigned count, int flags)
{
    int fd = next_eventfd()(count, flags);
    role_assign(fd, (struct role){ROLE_EVENTFD, next_id()});
    return fd;
}

static int note_pipe(const int ends[2], int result)
{
    struct role role = {ROLE_PIPE, next_id()};
    for (int i = 0; result == 0 && i < 2; i++)
        role_assign(ends[i], role);
    return result;
}

SCJ_EXPORT int pipe(int ends[2])
{
    return note_pipe(ends, next_pipe()(ends));
}

SCJ_EXPORT int pipe2(int ends[2], int flags)
{
    return note_pipe(ends, next_pipe2()(ends, flags));
}

/* Each thread may open the queue for itself. */
static mqd_t note_queue(mqd_t queue)
{
    struct stat64 file;
    if (queue >= 0 && fstat64(queue, &file) == 0)
        role_assign(queue, (struct role){ROLE_MQ, (unsigned)file.st_ino << 1 | 1});
    return queue;
}

SCJ_EXPORT mqd_t mq_open(const char *name, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    struct mq_attr *attributes = flags & O_CREAT ? va_arg(arguments, struct mq_attr *) : NULL;
    va_end(arguments);
    return note_queue(next_mq_open()(name, flags, mode, attributes));
}

SCJ_EXPORT mqd_t __mq_open_2(const char *name, int flags)
{
    return note_queue(next___mq_open_2()(name, flags));
}

SCJ_EXPORT int mq_close(mqd_t queue)
{
    roles_forget((unsigned)queue, (unsigned)queue);
    return next_mq_close()(queue);
}

SCJ_EXPORT int close(int fd)
{
    roles_forget((unsigned)fd, (unsigned)fd);
    return next_close()(fd);
}

static int forget_replaced(int fd, int result)
{
    if (result != fd)
        roles_forget((unsigned)result, (unsigned)result);
    return result;
}

SCJ_EXPORT int dup2(int fd, int copy)
{
    return forget_replaced(fd, next_dup2()(fd, copy));
}

SCJ_EXPORT int dup3(int fd, int copy, int flags)
{
    return forget_replaced(fd, next_dup3()(fd, copy, flags));
}

#if __GLIBC_PREREQ(2, 34)
DEFINE_NEXT(close_range)
DEFINE_NEXT(closefrom)

/* With a flag it closes nothing now, or nothing that the other threads have. */
SCJ_EXPORT int close_range(unsigned first, unsigned last, int flags)
{
    if (!flags)
        roles_forget(first, last);
    return next_close_range()(first, last, flags);
}

SCJ_EXPORT void closefrom(int first)
{
    roles_forget(first < 0 ? 0 : (unsigned)first, UINT_MAX);
    next_closefrom()(first);
}
#endif
