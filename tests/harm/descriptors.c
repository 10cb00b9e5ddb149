#include "habits.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <stddef.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum {
    FILES = 8,
    BEYOND_THE_TRACERS = 2048
};

/* A change of ID wakes every thread, and so makes LTTng's use their descriptors. */
static void go_on_with_new_files(void)
{
    int files[FILES];
    for (int i = 0; i < FILES; i++)
        SHOW(files[i] = open("/dev/null", O_WRONLY));
    SHOW(setgid(getgid()));
    loop();
    loop_in_child();
    for (int i = 0; i < FILES; i++)
        SHOW(close(files[i]));
}

static void close_from(void)
{
    SHOW(dup2(STDOUT_FILENO, 100));
    closefrom(3);
    SHOW(fcntl(100, F_GETFD));
    go_on_with_new_files();
}

static void close_ranges(void)
{
    SHOW(close_range(9, 3, 0));
    SHOW(close_range(3, ~0U, -1));
    SHOW(close_range(3, ~0U, CLOSE_RANGE_CLOEXEC));
    SHOW(close_range(3, ~0U, 0));
    go_on_with_new_files();
}

static void close_by_syscall(void)
{
    int closed = 0;
    for (int fd = 3; fd < BEYOND_THE_TRACERS; fd++)
        closed += syscall(SYS_close, fd) == 0;
    SHOW(closed);
    SHOW(syscall(SYS_close_range, 3, ~0U, 0));
    go_on_with_new_files();
}

static void close_each(void)
{
    int closed = 0;
    for (int fd = 3; fd < BEYOND_THE_TRACERS; fd++)
        closed += close(fd) == 0;
    SHOW(closed);
    SHOW(close(STDIN_FILENO));
    go_on_with_new_files();
}

/* As a shell's redirections and socket activation do. */
static void take_low_numbers(void)
{
    for (int fd = 3; fd < 20; fd++)
        SHOW(dup2(STDOUT_FILENO, fd));
    go_on_with_new_files();
    SHOW(write(4, "four\n", 5));
}

/* Any other system call, as for a lock or a signal mask, kills it. */
static void close_at_no_cost(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_close, 2, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
    int fd = open("/dev/null", O_RDONLY);
    loop();
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
        _exit(1);
    _exit(close(fd));
}

static void make_mistakes(void)
{
    const struct timespec invalid = {0, -1};
    const struct itimerspec *volatile none = NULL;
    struct epoll_event event;
    int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    char bytes[8];
    SHOW(timerfd_create(-1, 0));
    SHOW(timerfd_settime(timer, 0, none, NULL));
    SHOW(timerfd_settime(timer, 0, &(struct itimerspec){invalid, {1, 0}}, NULL));
    SHOW(timerfd_settime(timer, -1, &(struct itimerspec){{1, 0}, {1, 0}}, NULL));
    SHOW(read(timer, bytes, sizeof bytes));
    SHOW(read(timer, bytes, 1));
    SHOW(nanosleep(&invalid, NULL));
    SHOW(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &invalid, NULL));
    SHOW(ppoll(&(struct pollfd){timer, POLLIN, 0}, 1, &invalid, NULL));
    SHOW(epoll_pwait2(timer, &event, 1, NULL, NULL));
    SHOW(dup2(-1, timer));
    errno = EDOM;
    close(timer);
    SHOW(errno);
    SHOW(close(timer));
    loop();
}

const struct habit descriptor_habits[] = {
    {"closefrom", close_from},           {"close_range", close_ranges},
    {"close_syscall", close_by_syscall}, {"close_each", close_each},
    {"dup2", take_low_numbers},          {"close_cost", close_at_no_cost},
    {"mistakes", make_mistakes},         {0},
};
