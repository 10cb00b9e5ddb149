/*
 * Each timer is a handler. The delivery of an expiry begins a job: a read of its descriptor, the
 * end of a wait for its signal, or the start of its function. Nothing here touches errno.
 */
#ifndef AUTO_TIMERS_H
#define AUTO_TIMERS_H

#include "auto/thread.h"

#include <signal.h>

enum {
    MAX_TIMERS = 1024 /* at once */
};

enum timer_kind {
    TIMER_DESCRIPTOR,
    TIMER_POSIX,
    TIMER_INTERVAL /* the process's one ITIMER_REAL */
};

/* What is not known, or not of its kind, is 0. */
struct timer_setup {
    enum timer_kind kind;
    clockid_t clock;
    timer_t id;
    int signal;
    pid_t target; /* the only thread that gets the signal */
    void (*function)(union sigval);
    void *value;
};

/* NULL if there is no room, or the clock is not convertible. Not real-time safe. */
struct timer *timers_add(struct timer_setup setup);
void timers_remove(struct timer *timer);

unsigned timers_index(const struct timer *timer);
struct timer *timers_borrow(unsigned index);
struct timer *timers_find(enum timer_kind kind, timer_t id);

/*
 * A relative setting is passed on as the absolute one that it means. Otherwise the kernel would
 * read the clock a little after we do, and every job would seem that much later than it is.
 */
struct timer_change {
    struct timer *timer;
    int64_t due, interval;
    bool is_made_absolute;
};

/*
 * Around the call that sets the timer, whose result the second takes and gives. Times are as from
 * instant_read. The timer may be NULL.
 */
struct timer_change timers_begin_change(struct timer *timer, bool is_absolute, int64_t value,
                                        int64_t interval);
int timers_end_change(const struct timer_change *change, int result);

/* Ends the job that a timer began on the thread, if it is still in one. */
void timers_end_job(struct thread *thread, bool for_good);

/* The rest are about the calling thread. A read of the descriptor has counted these expiries. */
void timers_take_expiries(struct timer *timer, uint64_t expiries);

/* It is about to wait for these signals. Returns whether a timer sends one. */
bool timers_wait_for_signals(const sigset_t *signals);

/* It has accepted the signal. Returns whether a timer sent it. */
bool timers_take_signal(int signal, int code);

/* It has waited since `begun`, until the handler of one of these signals had run. */
void timers_take_handled_signal(const sigset_t *signals, int64_t begun);

/* It is about to run a timer's function. */
void timers_take_notification(void (*function)(union sigval), void *value);

void timers_visit_handlers(void (*visit)(struct handler *));

#endif
