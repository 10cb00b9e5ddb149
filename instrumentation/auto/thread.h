/*
 * What the shim knows of each thread. A record is used again but never freed, so other threads may
 * keep pointers into it. A thread's handlers are done when it ends.
 */
#ifndef AUTO_THREAD_H
#define AUTO_THREAD_H

#include "auto/handler.h"
#include "auto/wakeups.h"

#include <pthread.h>

/* A job runs from the end of a wait to the thread's next wait of the same kind. */
enum wait_kind {
    WAIT_INSTANT,
    WAIT_SLEEP, /* a relative one, by a real-time thread that has waited for no instant or timer */
    WAIT_DELAY, /* any other relative sleep */
    WAIT_YIELD,
    WAIT_POLL,
    WAIT_COND,
    WAIT_FUTEX,
    WAIT_SIGNAL,
    WAIT_SEM,
    WAIT_EVENTFD,
    WAIT_PIPE,
    WAIT_MQ,
    WAIT_KIND_COUNT
};

/* One thread's waits of one kind. */
struct way {
    struct handler timed, woken;     /* by what ends the wait */
    _Atomic(struct source *) source; /* among whose waiters it is counted, or NULL */
    _Atomic int64_t since;           /* it has been */
    atomic_bool is_overdue;          /* another thread has logged the release that it waits for */
    bool is_polled;                  /* a poll has waited for it since its last job */
    bool is_busy;
    unsigned recent_waits; /* since `recent_from` */
    int64_t recent_from;
};

struct thread {
    struct identity identity;
    char name[NAME_BYTES]; /* as a waker outside any job; empty until it is one */
    struct way ways[WAIT_KIND_COUNT];
    _Atomic pthread_t handle;
    bool is_prepared;
    bool keeps_time;       /* it has waited for an instant or a timer */
    bool polls_for_timers; /* so a read of one that cannot block is no wait */
    bool in_library;       /* LTTng or the C library may be the one that waits */
    struct {
        const struct handler *handler; /* in whose name it wakes others */
        int64_t wait_length;
        unsigned later_jobs; /* of its other handlers */
    } loop;
    struct timer *last_timer; /* that began a job here */

    /* For its start. */
    void *(*posix_routine)(void *);
    int (*standard_routine)(void *);
    void *argument;
};

/* The calling thread's. NULL for the tracer's own, and for one that has ended. */
struct thread *thread_borrow(void);

/* The same, but also NULL rather than make a record for a thread that we did not see start. */
struct thread *thread_peek(void);

/* For a thread about to be created; NULL without memory. Its start calls one of the rest. */
struct thread *thread_create(void);
void thread_destroy(struct thread *thread);
void thread_begin(struct thread *thread);
void thread_begin_as_tracers(struct thread *thread);

struct thread *thread_find(pthread_t handle);

/* Such a child runs in its parent's memory, so what the shim knows is not about it. */
bool thread_is_in_vfork_child(void);

void threads_visit(void (*visit)(struct thread *));

#endif
