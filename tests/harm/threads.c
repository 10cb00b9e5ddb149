/* Threads that end, are cancelled, or take signals. */
#include "habits.h"

#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <unistd.h>

static pthread_t main_thread;

static void say_goodbye(void)
{
    fputs("goodbye, without a line's end", stdout);
}

/* Each leaves the process to a younger thread. */
static void *hand_over(void *generations)
{
    pthread_t next;
    loop();
    usleep(50000);
    if (generations)
        pthread_create(&next, NULL, hand_over, NULL);
    else
        puts("the last thread ends");
    pthread_detach(pthread_self());
    return NULL;
}

static void *outlive_main(void *unused)
{
    (void)unused;
    SHOW(pthread_join(main_thread, NULL));
    return hand_over(&main_thread);
}

static void end_main_first(void)
{
    pthread_t thread;
    main_thread = pthread_self();
    atexit(say_goodbye);
    pthread_create(&thread, NULL, outlive_main, NULL);
    pthread_exit(NULL);
}

static void *fork_and_end(void *unused)
{
    pid_t child = fork();
    if (child == 0)
        loop();
    else
        show_end(child);
    return unused;
}

static void end_forked_thread(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, fork_and_end, NULL);
    pthread_join(thread, NULL);
}

static void *terminate(void *unused)
{
    pthread_join(main_thread, NULL);
    loop();
    kill(getpid(), SIGTERM);
    pause();
    return unused;
}

static void be_killed_after_main(void)
{
    pthread_t thread;
    main_thread = pthread_self();
    pthread_create(&thread, NULL, terminate, NULL);
    pthread_exit(NULL);
}

static void ignore(int signal_number)
{
    (void)signal_number;
}

static void leave(int signal_number)
{
    exit(signal_number); /* NOLINT(bugprone-signal-handler,cert-sig30-c): as programs do */
}

static void take_signals(void)
{
    sigset_t set;
    sigprocmask(SIG_BLOCK, NULL, &set);
    SHOW(sigisemptyset(&set));
    sigaddset(&set, SIGUSR1);
    sigprocmask(SIG_BLOCK, &set, NULL);
    kill(getpid(), SIGUSR1);
    loop();
    SHOW(sigwaitinfo(&set, NULL));

    const struct timespec never = {INT32_MAX, 0};
    uint64_t expiries;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 10000}, {0, 10000}}, NULL);
    SHOW(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &never, NULL));
    SHOW(nanosleep(&never, NULL));
    SHOW(read(timerfd_create(CLOCK_MONOTONIC, 0), &expiries, sizeof expiries));
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = leave}, NULL);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &never, NULL);
}

static void clean_up(void *where)
{
    printf("cancelled in %s\n", (const char *)where);
}

static void *be_cancelled(void *where)
{
    uint64_t expiries;
    pthread_cleanup_push(clean_up, where);
    loop();
    pthread_cancel(pthread_self());
    switch (*(const char *)where) {
    case 's':
        sleep_to_next_job();
        break;
    case 'r':
        SHOW(read(timerfd_create(CLOCK_MONOTONIC, 0), &expiries, sizeof expiries));
        break;
    case 'c':
        close(-1);
        break;
    default:
        /* fork is no cancellation point. */
        if (fork() == 0) {
            int state;
            pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
            _exit(state == PTHREAD_CANCEL_ENABLE ? 3 : 4);
        }
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
        show_end(-1);
    }
    pthread_cleanup_pop(0);
    return NULL;
}

static void cancel_threads(void)
{
    char *places[] = {"sleep", "read", "close", "fork"};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        pthread_t thread;
        void *result = NULL;
        pthread_create(&thread, NULL, be_cancelled, places[i]);
        pthread_join(thread, &result);
        SHOW(result == PTHREAD_CANCELED);
    }
}

const struct habit thread_habits[] = {
    {"main_ends", end_main_first},        {"fork_ends", end_forked_thread},
    {"terminated", be_killed_after_main}, {"signals", take_signals},
    {"cancel", cancel_threads},           {0},
};
