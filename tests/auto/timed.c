/* timed MODE: a loop of 12 jobs, 20 ms apart, in each of the ways to wait for a time. */
#include "modes.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <threads.h>
#include <unistd.h>

#define FOR_EACH_INSTANT(due, clock)                                                               \
    for (int64_t due = now_on(clock) + PERIOD, last = due + (int64_t)(JOBS - 1) * PERIOD;          \
         due <= last; due += PERIOD)

enum {
    JOBS = 12,
    PERIOD = 20 * MILLISECOND
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static struct timespec *at(int64_t nanoseconds)
{
    static struct timespec time;
    time = timespec_of(nanoseconds);
    return &time;
}

/* Never 0, so that a stall takes no wait away. */
static int64_t left_until(int64_t due)
{
    int64_t left = due - now_on(CLOCK_MONOTONIC);
    return left > 1000 ? left : 1000;
}

static int milliseconds_until(int64_t due)
{
    return (int)((left_until(due) + MILLISECOND - 1) / MILLISECOND);
}

static void sleep_towards(void)
{
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        REQUIRE(nanosleep(at(left_until(due)), NULL) == 0);
}

static void wait_on_condition(clockid_t clock)
{
    pthread_cond_t condition;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, clock);
    pthread_cond_init(&condition, &attributes);
    pthread_mutex_lock(&mutex);
    FOR_EACH_INSTANT (due, clock)
        REQUIRE(pthread_cond_timedwait(&condition, &mutex, at(due)) == ETIMEDOUT);
}

static void cond_realtime(void)
{
    wait_on_condition(CLOCK_REALTIME);
}

static void cond_monotonic(void)
{
    wait_on_condition(CLOCK_MONOTONIC);
}

static void cond_clock(void)
{
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    pthread_mutex_lock(&mutex);
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        REQUIRE(pthread_cond_clockwait(&condition, &mutex, CLOCK_MONOTONIC, at(due)) == ETIMEDOUT);
}

static void cond_standard(void)
{
    cnd_t condition;
    mtx_t lock;
    REQUIRE(cnd_init(&condition) == thrd_success && mtx_init(&lock, mtx_plain) == thrd_success);
    mtx_lock(&lock);
    FOR_EACH_INSTANT (due, CLOCK_REALTIME)
        REQUIRE(cnd_timedwait(&condition, &lock, at(due)) == thrd_timedout);
}

static void sem_realtime(void)
{
    sem_t semaphore;
    sem_init(&semaphore, 0, 0);
    FOR_EACH_INSTANT (due, CLOCK_REALTIME)
        REQUIRE(sem_timedwait(&semaphore, at(due)) == -1 && errno == ETIMEDOUT);
}

static void sem_clock(void)
{
    sem_t semaphore;
    sem_init(&semaphore, 0, 0);
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        REQUIRE(sem_clockwait(&semaphore, CLOCK_MONOTONIC, at(due)) == -1 && errno == ETIMEDOUT);
}

/* The system call has the old width of time, whatever the program's is. */
static void time_out_on_futex(int operation, int64_t time)
{
    static uint32_t word;
    long timeout[] = {(long)(time / SECOND), (long)(time % SECOND)};
    REQUIRE(syscall(SYS_futex, &word, operation, 0, timeout, NULL, FUTEX_BITSET_MATCH_ANY) == -1 &&
            errno == ETIMEDOUT);
}

static void futex_relative(void)
{
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        time_out_on_futex(FUTEX_WAIT_PRIVATE, left_until(due));
}

static void futex_absolute(void)
{
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        time_out_on_futex(FUTEX_WAIT_BITSET_PRIVATE, due);
}

static sigset_t block(int signal)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    pthread_sigmask(SIG_BLOCK, &only, NULL);
    return only;
}

static void signal_timeout(void)
{
    sigset_t signals = block(SIGUSR1);
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC)
        REQUIRE(sigtimedwait(&signals, NULL, at(left_until(due))) == -1 && errno == EAGAIN);
}

static void queue_timeout(void)
{
    char name[32], message;
    snprintf(name, sizeof name, "/scjmon-test-%d", getpid());
    mqd_t queue = mq_open(name, O_RDWR | O_CREAT, 0600, &(struct mq_attr){0, 1, 1, 0, {0}});
    REQUIRE(queue >= 0 && mq_unlink(name) == 0);
    FOR_EACH_INSTANT (due, CLOCK_REALTIME)
        REQUIRE(mq_timedreceive(queue, &message, 1, NULL, at(due)) == -1 && errno == ETIMEDOUT);
}

static void polls_in_milliseconds(void)
{
    int set = epoll_create1(0), job = 0;
    struct epoll_event event;
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC) {
        int timeout = milliseconds_until(due), way = job++ % 3;
        REQUIRE((way == 0   ? poll(NULL, 0, timeout)
                 : way == 1 ? epoll_wait(set, &event, 1, timeout)
                            : epoll_pwait(set, &event, 1, timeout, NULL)) == 0);
        REQUIRE(poll(NULL, 0, 0) == 0);
    }
}

