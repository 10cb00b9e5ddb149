#include "record/thread_log.h"

#include "record/child.h"
#include "record/reach.h"

#include <stdlib.h>
#include <time.h>

/* A process is looked at more often while it is young, so that a short life is measured too. */
#define SHORTEST_PAUSE (10 * MILLISECOND)
#define LONGEST_PAUSE (100 * MILLISECOND)

/* Looks may run this far ahead of their share, so that those at a start are not put off. */
#define ADVANCE (250 * MILLISECOND)

enum {
    PAUSES_PER_AGE = 8,
    PAUSE_PER_COST = 50,
    MAX_ENDED = 4096
};

static int compare_interest(const void *a, const void *b)
{
    const struct fact *first = &((const struct logged_thread *)a)->fact;
    const struct fact *second = &((const struct logged_thread *)b)->fact;
    bool first_lasts = policy_is_real_time(first->policy) && first->lifetime >= LONGEST_PAUSE;
    bool second_lasts = policy_is_real_time(second->policy) && second->lifetime >= LONGEST_PAUSE;
    if (first_lasts != second_lasts)
        return second_lasts - first_lasts;
    return (first->cpu_time < second->cpu_time) - (first->cpu_time > second->cpu_time);
}

static void keep_the_most_interesting(struct thread_list *threads)
{
    if (threads->list.count <= MAX_ENDED)
        return;
    qsort(threads->list.items, threads->list.count, sizeof *threads->list.items, compare_interest);
    threads->list.count = MAX_ENDED;
}

static void end_thread(struct thread_log *log, const struct logged_thread *thread)
{
    if (reach_is_tracer_thread(&thread->seen))
        return;
    PUSH(log->ended.list, *thread);
    if (log->ended.list.count == (size_t)2 * MAX_ENDED)
        keep_the_most_interesting(&log->ended);
}

/* Many a thread inherits one policy and sets another, or gives its own up just before it ends. */
static void update(struct logged_thread *thread, const struct thread_facts *seen)
{
    if (seen->policy != thread->seen.policy || seen->priority != thread->seen.priority)
        thread->age_at_change = thread->seen.age;
    if (seen->age - thread->age_at_change >= thread->longest_held) {
        thread->longest_held = seen->age - thread->age_at_change;
        thread->fact.policy = seen->policy < POLICY_UNKNOWN ? seen->policy : POLICY_UNKNOWN;
        thread->fact.priority = seen->priority;
    }
    thread->seen = *seen;
    thread->fact.cpu_time = seen->cpu_time;
    thread->fact.lifetime = time_max(seen->age, seen->cpu_time);
}

static void read_threads(struct thread_log *log, struct thread_list *living, pid_t process,
                         pid_t own_id)
{
    struct process_ids ids = procfs_list_threads(process);
    struct thread_list before = *living;
    *living = (struct thread_list){0};
    size_t old = 0;
    for (size_t i = 0; i < ids.list.count; i++) {
        pid_t id = ids.list.items[i];
        struct thread_facts seen;
        if (!procfs_read_thread(process, id, &seen))
            continue;
        for (; old < before.list.count && before.list.items[old].id < id; old++)
            end_thread(log, &before.list.items[old]);
        struct logged_thread thread = {.id = id, .fact = {.kind = FACT_THREAD, .process = own_id}};
        if (old < before.list.count && before.list.items[old].id == id &&
            before.list.items[old].seen.start == seen.start)
            thread = before.list.items[old++];
        else
            thread.fact.thread = own_id == process ? id : procfs_own_id(id);
        update(&thread, &seen);
        PUSH(living->list, thread);
    }
    /* A process that shows no thread is ending, and what it leaves is for thread_log_end. */
    if (living->list.count) {
        for (; old < before.list.count; old++)
            end_thread(log, &before.list.items[old]);
        free(before.list.items);
    } else {
        *living = before;
    }
    free(ids.list.items);
}

static int64_t own_cpu_time(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

void thread_log_look(struct thread_log *log, struct process_threads *threads, pid_t process,
                     pid_t own_id, int64_t now)
{
    if (now < threads->next_look)
        return;
    if (!threads->first_look)
        threads->first_look = now;
    int64_t before = own_cpu_time();
    read_threads(log, &threads->living, process, own_id);
    log->paid_until = time_max(log->paid_until, now) + (own_cpu_time() - before) * PAUSE_PER_COST;
    int64_t pause = time_min((now - threads->first_look) / PAUSES_PER_AGE, LONGEST_PAUSE);
    threads->next_look = time_max(now + time_max(pause, SHORTEST_PAUSE), log->paid_until - ADVANCE);
}

void thread_log_end(struct thread_log *log, struct process_threads *threads, bool was_traced)
{
    for (size_t i = 0; i < threads->living.list.count; i++) {
        threads->living.list.items[i].fact.flags |= was_traced ? 0 : FACT_UNTRACED;
        end_thread(log, &threads->living.list.items[i]);
    }
    free(threads->living.list.items);
    *threads = (struct process_threads){0};
}

static int compare_ids(const void *a, const void *b)
{
    const struct fact *first = &((const struct logged_thread *)a)->fact;
    const struct fact *second = &((const struct logged_thread *)b)->fact;
    return (int)(first->process != second->process ? first->process - second->process
                                                   : first->thread - second->thread);
}

void thread_log_list(struct thread_log *log, struct facts *facts)
{
    keep_the_most_interesting(&log->ended);
    struct logged_thread *threads = log->ended.list.items;
    if (!threads)
        return;
    qsort(threads, log->ended.list.count, sizeof *threads, compare_ids);
    for (size_t i = 0; i < log->ended.list.count; i++) {
        threads[i].fact.text = threads[i].seen.name;
        PUSH(facts->list, threads[i].fact);
    }
}
