/*
 * Each way of waiting is two candidate handlers, one for the waits that time ends and one for those
 * that another thread ends. The shim does not judge which is a loop: `infer` and the spec do.
 *
 * The waiter logs a release, just before its call and with the instant that the waker left in the
 * source. The waker could not, since it does not know who will wake, or whether anybody will. Only
 * a waiter that is long overdue has its release logged for it, so that one which never runs again
 * is a finding too.
 *
 * A way is counted among the waiters of at most one source, the one in `way->source`.
 */
#include "auto/wait.h"

#include "auto/timers.h"
#include "probes/log.h"
#include "tracer/fork.h"

#include <errno.h>
#include <string.h>

enum {
    /* A way is busy from 20,000 waits a second, until it is below half of that. */
    RECENT_NS = 100000000,
    MAX_RECENT_WAITS = 2000,
    OVERDUE_NS = 100000000,
    MAX_INNER_JOBS = 64
};

static const struct {
    const char *timed_suffix, *woken_suffix;
    bool keeps_count;  /* a wake-up that finds no waiter ends a later wait */
    bool always_a_job; /* however often it comes, and whoever's code makes it */
} kinds[WAIT_KIND_COUNT] = {
    [WAIT_INSTANT] = {"", .always_a_job = true},
    [WAIT_SLEEP] = {"_sleep", .always_a_job = true},
    [WAIT_DELAY] = {"_delay"},
    [WAIT_YIELD] = {"_yield"},
    [WAIT_POLL] = {"_poll_timeout"},
    [WAIT_COND] = {"_cond_timeout", "_cond"},
    [WAIT_FUTEX] = {"_futex_timeout", "_futex"},
    [WAIT_SIGNAL] = {"_signal_timeout", "_signal"},
    [WAIT_SEM] = {"_sem_timeout", "_sem", .keeps_count = true},
    [WAIT_EVENTFD] = {NULL, "_eventfd", .keeps_count = true},
    [WAIT_PIPE] = {NULL, "_pipe", .keeps_count = true},
    [WAIT_MQ] = {"_mq_timeout", "_mq", .keeps_count = true},
};

static uint64_t source_key(enum wait_kind kind, uint64_t key)
{
    return key * WAIT_KIND_COUNT + kind;
}

static struct handler *name_timed(struct thread *thread, enum wait_kind kind)
{
    handler_name(&thread->ways[kind].timed, &thread->identity, kinds[kind].timed_suffix);
    return &thread->ways[kind].timed;
}

void wait_prepare(struct thread *thread)
{
    if (thread->is_prepared)
        return;
    thread->is_prepared = true;
    int saved = errno;
    struct name name;
    name_compose(&name, &thread->identity, "");
    scj_log_warm_up_(name.text);
    errno = saved;
}

/* These two are named at the first wait for either. The others are named at their first job. */
static void name_sleeps(struct thread *thread)
{
    name_timed(thread, WAIT_INSTANT);
    name_timed(thread, WAIT_SLEEP);
}

void wait_keep_time(struct thread *thread)
{
    timers_end_job(thread, false);
    if (thread->keeps_time)
        return;
    thread->keeps_time = true;
    name_sleeps(thread);
    wait_prepare(thread);
    handler_finish(&thread->ways[WAIT_SLEEP].timed);
    handler_finish(&thread->ways[WAIT_DELAY].timed);
}

static void leave_source(struct way *way)
{
    struct source *source = way->source ? atomic_exchange(&way->source, NULL) : NULL;
    if (source)
        source->waiters--;
}

static struct source *join_source(struct way *way, enum wait_kind kind, uint64_t key, uint64_t bits,
                                  int64_t now)
{
    struct source *source = source_find_or_add(source_key(kind, key), now);
    if (!source)
        return NULL;
    if (!kinds[kind].keeps_count)
        source_limit_backlog(source, (uint64_t)source->waiters);
    atomic_store_explicit(&way->since, now, memory_order_relaxed);
    atomic_store_explicit(&way->source, source, memory_order_relaxed);
    atomic_store_explicit(&source->last_waiter, way, memory_order_relaxed);
    atomic_store_explicit(&source->bits, bits, memory_order_relaxed);
    source->waiters++;
    return source;
}

/* Counts a wait. Without its source, the wakers of a busy way have nothing to do either. */
static bool is_busy(struct way *way, enum wait_kind kind, uint64_t key)
{
    int64_t now = instant_roughly_now();
    if (now - way->recent_from >= RECENT_NS) {
        way->is_busy &= way->recent_waits > MAX_RECENT_WAITS / 2;
        way->recent_from = now;
        way->recent_waits = 0;
    }
    if (++way->recent_waits != MAX_RECENT_WAITS)
        return way->is_busy;
    way->is_busy = true;
    handler_finish_as_busy(&way->timed);
    handler_finish_as_busy(&way->woken);
    struct source *source = source_find(source_key(kind, key));
    if (source)
        source_remove(source);
    return true;
}

