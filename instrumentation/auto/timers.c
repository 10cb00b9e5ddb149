#include "auto/timers.h"

#include "auto/wait.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* One thread may set or remove a timer while another takes an expiry, hence the lock. */
struct timer {
    atomic_bool is_claimed, is_set_up;
    bool has_lock;
    bool has_passed_over; /* the expiry before `due` */
    struct timer_setup setup;
    pthread_mutex_t lock;
    _Atomic int64_t due; /* its next expiry; NO_INSTANT while it is disarmed */
    int64_t interval;    /* 0 for one shot */
    const struct thread *runner;
    struct handler handler;
};

static struct timer timers[MAX_TIMERS];
static atomic_uint timers_used; /* the rest have never been claimed */
static _Thread_local unsigned created[TIMER_INTERVAL + 1];
static _Thread_local pid_t own_id;

#define FOR_EACH_TIMER(timer)                                                                      \
    for (struct timer * (timer) = timers; (timer) < timers + timers_used; (timer)++)               \
        if ((timer)->is_set_up)

/* Recursive, so that a signal handler that uses the timer cannot deadlock. */
static void make_lock(struct timer *timer)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&timer->lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
    timer->has_lock = true;
}

static struct timer *claim(void)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    for (unsigned i = 0; i < MAX_TIMERS; i++) {
        if (atomic_exchange(&timers[i].is_claimed, true))
            continue;
        for (unsigned used = timers_used; used <= i;)
            atomic_compare_exchange_weak(&timers_used, &used, i + 1);
        return &timers[i];
    }
    int saved = errno;
    if (!atomic_flag_test_and_set(&warned))
        fprintf(stderr, "scjmon: --auto follows %d timers at once\n", MAX_TIMERS);
    errno = saved;
    return NULL;
}

struct timer *timers_add(struct timer_setup setup)
{
    struct thread *thread = thread_borrow();
    if (!thread || !instant_is_convertible(setup.clock))
        return NULL;
    char suffix[sizeof "_posix_timer4294967295"] = "_itimer";
    if (setup.kind != TIMER_INTERVAL)
        snprintf(suffix, sizeof suffix, "%s_timer%u", setup.kind == TIMER_POSIX ? "_posix" : "",
                 ++created[setup.kind]);
    struct timer *timer = claim();
    if (!timer)
        return NULL;
    if (!timer->has_lock)
        make_lock(timer);
    timer->setup = setup;
    timer->due = NO_INSTANT;
    timer->interval = 0;
    timer->handler = (struct handler){0};
    handler_name(&timer->handler, &thread->identity, suffix);
    timer->is_set_up = true;
    return timer;
}

void timers_remove(struct timer *timer)
{
    pthread_mutex_lock(&timer->lock);
    handler_finish(&timer->handler);
    timer->runner = NULL;
    timer->due = NO_INSTANT;
    timer->is_set_up = false;
    pthread_mutex_unlock(&timer->lock);
    timer->is_claimed = false;
}

unsigned timers_index(const struct timer *timer)
{
    return (unsigned)(timer - timers);
}

struct timer *timers_borrow(unsigned index)
{
    return &timers[index];
}

struct timer *timers_find(enum timer_kind kind, timer_t id)
{
    FOR_EACH_TIMER (timer)
        if (timer->setup.kind == kind && timer->setup.id == id)
            return timer;
    return NULL;
}

struct timer_change timers_begin_change(struct timer *timer, bool is_absolute, int64_t value,
                                        int64_t interval)
{
    struct timer_change change = {.timer = timer, .due = NO_INSTANT};
    if (!timer)
        return change;
    pthread_mutex_lock(&timer->lock);
    if (value <= 0)
        return change;
    change.interval = interval;
    change.due = is_absolute ? instant_convert(timer->setup.clock, value) : instant_after(value);
    change.is_made_absolute = !is_absolute && timer->setup.kind != TIMER_INTERVAL &&
                              timer->setup.clock == CLOCK_MONOTONIC &&
                              change.due / NANOSECONDS_PER_SECOND < INT32_MAX;
    return change;
}

int timers_end_change(const struct timer_change *change, int result)
{
    struct timer *timer = change->timer;
    if (!timer)
        return result;
    if (result == 0) {
        /* A new interval, or none, ends the grid. The same one at a new phase shifts it. */
        if (change->interval != timer->interval)
            handler_finish(&timer->handler);
        timer->due = change->due;
        timer->interval = change->interval;
        timer->has_passed_over = false;
    }
    pthread_mutex_unlock(&timer->lock);
    return result;
}

void timers_end_job(struct thread *thread, bool for_good)
{
    struct timer *timer = thread->last_timer;
    if (!timer)
        return;
    pthread_mutex_lock(&timer->lock);
    /* Each run of a function has a thread of its own. */
    if (timer->runner == thread)
        (for_good && !timer->setup.function ? handler_finish : handler_return)(&timer->handler);
    if (timer->runner == thread && for_good)
        timer->runner = NULL;
    pthread_mutex_unlock(&timer->lock);
}

