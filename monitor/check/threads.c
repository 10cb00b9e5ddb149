#include "check/threads.h"

#include "check/state.h"

#include <stdlib.h>
#include <string.h>

/* Less says nothing: it is what starting a program takes, or one look of the recorder's. */
#define LEAST_BUSY_TIME INT64_C(50000000)
#define LEAST_LIFETIME INT64_C(50000000)

enum {
    BUSY_SHARE = 10, /* a thread is busy if it runs for one such part of its life */
    LOOP_SHARE = 4,  /* and the jobs of a loop cover one such part */
    MAX_ENTRIES = 1 << 17,
    MAX_THREADS = 1 << 16,
    MAX_REGISTERED = 4096,
    LONGEST_THREAD_NAME = 15
};

/*
 * What one thread did for one handler. Its entry under NO_SYMBOL heads the list of the others, and
 * takes for a call each event that the spec speaks of and that is no step of a job.
 */
struct thread_jobs {
    uint64_t thread_key;
    symbol handler;
    bool is_listed;
    bool is_declared; /* the program says that it is a handler, as with the probes */
    bool is_in_job, is_done;
    uint64_t calls;
    int64_t first_call, last_call, last_event;
    int64_t longest; /* of the jobs that have returned */
    struct thread_jobs *next;
};

static uint64_t key_of(int64_t process, int64_t thread)
{
    return (uint64_t)process << 32 ^ (uint64_t)thread;
}

static struct thread_jobs *find_jobs(struct threads *threads, uint64_t key, symbol handler)
{
    struct thread_jobs *jobs = table_find(&threads->jobs, key, handler);
    if (jobs)
        return jobs;
    struct thread_jobs *last = handler ? find_jobs(threads, key, NO_SYMBOL) : NULL;
    if (threads->jobs.records.count >= MAX_ENTRIES) {
        threads->lacks_some = true;
        return NULL;
    }
    jobs = table_add(&threads->jobs, key, handler, sizeof *jobs);
    *jobs = (struct thread_jobs){.thread_key = key, .handler = handler};
    if (last) {
        jobs->next = last->next;
        last->next = jobs;
    }
    return jobs;
}

static void add_step(struct thread_jobs *jobs, const struct event *event, bool is_call, bool known)
{
    if (is_call && !jobs->calls++)
        jobs->first_call = event->time;
    if (is_call)
        jobs->last_call = event->time;
    if (!is_call && jobs->is_in_job)
        jobs->longest = time_max(jobs->longest, event->time - jobs->last_call);
    jobs->is_in_job = is_call;
    jobs->last_event = event->time;
    jobs->is_listed |= known;
    jobs->is_declared |= is_call && !(event->flags & EVENT_OPEN_ENDED);
}

static void add_interval(struct seen_handler *handler, int64_t interval)
{
    if (!handler->intervals)
        handler->intervals = xcalloc(1, sizeof *handler->intervals);
    histogram_add(handler->intervals, interval);
}

static struct seen_handler *find_handler(struct threads *threads, symbol name)
{
    while (threads->handlers.count <= name)
        PUSH(threads->handlers, (struct seen_handler){0});
    return &threads->handlers.items[name];
}

static void add_other_event(struct checker *checker, const struct event *event, bool known)
{
    struct threads *threads = &checker->threads;
    symbol name = subject_of(event);
    if (event->channel == checker->channels.registration && name &&
        threads->registered.count < MAX_REGISTERED && !find_handler(threads, name)->is_registered) {
        find_handler(threads, name)->is_registered = true;
        PUSH(threads->registered, name);
    }
    struct thread_jobs *others =
        known ? find_jobs(threads, key_of(event->process, event->thread), NO_SYMBOL) : NULL;
    if (others)
        add_step(others, event, true, true);
}

void threads_add_event(struct checker *checker, const struct event *event, bool known)
{
    struct threads *threads = &checker->threads;
    enum job_step step = meaning_of(checker, event->channel).step;
    bool is_done = event->channel == checker->channels.done;
    uint64_t key = key_of(event->process, event->thread);
    symbol name = subject_of(event);
    if (step == STEP_OTHER)
        add_other_event(checker, event, known);
    if (!name || !(step == STEP_CALL || step == STEP_RETURN || is_done))
        return;
    struct seen_handler *handler = find_handler(threads, name);
    handler->appeared = true;
    handler->calls += step == STEP_CALL;
    threads->calls += step == STEP_CALL;
    threads->lacks_some |= !event->thread;
    if (!handler->recent || handler->recent->thread_key != key)
        handler->recent = find_jobs(threads, key, name);
    struct thread_jobs *jobs = handler->recent;
    if (!jobs)
        return;
    if (checker->options.purpose == PURPOSE_OVERVIEW && known && step == STEP_CALL && jobs->calls)
        add_interval(handler, event->time - jobs->last_call);
    add_step(jobs, event, step == STEP_CALL, known);
    jobs->is_done = is_done;
}