static bool is_programs_wait(const struct thread *thread)
{
    return !thread->in_library && !scj_fork_is_under_way_();
}

static void end_jobs(struct way *way)
{
    handler_return(&way->timed);
    handler_return(&way->woken);
}

struct wait wait_begin_for_bits(enum wait_kind kind, int64_t due, uint64_t key, uint64_t bits)
{
    struct wait wait = {.kind = kind, .key = key, .due = due};
    struct thread *thread = thread_borrow();
    if (!thread || (!kinds[kind].always_a_job && !is_programs_wait(thread)))
        return wait;
    struct way *way = &thread->ways[kind];
    end_jobs(way);
    leave_source(way); /* after a jump out of a signal handler */
    if (!kinds[kind].always_a_job && is_busy(way, kind, key))
        return wait;
    wait_prepare(thread);
    if (kind == WAIT_INSTANT)
        wait_keep_time(thread);
    if (kind == WAIT_SLEEP)
        name_sleeps(thread);
    wait.thread = thread;
    wait.begun = instant_now();
    if (key != NO_KEY)
        wait.source = join_source(way, kind, key, bits, wait.begun);
    return wait;
}

struct wait wait_begin(enum wait_kind kind, int64_t due, uint64_t key)
{
    return wait_begin_for_bits(kind, due, key, EVERY_BIT);
}

/* Of the jobs that a thread is in, its loop's is the one that it has waited for longest. */
static void note_loop(struct thread *thread, const struct handler *handler, int64_t wait_length)
{
    const struct handler *loop = thread->loop.handler;
    bool is_left = !loop || loop == handler || !loop->running ||
                   (loop->probe.job == 1 && handler->probe.job > 1) ||
                   ++thread->loop.later_jobs > MAX_INNER_JOBS;
    if (!is_left && wait_length < thread->loop.wait_length)
        return;
    thread->loop.handler = handler;
    thread->loop.wait_length = wait_length;
    thread->loop.later_jobs = 0;
}

void wait_begin_job(struct thread *thread, struct handler *handler, struct release release,
                    int64_t wait_length)
{
    handler_call(handler, release, &thread->identity);
    note_loop(thread, handler, wait_length);
}

static void begin_timed_job(const struct wait *wait)
{
    struct release release = {.instant = wait->due > 0 ? wait->due : SCJ_UNKNOWN,
                              .is_approximate = wait->is_due_approximate};
    if (wait->kind != WAIT_INSTANT && wait->kind != WAIT_YIELD)
        release.by = "";
    wait_begin_job(wait->thread, name_timed(wait->thread, wait->kind), release,
                   instant_now() - wait->begun);
}

/* Its names lie in its record, but for that of a timer. */
static bool is_own_name(const struct thread *thread, const char *name)
{
    return (uintptr_t)name - (uintptr_t)thread < sizeof *thread ||
           (thread->loop.handler && name == thread->loop.handler->name.text);
}

/*
 * A thread that gives to itself, as to a semaphore that is a lock, is no consumer, unless it is an
 * event loop. Once it is one, every wake-up is a job, and one that was not seen is released now.
 */
static void begin_woken_job(struct thread *thread, enum wait_kind kind, struct wakeup wakeup,
                            int64_t wait_length)
{
    struct way *way = &thread->ways[kind];
    if (!way->woken.active && (!wakeup.by || (is_own_name(thread, wakeup.by) && !way->is_polled)))
        return;
    handler_name(&way->woken, &thread->identity, kinds[kind].woken_suffix);
    struct release release = {.instant = wakeup.by ? wakeup.instant : instant_now()};
    if (!way->is_overdue)
        release.by = wakeup.by ? wakeup.by : "";
    way->is_polled = false;
    wait_begin_job(thread, &way->woken, release, wait_length);
}

void wait_end(const struct wait *wait, enum wait_outcome outcome, uint64_t units)
{
    if (!wait->thread && outcome == WAIT_WOKEN && kinds[wait->kind].keeps_count)
        wait_take(wait->kind, wait->key, units);
    /* A signal handler may have forked meanwhile. */
    if (!wait->thread || !wait->thread->is_prepared)
        return;
    struct wakeup wakeup = {0};
    if (outcome == WAIT_WOKEN && wait->source)
        wakeup = source_take(wait->source, units);
    struct way *way = &wait->thread->ways[wait->kind];
    leave_source(way);
    /* Such a source cannot have woken this wait before it began. */
    if (!kinds[wait->kind].keeps_count && wakeup.instant < wait->begun)
        wakeup.instant = wait->begun;
    if (outcome == WAIT_WOKEN)
        begin_woken_job(wait->thread, wait->kind, wakeup, instant_now() - wait->begun);
    else if (way->is_overdue)
        handler_finish(&way->woken);
    if (outcome == WAIT_TIMED_OUT)
        begin_timed_job(wait);
    atomic_store_explicit(&way->is_overdue, false, memory_order_relaxed);
}

