/* plain MODE: periodic loops of the usual kinds, without probes. Fails if a call misbehaves. */
#include "modes.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/select.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

enum {
    JOBS = 5,
    WAYS_TO_POLL = 7,
    PERIOD = 4 * MILLISECOND,
    LONG_PERIOD = 300 * MILLISECOND
};

/* Each job has a relative sleep inside it. Returns how often a signal cut a sleep short. */
static int loop_on(clockid_t clock)
{
    int interruptions = 0;
    struct timespec next;
    clock_gettime(clock, &next);
    for (int job = 0; job < JOBS; job++) {
        next.tv_nsec += PERIOD;
        next.tv_sec += next.tv_nsec / 1000000000;
        next.tv_nsec %= 1000000000;
        errno = EDOM;
        while (clock_nanosleep(clock, TIMER_ABSTIME, &next, NULL) == EINTR)
            interruptions++;
        REQUIRE(errno == EDOM);
        usleep(100);
    }
    return interruptions;
}

static void run_thread(void *(*routine)(void *))
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, routine, NULL) == 0);
    pthread_join(thread, NULL);
}

static void *nameless(void *unused)
{
    loop_on(CLOCK_REALTIME);
    return unused;
}

static pthread_barrier_t named;

static void *named_by_creator(void *unused)
{
    pthread_barrier_wait(&named);
    return nameless(unused);
}

static void *self_named(void *unused)
{
    pthread_setname_np(pthread_self(), "servo loop");
    run_thread(nameless);
    loop_on(CLOCK_BOOTTIME);
    return unused;
}

static int standard(void *unused)
{
    (void)unused;
    prctl(PR_SET_NAME, "7th");
    return loop_on(CLOCK_MONOTONIC);
}

static void use_threads(void)
{
    pthread_t first, second;
    thrd_t third;
    pthread_barrier_init(&named, NULL, 2);
    REQUIRE(pthread_create(&first, NULL, named_by_creator, NULL) == 0);
    REQUIRE(pthread_setname_np(first, "sensor") == 0);
    pthread_barrier_wait(&named);
    REQUIRE(pthread_create(&second, NULL, self_named, NULL) == 0);
    REQUIRE(thrd_create(&third, standard, NULL) == thrd_success);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    thrd_join(third, NULL);
    if (fork() == 0) {
        loop_on(CLOCK_MONOTONIC);
        _exit(0);
    }
    int status;
    REQUIRE(wait(&status) > 0 && status == 0);
    loop_on(CLOCK_MONOTONIC);
}

static void ignore(int number)
{
    (void)number;
}

static void use_signals(void)
{
    struct timespec invalid = {.tv_nsec = -1};
    REQUIRE(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &invalid, NULL) == EINVAL);
    REQUIRE(nanosleep(&invalid, NULL) == -1 && errno == EINVAL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    printf("%d interruptions\n", loop_on(CLOCK_MONOTONIC));
}

static void use_relative_sleeps(void)
{
    struct timespec pause = {.tv_nsec = PERIOD};
    nanosleep(&pause, NULL);
    clock_nanosleep(CLOCK_MONOTONIC, 0, &pause, NULL);
    clock_nanosleep(CLOCK_REALTIME, 0, &pause, NULL);
    thrd_sleep(&pause, NULL);
    usleep(PERIOD / 1000);
    usleep(0);
}

static void set_timer(int fd, long first, long interval)
{
    REQUIRE(timerfd_settime(fd, 0, &(struct itimerspec){{0, interval}, {0, first}}, NULL) == 0);
}

static void read_timer(int fd)
{
    uint64_t expiries;
    /* A size that the compiler cannot see makes the call a fortified one. */
    volatile size_t size = sizeof expiries;
    REQUIRE(read(fd, &expiries, size) == sizeof expiries);
}

static void use_timers(void)
{
    int periodic = timerfd_create(CLOCK_MONOTONIC, 0), once = timerfd_create(CLOCK_REALTIME, 0);
    set_timer(periodic, PERIOD, PERIOD);
    for (int job = 0; job < JOBS; job++)
        read_timer(periodic);
    set_timer(periodic, 0, 0);
    for (int job = 0; job < JOBS; job++) {
        set_timer(once, PERIOD, 0);
        read_timer(once);
    }
    /* A descriptor that is used again is no timer. */
    int ends[2];
    close(periodic);
    REQUIRE(pipe(ends) == 0 && ends[0] == periodic && write(ends[1], "\1\0\0\0\0\0\0", 8) == 8);
    read_timer(ends[0]);
}