static void fine_polls(void)
{
    int job = 0;
    FOR_EACH_INSTANT (due, CLOCK_MONOTONIC) {
        int64_t left = left_until(due), way = job++ % 3;
        struct timeval rough = {0, (suseconds_t)(left / 1000)};
        REQUIRE((way == 0   ? ppoll(NULL, 0, at(left), NULL)
                 : way == 1 ? select(0, NULL, NULL, NULL, &rough)
                            : pselect(0, NULL, NULL, NULL, at(left), NULL)) == 0);
    }
}

static timer_t start_timer(clockid_t clock, struct sigevent *event)
{
    timer_t timer;
    struct itimerspec setting = {timespec_of(PERIOD), timespec_of(PERIOD)};
    REQUIRE(timer_create(clock, event, &timer) == 0 &&
            timer_settime(timer, 0, &setting, NULL) == 0);
    return timer;
}

/* The same signal from anybody else is no expiry. */
static void timer_sigwait(void)
{
    sigset_t signals = block(SIGRTMIN);
    int signal = 0;
    timer_t timer = start_timer(
        CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN});
    kill(getpid(), SIGRTMIN);
    for (int job = 0; job < 1 + JOBS; job++)
        REQUIRE(sigwait(&signals, &signal) == 0 && signal == SIGRTMIN);
    timer_delete(timer);
}

static void timer_signalfd(void)
{
    sigset_t signals = block(SIGALRM);
    int fd = signalfd(-1, &signals, 0);
    timer_t timer = start_timer(CLOCK_REALTIME, NULL);
    for (int job = 0; job < JOBS; job++) {
        struct signalfd_siginfo info;
        REQUIRE(read(fd, &info, sizeof info) == sizeof info);
    }
    timer_delete(timer);
}

static timer_t notifier;
static pthread_barrier_t finished;

static void count_notification(union sigval value)
{
    if (++*(atomic_int *)value.sival_ptr != JOBS)
        return;
    timer_delete(notifier);
    pthread_barrier_wait(&finished);
}

static void timer_thread(void)
{
    static atomic_int count;
    pthread_barrier_init(&finished, NULL, 2);
    notifier =
        start_timer(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_THREAD,
                                                        .sigev_notify_function = count_notification,
                                                        .sigev_value.sival_ptr = &count});
    pthread_barrier_wait(&finished);
}

static void ignore(int signal)
{
    (void)signal;
}

static void itimer_sigsuspend(void)
{
    sigset_t none;
    sigemptyset(&none);
    block(SIGALRM);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, PERIOD / 1000}, {0, PERIOD / 1000}}, NULL);
    for (int job = 0; job < JOBS; job++)
        REQUIRE(sigsuspend(&none) == -1 && errno == EINTR);
}

static void loop_with_pause(int64_t third_job)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    ualarm(PERIOD / 1000, PERIOD / 1000);
    for (int job = 1; job <= JOBS; job++) {
        REQUIRE(pause() == -1 && errno == EINTR);
        for (int64_t end = now_on(CLOCK_MONOTONIC) + third_job;
             job == 3 && now_on(CLOCK_MONOTONIC) < end;)
            continue;
    }
}

static void itimer_pause(void)
{
    loop_with_pause(0);
}

static void pause_with_overrun(void)
{
    loop_with_pause((int64_t)PERIOD * 21 / 2);
}

static sem_t ticks;

static void post_tick(int signal)
{
    (void)signal;
    sem_post(&ticks);
}

static void handler_posts(void)
{
    sem_init(&ticks, 0, 0);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = post_tick}, NULL);
    ualarm(PERIOD / 1000, PERIOD / 1000);
    for (int job = 0; job < JOBS; job++)
        while (sem_wait(&ticks) != 0)
            REQUIRE(errno == EINTR);
}

static void yield(void)
{
    for (int job = 0; job < JOBS; job++)
        REQUIRE(sched_yield() == 0);
}

int main(int argc, char **argv)
{
    /* clang-format off */
#define MODE(name) {#name, name}
    static const struct mode MODES[] = {
        MODE(sleep_towards), MODE(cond_realtime), MODE(cond_monotonic), MODE(cond_clock),
        MODE(cond_standard), MODE(sem_realtime), MODE(sem_clock), MODE(futex_relative),
        MODE(futex_absolute), MODE(signal_timeout), MODE(queue_timeout), MODE(fine_polls),
        MODE(polls_in_milliseconds), MODE(timer_sigwait), MODE(timer_signalfd), MODE(timer_thread),
        MODE(itimer_sigsuspend), MODE(itimer_pause), MODE(pause_with_overrun), MODE(yield),
        MODE(handler_posts)};
    /* clang-format on */
    return RUN_MODE(MODES, argc, argv);
}