void threads_add_fact(struct checker *checker, const struct fact *fact)
{
    struct threads *threads = &checker->threads;
    struct trace_result *trace = &checker->result.traces.items[current_trace(checker)];
    const char **once = fact->kind == FACT_COMMAND ? &trace->command : &trace->kernel;
    if (fact->kind == FACT_THREAD ? threads->facts.count == MAX_THREADS : *once != NULL)
        return;
    struct fact copy = *fact;
    copy.text = arena_strdup(&checker->arena, fact->text);
    if (fact->kind == FACT_THREAD)
        PUSH(threads->facts, copy);
    else
        *once = copy.text;
    if (fact->flags & FACT_UNTRACED && !threads->untraced)
        threads->untraced = copy.text;
    if (fact->kind == FACT_COMMAND && !threads->command.text)
        threads->command = copy;
}

bool thread_is_busy(const struct fact *thread)
{
    return thread->cpu_time >= LEAST_BUSY_TIME && thread->cpu_time >= thread->lifetime / BUSY_SHARE;
}

/*
 * The longest job is left out: a thread that leaves its waits behind is in one endless job. An idle
 * thread whose last job has returned is waiting for the next, as the consumer of a burst is.
 */
static int64_t span_of(const struct thread_jobs *jobs, const struct fact *thread, int64_t now)
{
    if (!jobs->calls)
        return 0;
    bool waits = !jobs->is_in_job && !jobs->is_done;
    return (waits && !thread_is_busy(thread) ? now : jobs->last_event) - jobs->first_call -
           jobs->longest;
}

static bool is_loop(const struct thread_jobs *jobs, const struct fact *thread, int64_t now)
{
    return (jobs->is_declared && !thread_is_busy(thread)) ||
           (jobs->calls >= LEAST_JOBS_OF_A_LOOP &&
            span_of(jobs, thread, now) >= thread->lifetime / LOOP_SHARE);
}

/* The SCJ runtime gives each registered handler a thread of its name, even one never released. */
static bool is_idle_handler(const struct checker *checker, const struct fact *thread)
{
    const struct threads *threads = &checker->threads;
    bool found = false;
    for (size_t i = 0; i < threads->registered.count && !found; i++)
        found = !strncmp(symbols_name(checker->model->symbols, threads->registered.items[i]),
                         thread->text, LONGEST_THREAD_NAME);
    return found && !thread_is_busy(thread);
}

static void note_if_unchecked(struct checker *checker, const struct fact *thread,
                              const struct thread_jobs *first)
{
    bool is_real_time = policy_is_real_time(thread->policy) && thread->lifetime >= LEAST_LIFETIME;
    if (!(is_real_time || thread_is_busy(thread)))
        return;
    if (!first && (checker->threads.lacks_some || is_idle_handler(checker, thread)))
        return;
    struct unchecked_thread unchecked = {.fact = *thread};
    uint64_t loop_calls = 0;
    for (const struct thread_jobs *jobs = first; jobs; jobs = jobs->next) {
        bool loops = is_loop(jobs, thread, checker->now);
        if (loops && jobs->is_listed)
            return;
        if (loops && jobs->calls >= loop_calls) {
            unchecked.loop = jobs->handler;
            loop_calls = jobs->calls;
        } else if (jobs->handler && jobs->calls > unchecked.calls) {
            unchecked.calls = jobs->calls;
            unchecked.span = span_of(jobs, thread, checker->now);
        }
    }
    PUSH(checker->threads.unchecked, unchecked);
}

static void add_to_result(struct checker *checker, const struct fact *thread,
                          const struct thread_jobs *first)
{
    struct thread_result result = {.process = thread->process,
                                   .thread = thread->thread,
                                   .name = thread->text,
                                   .policy = policy_name(thread->policy),
                                   .priority = thread->priority,
                                   .cpu_time = thread->cpu_time,
                                   .lifetime = thread->lifetime};
    for (const struct thread_jobs *jobs = first; jobs; jobs = jobs->next)
        if (jobs->handler && jobs->calls)
            ARENA_PUSH(&checker->arena, result.handlers,
                       symbols_name(checker->model->symbols, jobs->handler));
    /* The list has the latest first. */
    for (size_t i = 0, j = result.handlers.count; i + 1 < j; i++, j--) {
        const char *name = result.handlers.items[i];
        result.handlers.items[i] = result.handlers.items[j - 1];
        result.handlers.items[j - 1] = name;
    }
    PUSH(checker->result.threads, result);
}

void threads_close_trace(struct checker *checker)
{
    struct threads *threads = &checker->threads;
    for (size_t i = 0; i < threads->facts.count; i++) {
        const struct fact *thread = &threads->facts.items[i];
        const struct thread_jobs *first =
            table_find(&threads->jobs, key_of(thread->process, thread->thread), NO_SYMBOL);
        add_to_result(checker, thread, first);
        /* The facts cover the whole run, and a check that was stopped has seen only its start. */
        if (!checker->stopped)
            note_if_unchecked(checker, thread, first);
    }
    for (size_t i = 0; i < threads->handlers.count; i++)
        threads->handlers.items[i].recent = NULL;
    table_release(&threads->jobs);
    threads->jobs = (struct table){0};
    threads->facts.count = 0;
    threads->lacks_some = false;
}

void threads_release(struct checker *checker)
{
    for (size_t i = 0; i < checker->threads.handlers.count; i++) {
        struct histogram *intervals = checker->threads.handlers.items[i].intervals;
        if (intervals)
            histogram_release(intervals);
        free(intervals);
    }
    free(checker->threads.handlers.items);
    free(checker->threads.unchecked.items);
    free(checker->threads.registered.items);
    free(checker->threads.facts.items);
    free(checker->result.threads.items);
}