/* Under the lock. The job serves the earliest of the expiries. */
static void begin_job(struct timer *timer, int64_t release, int64_t expiries)
{
    bool repeats = timer->interval > 0;
    timer->due = repeats ? release + expiries * timer->interval : NO_INSTANT;
    timer->has_passed_over = expiries > 1;
    struct thread *thread = thread_borrow();
    /* A function that outlasts its period runs on two threads. The later run is not a job. */
    if (!thread || (timer->setup.function && timer->handler.running))
        return;
    wait_prepare(thread);
    thread->last_timer = timer;
    timer->runner = thread;
    wait_begin_job(thread, &timer->handler,
                   (struct release){release, timer->interval, repeats ? NULL : "", false},
                   INT64_MAX);
}

/* How many there have been from `first`, which is one, to `now`. */
static int64_t count_expiries(const struct timer *timer, int64_t first, int64_t now)
{
    if (first == NO_INSTANT || first > now)
        return 0;
    return timer->interval > 0 ? 1 + (now - first) / timer->interval : 1;
}

void timers_take_expiries(struct timer *timer, uint64_t expiries)
{
    pthread_mutex_lock(&timer->lock);
    /* With more than can have happened, the descriptor was replaced or the clock has been set. */
    if (expiries && expiries <= (uint64_t)count_expiries(timer, timer->due, instant_now()))
        begin_job(timer, timer->due, (int64_t)expiries);
    pthread_mutex_unlock(&timer->lock);
}

/*
 * A signal does not say which expiries it stands for, so the clock must. One that came just after
 * the last signal was accepted has been counted with that one, and is served now.
 */
static void take_by_clock(struct timer *timer, int64_t not_before)
{
    pthread_mutex_lock(&timer->lock);
    int64_t now = instant_now(), release = timer->due;
    int64_t next = release + count_expiries(timer, release, not_before) * timer->interval;
    if (next <= now)
        release = next;
    else if (release > now && timer->has_passed_over)
        release -= timer->interval;
    int64_t expiries = count_expiries(timer, release, now);
    if (expiries)
        begin_job(timer, release, expiries);
    pthread_mutex_unlock(&timer->lock);
}

static bool signals_caller(const struct timer *timer, const sigset_t *signals)
{
    if (!timer->setup.signal || sigismember(signals, timer->setup.signal) != 1)
        return false;
    if (timer->setup.target && !own_id)
        own_id = gettid();
    return !timer->setup.target || timer->setup.target == own_id;
}

/* Of the armed ones that send the caller one of the signals, the one that is due first. */
static struct timer *find_sender(const sigset_t *signals)
{
    struct timer *first = NULL;
    FOR_EACH_TIMER (timer)
        if (timer->due != NO_INSTANT && signals_caller(timer, signals) &&
            (!first || timer->due < first->due))
            first = timer;
    return first;
}

bool timers_wait_for_signals(const sigset_t *signals)
{
    struct thread *thread = thread_peek();
    const struct timer *last = thread ? thread->last_timer : NULL;
    if (!thread || (!find_sender(signals) && !(last && signals_caller(last, signals))))
        return false;
    wait_prepare(thread);
    timers_end_job(thread, false);
    return true;
}

bool timers_take_signal(int signal, int code)
{
    if (code != SI_TIMER && !(code == SI_KERNEL && signal == SIGALRM))
        return false;
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    struct timer *timer = find_sender(&only);
    if (timer)
        take_by_clock(timer, NO_INSTANT);
    return true;
}

/* An expiry during the last job has had its handler run then, and has not ended this wait. */
void timers_take_handled_signal(const sigset_t *signals, int64_t begun)
{
    struct timer *timer = find_sender(signals);
    if (timer)
        take_by_clock(timer, begun);
}

void timers_take_notification(void (*function)(union sigval), void *value)
{
    struct timer *first = NULL;
    FOR_EACH_TIMER (timer)
        if (timer->due != NO_INSTANT && timer->setup.function == function &&
            timer->setup.value == value && (!first || timer->due < first->due))
            first = timer;
    if (first)
        take_by_clock(first, NO_INSTANT);
}

void timers_visit_handlers(void (*visit)(struct handler *))
{
    FOR_EACH_TIMER (timer)
        visit(&timer->handler);
}

/* The child shares the descriptors, but no other timer and no job, and a lock's owner may be gone.
 */
static void start_afresh(void)
{
    own_id = 0;
    memset(created, 0, sizeof created);
    for (struct timer *timer = timers; timer < timers + timers_used; timer++) {
        make_lock(timer);
        handler_forget(&timer->handler);
        if (timer->is_set_up && timer->setup.kind != TIMER_DESCRIPTOR)
            timers_remove(timer);
    }
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}
