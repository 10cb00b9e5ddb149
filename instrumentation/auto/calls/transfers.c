/* Reads and writes of the descriptors that have a role. Any other costs the program one load. */
#include "auto/calls/adapters.h"
#include "auto/roles.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* What a program that was built with _FORTIFY_SOURCE calls instead. */
ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room);

DEFINE_NEXT(read)
DEFINE_NEXT(__read_chk)
DEFINE_NEXT(write)
DEFINE_NEXT(mq_receive)
DEFINE_NEXT(mq_send)

static uint64_t read_counter(const void *buffer)
{
    uint64_t counter;
    memcpy(&counter, buffer, sizeof counter);
    return counter;
}

/* An event loop may read on until nothing is left, and only then do its work. */
static ssize_t read_timer(int fd, struct role role, void *buffer, size_t size)
{
    struct thread *thread = thread_borrow();
    bool waits = thread && (!thread->polls_for_timers || role_can_block(fd));
    if (waits)
        wait_keep_time(thread);
    ssize_t count = next_read()(fd, buffer, size);
    if (!thread || count != sizeof(uint64_t) || role_of(fd).kind != ROLE_TIMER ||
        role_of(fd).id != role.id)
        return count;
    if (!waits)
        timers_end_job(thread, false);
    timers_take_expiries(timers_borrow(role.id), read_counter(buffer));
    return count;
}

static ssize_t read_signals(int fd, void *buffer, size_t size)
{
    struct thread *thread = thread_borrow();
    if (thread && role_can_block(fd))
        timers_end_job(thread, false);
    ssize_t count = next_read()(fd, buffer, size);
    struct signalfd_siginfo info;
    if (count >= (ssize_t)sizeof info) {
        memcpy(&info, buffer, sizeof info);
        timers_take_signal((int)info.ssi_signo, info.ssi_code);
    }
    return count;
}

/* Without a thread, it is a wait that only takes. */
static struct wait begin_read(enum wait_kind kind, int fd, unsigned id, int64_t due)
{
    if (role_can_block(fd) && !wait_is_inside_wakeup(kind, id))
        return wait_begin(kind, due, id);
    return (struct wait){.kind = kind, .key = id};
}

static ssize_t read_eventfd(int fd, struct role role, void *buffer, size_t size)
{
    struct wait wait = begin_read(WAIT_EVENTFD, fd, role.id, NO_INSTANT);
    ssize_t count = next_read()(fd, buffer, size);
    wait_end(&wait, count > 0 ? WAIT_WOKEN : WAIT_FAILED, count > 0 ? read_counter(buffer) : 0);
    return count;
}

static ssize_t read_pipe(int fd, struct role role, void *buffer, size_t size)
{
    struct wait wait = begin_read(WAIT_PIPE, fd, role.id, NO_INSTANT);
    int saved = errno, bytes;
    if (wait_has_backlog(&wait) && ioctl(fd, FIONREAD, &bytes) == 0)
        source_limit_backlog(wait.source, (uint64_t)bytes);
    errno = saved;
    ssize_t count = next_read()(fd, buffer, size);
    wait_end(&wait, count > 0 ? WAIT_WOKEN : WAIT_FAILED, (uint64_t)count);
    return count;
}

SCJ_EXPORT ssize_t read(int fd, void *buffer, size_t size)
{
    struct role role = role_of(fd);
    switch (role.kind) {
    case ROLE_TIMER:
        return read_timer(fd, role, buffer, size);
    case ROLE_SIGNALS:
        return read_signals(fd, buffer, size);
    case ROLE_EVENTFD:
        /* A shorter read fails; or the number is another file's, after a close that we missed. */
        return size < sizeof(eventfd_t) ? next_read()(fd, buffer, size)
                                        : read_eventfd(fd, role, buffer, size);
    case ROLE_PIPE:
        return read_pipe(fd, role, buffer, size);
    default:
        return next_read()(fd, buffer, size);
    }
}

SCJ_EXPORT ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room)
{
    return size <= room ? read(fd, buffer, size) : next___read_chk()(fd, buffer, size, room);
}

SCJ_EXPORT ssize_t write(int fd, const void *buffer, size_t size)
{
    struct role role = role_of(fd);
    bool is_eventfd = role.kind == ROLE_EVENTFD && buffer && size >= sizeof(eventfd_t);
    if (!is_eventfd && role.kind != ROLE_PIPE)
        return next_write()(fd, buffer, size);
    /* Units are only counted, and no program makes as many wake-ups as that. */
    uint64_t units = is_eventfd ? read_counter(buffer) : size;
    units = units < UINT32_MAX ? units : UINT32_MAX;
    struct wake wake = wait_wake(is_eventfd ? WAIT_EVENTFD : WAIT_PIPE, role.id, units, EVERY_BIT);
    ssize_t count = next_write()(fd, buffer, size);
    wait_undo_wake(wake, count < 0 ? 0 : is_eventfd ? units : (uint64_t)count);
    return count;
}

SCJ_EXPORT int eventfd_read(int fd, eventfd_t *value)
{
    return read(fd, value, sizeof *value) == sizeof *value ? 0 : -1;
}

SCJ_EXPORT int eventfd_write(int fd, eventfd_t value)
{
    return write(fd, &value, sizeof value) == sizeof value ? 0 : -1;
}

struct wait queue_begin_receive(mqd_t queue, int64_t due)
{
    struct role role = role_of(queue);
    if (role.kind != ROLE_MQ)
        return (struct wait){0};
    struct wait wait = begin_read(WAIT_MQ, queue, role.id, due);
    struct mq_attr attributes;
    int saved = errno;
    if (wait_has_backlog(&wait) && mq_getattr(queue, &attributes) == 0)
        source_limit_backlog(wait.source, (uint64_t)attributes.mq_curmsgs);
    errno = saved;
    return wait;
}

ssize_t queue_end_receive(const struct wait *wait, ssize_t result)
{
    wait_end_with_error(wait, result < 0 ? errno : 0);
    return result;
}

struct wake queue_begin_send(mqd_t queue)
{
    struct role role = role_of(queue);
    return role.kind == ROLE_MQ ? wait_wake(WAIT_MQ, role.id, 1, EVERY_BIT) : (struct wake){0};
}

int queue_end_send(struct wake wake, int result)
{
    wait_undo_wake(wake, result == 0);
    return result;
}

SCJ_EXPORT ssize_t mq_receive(mqd_t queue, char *message, size_t size, unsigned *priority)
{
    struct wait wait = queue_begin_receive(queue, NO_INSTANT);
    return queue_end_receive(&wait, next_mq_receive()(queue, message, size, priority));
}

SCJ_EXPORT int mq_send(mqd_t queue, const char *message, size_t size, unsigned priority)
{
    struct wake wake = queue_begin_send(queue);
    return queue_end_send(wake, next_mq_send()(queue, message, size, priority));
}
