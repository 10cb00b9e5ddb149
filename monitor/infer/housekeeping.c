#include "infer/housekeeping.h"

#include <string.h>

enum urgency {
    URGENCY_UNKNOWN,
    URGENCY_NORMAL,
    URGENCY_REAL_TIME
};

static enum urgency urgency_of(const struct history *history, const struct table *threads)
{
    const enum urgency *urgency =
        table_find(threads, (uint64_t)history->process, (uint64_t)history->thread);
    return urgency ? *urgency : URGENCY_UNKNOWN;
}

static struct table index_threads(const struct result *result)
{
    struct table threads = {0};
    for (size_t i = 0; i < result->threads.count; i++) {
        const struct thread_result *thread = &result->threads.items[i];
        enum urgency *urgency = table_find_or_add(&threads, (uint64_t)thread->process,
                                                  (uint64_t)thread->thread, sizeof *urgency);
        bool is_urgent = thread->priority > 0 || !strcmp(thread->policy, "SCHED_DEADLINE");
        *urgency = is_urgent ? URGENCY_REAL_TIME : URGENCY_NORMAL;
    }
    return threads;
}

static bool polls(const struct entry *entry)
{
    return entry->history->is_candidate && entry->profile.kind == PROFILE_APERIODIC &&
           !entry->history->released_by_code;
}

static bool is_on_main_thread(const struct history *history)
{
    return history->thread && history->thread == history->process;
}

void housekeeping_mark(entries *listed, const struct result *result)
{
    struct table threads = index_threads(result);
    bool any_real_time = false, any_timed_worker = false;
    for (size_t i = 0; i < listed->count; i++) {
        const struct history *history = listed->items[i].history;
        any_real_time |= urgency_of(history, &threads) == URGENCY_REAL_TIME;
        any_timed_worker |= !history->released_by_code && !is_on_main_thread(history);
    }
    for (size_t i = 0; i < listed->count; i++) {
        struct entry *entry = &listed->items[i];
        enum urgency urgency = urgency_of(entry->history, &threads);
        entry->is_housekeeping = polls(entry) && urgency != URGENCY_REAL_TIME &&
                                 ((any_real_time && urgency == URGENCY_NORMAL) ||
                                  (any_timed_worker && is_on_main_thread(entry->history)));
    }
    table_release(&threads);
}
