/*
 * woken CHANNEL PATTERN: the main thread wakes consumers through a channel of that kind. Fails if a
 * call misbehaves.
 */
#include "modes.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>

enum {
    JOBS = 6,
    GAP = 50 * MILLISECOND,
    POOL = 3,
    BUSY_ROUNDS = 1000000
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static mtx_t standard_mutex;
static cnd_t standard_condition;
static atomic_int pending;
static sem_t semaphore;
static int ends[2], counter, set;
static mqd_t queue_ends[2];
static pthread_t consumer;
static sigset_t signals;

static void cond_send(void)
{
    pthread_mutex_lock(&mutex);
    pending++;
    pthread_mutex_unlock(&mutex);
    pthread_cond_signal(&condition);
}

static void cond_receive(void)
{
    pthread_mutex_lock(&mutex);
    while (!pending)
        REQUIRE(pthread_cond_wait(&condition, &mutex) == 0);
    pending--;
    pthread_mutex_unlock(&mutex);
}

static void cnd_send(void)
{
    mtx_lock(&standard_mutex);
    pending++;
    cnd_broadcast(&standard_condition);
    mtx_unlock(&standard_mutex);
}

static void cnd_receive(void)
{
    mtx_lock(&standard_mutex);
    while (!pending)
        REQUIRE(cnd_wait(&standard_condition, &standard_mutex) == thrd_success);
    pending--;
    mtx_unlock(&standard_mutex);
}

static void futex_send(void)
{
    pending++;
    syscall(SYS_futex, &pending, FUTEX_WAKE_PRIVATE, 1);
}

/* Each job then finds a mutex of GLib's or Rust's kind taken. */
static void futex_receive(void)
{
    static uint32_t lock;
    while (!pending)
        syscall(SYS_futex, &pending, FUTEX_WAIT_PRIVATE, 0, NULL);
    pending--;
    REQUIRE(syscall(SYS_futex, &lock, FUTEX_WAIT_PRIVATE, 2, NULL) == -1 && errno == EAGAIN);
}

static void sem_send(void)
{
    REQUIRE(sem_post(&semaphore) == 0);
}

static void sem_receive(void)
{
    REQUIRE(sem_wait(&semaphore) == 0);
}

static void eventfd_send(void)
{
    REQUIRE(eventfd_write(counter, 1) == 0);
}

static void eventfd_receive(void)
{
    eventfd_t value = 0;
    REQUIRE(eventfd_read(counter, &value) == 0 && value == 1);
}

static void pipe_send(void)
{
    REQUIRE(write(ends[1], "headbody", 8) == 8);
}

static void pipe_receive(void)
{
    char part[4];
    REQUIRE(read(ends[0], part, 4) == 4 && read(ends[0], part, 4) == 4 && part[0] == 'b');
}

/* As an event loop does it: it reads until nothing is left, and only then works. */
static void epoll_receive(void)
{
    char byte;
    struct epoll_event event = {.events = EPOLLIN};
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    epoll_ctl(set, EPOLL_CTL_ADD, ends[0], &event);
    REQUIRE(epoll_wait(set, &event, 1, -1) == 1);
    while (read(ends[0], &byte, 1) == 1)
        continue;
}

static void mq_send_one(void)
{
    REQUIRE(mq_send(queue_ends[1], "m", 1, 0) == 0);
}

static void mq_receive_one(void)
{
    char message;
    REQUIRE(mq_receive(queue_ends[0], &message, 1, NULL) == 1);
}

static void signal_send(void)
{
    REQUIRE(pthread_kill(consumer, SIGRTMIN) == 0);
}

static void signal_receive(void)
{
    REQUIRE(sigwaitinfo(&signals, NULL) == SIGRTMIN);
}

static const struct channel {
    const char *name;
    void (*send)(void), (*receive)(void);
} CHANNELS[] = {{"cond", cond_send, cond_receive},          {"cnd", cnd_send, cnd_receive},
                {"futex", futex_send, futex_receive},       {"sem", sem_send, sem_receive},
                {"eventfd", eventfd_send, eventfd_receive}, {"pipe", pipe_send, pipe_receive},
                {"epoll", pipe_send, epoll_receive},        {"mq", mq_send_one, mq_receive_one},
                {"signal", signal_send, signal_receive}},
  *channel;

static void open_channels(void)
{
    char name[32];
    snprintf(name, sizeof name, "/scjmon-test-%d", getpid());
    if (channel->send == mq_send_one) {
        queue_ends[0] = mq_open(name, O_RDONLY | O_CREAT, 0600, &(struct mq_attr){0, 8, 1, 0, {0}});
        queue_ends[1] = mq_open(name, O_WRONLY);
        REQUIRE(queue_ends[1] >= 0 && mq_unlink(name) == 0);
    }
    sigemptyset(&signals);
    sigaddset(&signals, SIGRTMIN);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    mtx_init(&standard_mutex, mtx_plain);
    cnd_init(&standard_condition);
    sem_init(&semaphore, 0, 0);
    counter = eventfd(0, EFD_SEMAPHORE);
    set = epoll_create1(0);
    REQUIRE(pipe(ends) == 0);
}

static void rest(int64_t duration)
{
    struct timespec due = timespec_of(now_on(CLOCK_MONOTONIC) + duration);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
}

static void compute(int64_t duration)
{
    for (int64_t end = now_on(CLOCK_MONOTONIC) + duration; now_on(CLOCK_MONOTONIC) < end;)
        continue;
}

static atomic_int sent;

/* With an argument, its first job lasts until all has been sent. */
static void *consume(void *is_slow)
{
    for (int job = 0; job < JOBS; job++) {
        channel->receive();
        compute(MILLISECOND);
        while (is_slow && sent < JOBS)
            usleep(1000);
    }
    return NULL;
}

/* Each job of the producer has a sleep inside it, which is not what releases the consumer. */
static void produce(int jobs)
{
    for (int job = 0; job < jobs; job++) {
        rest(GAP);
        usleep(1);
        channel->send();
        sent++;
    }
}

static void run_pair(void *is_slow)
{
    REQUIRE(pthread_create(&consumer, NULL, consume, is_slow) == 0);
    produce(JOBS);
    pthread_join(consumer, NULL);
}

static void steady(void)
{
    run_pair(NULL);
}

static void backlog(void)
{
    run_pair(&sent);
}

static void *consume_for_good(void *unused)
{
    for (;;)
        channel->receive();
    return unused;
}

/* Each of them waits through wake-ups that go to the others. */
static void pool(void)
{
    for (int i = 0; i < POOL; i++)
        REQUIRE(pthread_create(&consumer, NULL, consume_for_good, NULL) == 0);
    produce(JOBS);
    rest(GAP);
}

static void *consume_after_loss(void *unused)
{
    channel->receive();
    while (sent < 2)
        usleep(1000);
    char bytes[8];
    if (channel->send == sem_send)
        REQUIRE(sem_trywait(&semaphore) == 0);
    else if (channel->send == pipe_send)
        REQUIRE(syscall(SYS_read, ends[0], bytes, sizeof bytes) == sizeof bytes);
    else
        pending--;
    channel->receive();
    return unused;
}

/* The second wake-up ends no wait, and the third comes long after it. */
static void unwaited(void)
{
    REQUIRE(pthread_create(&consumer, NULL, consume_after_loss, NULL) == 0);
    produce(2);
    rest((int64_t)GAP * 6);
    produce(1);
    pthread_join(consumer, NULL);
}

/* The consumer never gets its mutex back, and the process is killed. */
static void starved(void)
{
    REQUIRE(pthread_create(&consumer, NULL, consume_for_good, NULL) == 0);
    produce(JOBS);
    rest(GAP);
    pthread_mutex_lock(&mutex);
    for (int job = 0; job < JOBS; job++) {
        pthread_cond_signal(&condition);
        rest(GAP);
    }
    raise(SIGKILL);
}

/* A periodic thread that looks whether something has come does not wait for it. */
static void *look(void *unused)
{
    char bytes[8];
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    while (sent < JOBS) {
        rest(GAP / 2);
        while (read(ends[0], bytes, sizeof bytes) > 0)
            continue;
    }
    return unused;
}

static void looking(void)
{
    REQUIRE(pthread_create(&consumer, NULL, look, NULL) == 0);
    produce(JOBS);
    pthread_join(consumer, NULL);
}

static void *consume_many(void *unused)
{
    for (int round = 0; round < BUSY_ROUNDS; round++)
        channel->receive();
    return unused;
}

/* Prints how many nanoseconds an item took. */
static void busy(void)
{
    REQUIRE(pthread_create(&consumer, NULL, consume_many, NULL) == 0);
    rest(GAP);
    int64_t begun = now_on(CLOCK_MONOTONIC);
    for (int round = 0; round < BUSY_ROUNDS; round++)
        channel->send();
    pthread_join(consumer, NULL);
    printf("%.1f\n", (double)(now_on(CLOCK_MONOTONIC) - begun) / BUSY_ROUNDS);
}

int main(int argc, char **argv)
{
    static const struct mode PATTERNS[] = {
        {"steady", steady},   {"backlog", backlog}, {"pool", pool}, {"unwaited", unwaited},
        {"starved", starved}, {"looking", looking}, {"busy", busy}};
    for (size_t i = 0; argc == 3 && i < sizeof CHANNELS / sizeof *CHANNELS; i++)
        if (strcmp(argv[1], CHANNELS[i].name) == 0)
            channel = &CHANNELS[i];
    if (!channel)
        return 2;
    open_channels();
    return RUN_MODE(PATTERNS, argc - 1, argv + 1);
}