/* Waits in each of the usual ways, so long that a wait counted into a job would show. */
static void use_event_loop(void)
{
    int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK), set = epoll_create1(0);
    struct epoll_event event = {.events = EPOLLIN};
    struct pollfd one = {.fd = timer, .events = POLLIN};
    REQUIRE(epoll_ctl(set, EPOLL_CTL_ADD, timer, &event) == 0);
    set_timer(timer, MILLISECOND, LONG_PERIOD);
    for (int job = 0; job < 1 + WAYS_TO_POLL; job++) {
        fd_set readable;
        FD_ZERO(&readable);
        FD_SET(timer, &readable);
        volatile nfds_t unknown_count = 1;
        int way = job % WAYS_TO_POLL;
        REQUIRE((way == 0   ? ppoll(&one, unknown_count, NULL, NULL)
                 : way == 1 ? poll(&one, unknown_count, -1)
                 : way == 2 ? epoll_wait(set, &event, 1, -1)
                 : way == 3 ? epoll_pwait(set, &event, 1, -1, NULL)
                 : way == 4 ? epoll_pwait2(set, &event, 1, NULL, NULL)
                 : way == 5 ? pselect(timer + 1, &readable, NULL, NULL, NULL, NULL)
                            : select(timer + 1, &readable, NULL, NULL, NULL)) == 1);
        read_timer(timer);
    }
}

/* It reads until nothing is left, and only then works. */
static void drain_timer(void)
{
    int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    set_timer(timer, MILLISECOND, LONG_PERIOD);
    REQUIRE(poll(&(struct pollfd){.fd = timer, .events = POLLIN}, 1, -1) == 1);
    for (uint64_t expiries; read(timer, &expiries, sizeof expiries) > 0;)
        continue;
    usleep(1);
}

static pthread_barrier_t halfway;

static void *loop_twice(void *unused)
{
    loop_on(CLOCK_MONOTONIC);
    pthread_barrier_wait(&halfway);
    pthread_barrier_wait(&halfway);
    loop_on(CLOCK_MONOTONIC);
    return unused;
}

static void name_thread_late(void)
{
    pthread_t thread;
    pthread_barrier_init(&halfway, NULL, 2);
    REQUIRE(pthread_create(&thread, NULL, loop_twice, NULL) == 0);
    pthread_barrier_wait(&halfway);
    REQUIRE(pthread_setname_np(thread, "imu") == 0);
    pthread_barrier_wait(&halfway);
    pthread_join(thread, NULL);
}

/* Each way of closing a timer ends its handler. Nothing else does, since it leaves by _exit. */
static void close_timers(void)
{
    for (int way = 0; way < 4; way++) {
        int timer = timerfd_create(CLOCK_MONOTONIC, 0);
        set_timer(timer, PERIOD, PERIOD);
        read_timer(timer);
        if (way == 0)
            closefrom(timer);
        else
            REQUIRE((way == 1   ? close_range((unsigned)timer, (unsigned)timer, 0)
                     : way == 2 ? dup2(STDIN_FILENO, timer)
                                : dup3(STDIN_FILENO, timer, 0)) >= 0);
    }
    _exit(0);
}

/* Tells the main thread from inside its first job, and stays there. */
static void *stay_in_job(void *pipe_end)
{
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){0, 1}, NULL);
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    set_timer(timer, PERIOD, PERIOD);
    read_timer(timer);
    REQUIRE(write(*(int *)pipe_end, "", 1) == 1);
    pause();
    return NULL;
}

static void exit_during_jobs(void)
{
    static int ends[2];
    pthread_t thread;
    char byte;
    REQUIRE(pipe(ends) == 0 && pthread_create(&thread, NULL, stay_in_job, &ends[1]) == 0);
    REQUIRE(read(ends[0], &byte, 1) == 1);
}

static void exec_during_jobs(void)
{
    exit_during_jobs();
    execlp("true", "true", (char *)NULL);
    abort();
}

int main(int argc, char **argv)
{
    static const struct mode MODES[] = {
        {"threads", use_threads},          {"signals", use_signals}, {"timers", use_timers},
        {"relative", use_relative_sleeps}, {"loop", use_event_loop}, {"exit", exit_during_jobs},
        {"exec", exec_during_jobs},        {"close", close_timers},  {"drain", drain_timer},
        {"late_name", name_thread_late}};
    return RUN_MODE(MODES, argc, argv);
}
