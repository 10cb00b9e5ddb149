/*
 * The one mechanism behind every call that waits or wakes. An adapter in calls/ says what the call
 * waits for, makes it, and says how it ended:
 *
 *     struct wait wait = wait_begin(WAIT_SEM, due, key);       ends the last job of that kind
 *     result = the real call
 *     wait_end(&wait, outcome, units);                         begins the next
 *
 * Nothing here touches errno. Only a thread's first wait is not real-time safe.
 */
#ifndef AUTO_WAIT_H
#define AUTO_WAIT_H

#include "auto/instant.h"
#include "auto/thread.h"

#define NO_KEY UINT64_C(0)

struct wait {
    struct thread *thread; /* NULL if the wait is not observed */
    enum wait_kind kind;
    uint64_t key;
    int64_t begun, due;
    bool is_due_approximate; /* for the adapter to set, as in struct release */
    struct source *source;   /* may be NULL */
};

enum wait_outcome {
    WAIT_FAILED, /* or was interrupted: no job begins */
    WAIT_TIMED_OUT,
    WAIT_WOKEN
};

/* `due` may be NO_INSTANT. `key` tells what another thread would wake it through, or is NO_KEY. */
struct wait wait_begin(enum wait_kind kind, int64_t due, uint64_t key);

/* For a wait that only wake-ups with one of these bits end. */
struct wait wait_begin_for_bits(enum wait_kind kind, int64_t due, uint64_t key, uint64_t bits);

/* Whether units seem to be there already. The adapter may know better: see source_limit_backlog. */
static inline bool wait_has_backlog(const struct wait *wait)
{
    return wait->source && source_backlog(wait->source);
}

/* `units` are what a woken wait has taken from its source. */
void wait_end(const struct wait *wait, enum wait_outcome outcome, uint64_t units);

/* For a call that takes one unit. Takes and gives its 0, ETIMEDOUT or other error. */
int wait_end_with_error(const struct wait *wait, int error);

/*
 * A call that takes units without waiting. That begins a job if a poll has just waited for them,
 * and is otherwise part of one.
 */
void wait_take(enum wait_kind kind, uint64_t key, uint64_t units);

/* Whether the next units are the rest of a wake-up, as the body of a message after its head. */
bool wait_is_inside_wakeup(enum wait_kind kind, uint64_t key);

/* The calling thread is about to poll for something of this kind. */
void wait_in_poll(enum wait_kind kind);

/*
 * Just before a call that wakes. A source that keeps no count, such as a condition variable, gets
 * no more units than it has waiters. Returns what wait_undo_wake needs if the call then fails.
 */
struct wake {
    struct source *source;
    uint64_t units;
};

struct wake wait_wake(enum wait_kind kind, uint64_t key, uint64_t units, uint64_t bits);
void wait_undo_wake(struct wake wake, uint64_t units_delivered);

/* For timers, whose handlers are their own. */
void wait_prepare(struct thread *thread);
void wait_keep_time(struct thread *thread);
void wait_begin_job(struct thread *thread, struct handler *handler, struct release release,
                    int64_t wait_length);

/* At the end of the thread; and for any thread, at the end of the program or if that fails. */
void waits_abandon(struct thread *thread);
void waits_close(struct thread *thread);
void waits_reopen(struct thread *thread);

#endif
