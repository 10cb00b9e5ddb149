/*
 * Remembers who woke a waiter, and when. A *source* is what threads wait on: a condition variable,
 * a semaphore, a futex, a pipe. A waker *gives* it units, such as posts or bytes, just before the
 * real call, and a waiter *takes* them, oldest first, just after its own.
 *
 * Nothing here locks, allocates or calls the kernel, and any thread or signal handler may use it.
 * Where threads race, or a table is full, a wake-up is forgotten or a later one is found in its
 * place. So a job may seem to have waited less than it did, but not longer.
 */
#ifndef AUTO_WAKEUPS_H
#define AUTO_WAKEUPS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    KEPT_WAKEUPS = 32 /* of one source */
};

#define EVERY_BIT UINT64_MAX

struct wakeup {
    int64_t instant;
    const char *by; /* NULL if none was found */
};

struct source {
    atomic_int waiters;
    _Atomic(struct way *) last_waiter;
    _Atomic uint64_t bits; /* the signals, or a futex's bits, that end that one's wait */
    _Atomic int64_t last_use;
    _Atomic uint64_t given, taken; /* units, since the source was made */
    atomic_bool is_partly_taken;   /* the latest take left some units of a wake-up */
    atomic_uint next_place;
    struct kept_wakeup {
        _Atomic uint64_t end; /* `given` just after it; 0 while it is being written */
        _Atomic int64_t instant;
        _Atomic(const char *) by;
    } kept[KEPT_WAKEUPS];
};

/* The key is not 0. Both may return NULL; the second makes room, if a source is not in use. */
struct source *source_find(uint64_t key);
struct source *source_find_or_add(uint64_t key, int64_t now);

/* Unless somebody waits on it. */
void source_remove(struct source *source);
void sources_remove_all(void);

/* `by` must stay readable for good. */
void source_give(struct source *source, uint64_t units, struct wakeup wakeup);

/* The wake-up that gave the oldest unit; or the oldest that is still kept. */
struct wakeup source_peek(const struct source *source);
struct wakeup source_take(struct source *source, uint64_t units);

/* How many units have been given and not taken. */
uint64_t source_backlog(const struct source *source);

/* Drops the oldest units beyond these, which were taken unseen or woke nobody. */
void source_limit_backlog(struct source *source, uint64_t units);

#endif
