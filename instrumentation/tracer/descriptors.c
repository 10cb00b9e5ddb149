/*
 * A descriptor is LTTng's while it is listed here and is still the file that LTTng opened. The
 * program can take one away only past the C library, or with dup2. LTTng aborts if it then fails to
 * close it, so a placeholder is put in where it is closed, and left alone where it is reused.
 *
 * The list is written under LTTng's lock and read without one, so closing any other descriptor
 * costs the program one load.
 */
#include "tracer/descriptors.h"

#include "tracer/next.h"
#include "tracer/warning.h"

#include <fcntl.h>
#include <pthread.h>
#include <scj/probe.h>
#include <stdarg.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    MAX_DESCRIPTORS = 4096,
    SOCKETS_AND_CHANNELS = 16,
    DESCRIPTORS_PER_CPU = 4,
    SYSCALL_ARGUMENTS = 6
};

static _Atomic uint32_t identities[MAX_DESCRIPTORS]; /* 0 where it is not listed */
static atomic_int highest_listed = -1;
static _Atomic pthread_t lock_holder;
static unsigned lock_depth;

DEFINE_NEXT(close)
DEFINE_NEXT(syscall)

uint32_t descriptor_identity(int fd)
{
    struct stat64 file;
    int saved = errno;
    bool is_open = fstat64(fd, &file) == 0;
    errno = saved;
    return is_open ? (uint32_t)(file.st_ino + (file.st_dev << 20)) << 1 | 1 : 0;
}

static bool is_listed(int fd)
{
    return fd >= 0 && fd < MAX_DESCRIPTORS && identities[fd];
}

static bool is_tracers(int fd)
{
    return is_listed(fd) && identities[fd] == descriptor_identity(fd);
}

static bool is_tracer_calling(void)
{
    return pthread_equal(lock_holder, pthread_self());
}

void descriptors_prepare(void)
{
    next_close();
    next_syscall();
}

static void put_placeholder(int fd)
{
    int placeholder = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (placeholder < 0 || placeholder == fd)
        return;
    /* Unlike dup2, this cannot replace what another thread has opened meanwhile. */
    int copy = fcntl(placeholder, F_DUPFD_CLOEXEC, fd);
    close(placeholder);
    if (copy == fd)
        descriptors_add(fd);
    else if (copy >= 0)
        close(copy);
}

void descriptors_enter(void)
{
    static bool warned;
    if (lock_depth++)
        return;
    lock_holder = pthread_self();
    for (int fd = 0; fd <= highest_listed; fd++) {
        if (!is_listed(fd) || fcntl(fd, F_GETFD) >= 0)
            continue;
        put_placeholder(fd);
        if (!warned)
            tracer_warn("it has closed LTTng's descriptors, so events may be missing");
        warned = true;
    }
}

void descriptors_leave(void)
{
    if (!--lock_depth)
        lock_holder = 0;
}

/* Beyond those that select() can take, or else at the top of what the limit allows. */
static int first_high_number(void)
{
    static long wanted;
    struct rlimit limit;
    if (!wanted)
        wanted = SOCKETS_AND_CHANNELS + DESCRIPTORS_PER_CPU * sysconf(_SC_NPROCESSORS_CONF);
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= (rlim_t)(FD_SETSIZE + wanted))
        return FD_SETSIZE;
    long most = (long)limit.rlim_cur;
    return (int)(most - (wanted < most / 2 ? wanted : most / 2));
}

int descriptors_move(int fd)
{
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, first_high_number());
    if (moved < 0)
        return fd;
    close(fd);
    return moved;
}

void descriptors_add(int fd)
{
    if (fd < 0 || fd >= MAX_DESCRIPTORS)
        return;
    identities[fd] = descriptor_identity(fd);
    if (fd > highest_listed)
        highest_listed = fd;
}

void descriptors_remove(int fd)
{
    if (is_listed(fd))
        identities[fd] = 0;
}

static int refuse(void)
{
    errno = EBADF;
    return -1;
}

SCJ_EXPORT int close(int fd)
{
    if (!is_listed(fd) || is_tracers(fd) == is_tracer_calling())
        return next_close()(fd);
    return is_tracer_calling() ? 0 : refuse();
}

#if __GLIBC_PREREQ(2, 34)
DEFINE_NEXT(close_range)
DEFINE_NEXT(closefrom)

SCJ_EXPORT int close_range(unsigned first, unsigned last, int flags)
{
    for (unsigned fd = first; fd <= last && fd < (unsigned)(highest_listed + 1); fd++) {
        if (!is_tracers((int)fd))
            continue;
        if (first < fd && next_close_range()(first, fd - 1, flags) != 0)
            return -1;
        if (fd == last)
            return 0;
        first = fd + 1;
    }
    return next_close_range()(first, last, flags);
}

SCJ_EXPORT void closefrom(int first)
{
    int saved = errno, highest = highest_listed;
    first = first < 0 ? 0 : first;
    /* A kernel before 5.9 closes no ranges. */
    if (first <= highest && close_range((unsigned)first, (unsigned)highest, 0) != 0)
        for (int fd = first; fd <= highest; fd++)
            close(fd);
    errno = saved;
    next_closefrom()(first > highest ? first : highest + 1);
}
#endif

/* Many programs close a range in this way, since the C library's function for it is recent. */
SCJ_EXPORT RUNS_EARLY long syscall(long number, ...)
{
    long words[SYSCALL_ARGUMENTS];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < SYSCALL_ARGUMENTS; i++)
        words[i] = va_arg(arguments, long);
    va_end(arguments);
    if (number == SYS_close && is_tracers((int)words[0]))
        return refuse();
#if __GLIBC_PREREQ(2, 34)
    if (number == SYS_close_range)
        return close_range((unsigned)words[0], (unsigned)words[1], (int)words[2]);
#endif
    return next_syscall()(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}
