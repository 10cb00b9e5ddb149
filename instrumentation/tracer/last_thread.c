#include "tracer/last_thread.h"

#include "tracer/listeners.h"
#include "tracer/warning.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

enum {
    PAUSE_MS = 10,
    SMALL_STACK_BYTES = 256 * 1024
};

static pthread_key_t at_thread_end;
static bool has_key;
static sigset_t programs_signals;

static void *exit_after_the_others(void *unused)
{
    (void)unused;
    for (long others; (others = listeners_count_others()) != 1; poll(NULL, 0, PAUSE_MS)) {
        if (others < 0) {
            tracer_warn("without /proc, LTTng's threads keep it alive after its own have ended; "
                        "let it call exit");
            return NULL;
        }
    }
    pthread_sigmask(SIG_SETMASK, &programs_signals, NULL);
    exit(0);
}

/* It takes none of the program's signals, and none of its real-time priority. */
static void start_waiting(void *unused)
{
    (void)unused;
    if (!listeners_count())
        return;
    pthread_t waiter;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, SCHED_OTHER);
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &programs_signals);

    /* The program's exit handlers run on its stack, so that is small only if it has to be. */
    int error = pthread_create(&waiter, &attributes, exit_after_the_others, NULL);
    pthread_attr_setstacksize(&attributes, SMALL_STACK_BYTES);
    pthread_attr_setinheritsched(&attributes, PTHREAD_INHERIT_SCHED);
    if (error && pthread_create(&waiter, &attributes, exit_after_the_others, NULL) != 0)
        tracer_warn("LTTng's threads keep it alive after its own have ended; let it call exit");
    pthread_sigmask(SIG_SETMASK, &programs_signals, NULL);
    pthread_attr_destroy(&attributes);
}

/* A library may be loaded by any thread. The process cannot be over before that one has ended. */
__attribute__((constructor)) void last_thread_watch(void)
{
    has_key = has_key || pthread_key_create(&at_thread_end, start_waiting) == 0;
    if (has_key)
        pthread_setspecific(at_thread_end, &at_thread_end);
}