int wait_end_with_error(const struct wait *wait, int error)
{
    wait_end(wait, !error ? WAIT_WOKEN : error == ETIMEDOUT ? WAIT_TIMED_OUT : WAIT_FAILED, 1);
    return error;
}

void wait_take(enum wait_kind kind, uint64_t key, uint64_t units)
{
    struct source *source = source_find(source_key(kind, key));
    struct wakeup wakeup = source ? source_take(source, units) : (struct wakeup){0};
    struct thread *thread = thread_peek();
    if (thread && thread->ways[kind].is_polled && !is_busy(&thread->ways[kind], kind, key))
        begin_woken_job(thread, kind, wakeup, INT64_MAX);
}

bool wait_is_inside_wakeup(enum wait_kind kind, uint64_t key)
{
    const struct source *source = source_find(source_key(kind, key));
    return source && source->is_partly_taken;
}

void wait_in_poll(enum wait_kind kind)
{
    struct thread *thread = thread_borrow();
    if (!thread || !is_programs_wait(thread))
        return;
    wait_prepare(thread);
    end_jobs(&thread->ways[kind]);
    thread->ways[kind].is_polled = true;
}

static void log_if_overdue(struct way *way, const struct source *source, int64_t now)
{
    if (way->source != source || now - way->since <= OVERDUE_NS || source->waiters != 1 ||
        !way->woken.active || !source_backlog(source))
        return;
    struct wakeup oldest = source_peek(source);
    if (oldest.by && now - oldest.instant > OVERDUE_NS && !atomic_exchange(&way->is_overdue, true))
        handler_release(&way->woken, oldest.instant, oldest.by);
}

static const char *borrow_wakers_name(struct thread *thread)
{
    if (thread->loop.handler && thread->loop.handler->running)
        return thread->loop.handler->name.text;
    if (!thread->name[0]) {
        struct name composed;
        char given[THREAD_NAME_BYTES];
        name_compose(&composed, &thread->identity, "");
        if (identity_get_given_name(&thread->identity, given))
            name_derive(thread->name, &composed, given, true);
        else
            memcpy(thread->name, composed.text, strlen(composed.text));
    }
    return thread->name;
}

struct wake wait_wake(enum wait_kind kind, uint64_t key, uint64_t units, uint64_t bits)
{
    /* A descriptor may be written before its first read, and then only be polled. */
    bool is_descriptor = kind >= WAIT_EVENTFD;
    struct source *source = is_descriptor
                                ? source_find_or_add(source_key(kind, key), instant_roughly_now())
                                : source_find(source_key(kind, key));
    if (!source || (!kinds[kind].keeps_count && !(source->waiters && source->bits & bits)))
        return (struct wake){0};
    int64_t now = instant_now();
    struct way *waiter = source->last_waiter;
    if (waiter)
        log_if_overdue(waiter, source, now);
    if (!kinds[kind].keeps_count) {
        uint64_t backlog = source_backlog(source), waiters = (uint64_t)source->waiters;
        uint64_t unwoken = waiters > backlog ? waiters - backlog : 0;
        units = units < unwoken ? units : unwoken;
    }
    struct thread *thread = thread_peek();
    /* In the middle of its own wait, it is a signal handler that wakes. */
    bool is_named = thread && thread->ways[kind].source != source;
    if (units)
        source_give(source, units,
                    (struct wakeup){now, is_named ? borrow_wakers_name(thread) : ""});
    return (struct wake){source, units};
}

void wait_undo_wake(struct wake wake, uint64_t units_delivered)
{
    if (wake.source && units_delivered < wake.units)
        source_take(wake.source, wake.units - units_delivered);
}

void waits_close(struct thread *thread)
{
    for (struct way *way = thread->ways; way < thread->ways + WAIT_KIND_COUNT; way++) {
        const struct source *source = way->source;
        if (source)
            log_if_overdue(way, source, instant_now());
        handler_close(&way->timed);
        handler_close(&way->woken);
    }
}

void waits_reopen(struct thread *thread)
{
    for (struct way *way = thread->ways; way < thread->ways + WAIT_KIND_COUNT; way++) {
        handler_reopen(&way->timed);
        handler_reopen(&way->woken);
    }
}

void waits_abandon(struct thread *thread)
{
    waits_close(thread);
    for (struct way *way = thread->ways; way < thread->ways + WAIT_KIND_COUNT; way++)
        leave_source(way);
}
