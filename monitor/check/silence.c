#include "check/silence.h"

#include "check/findings.h"
#include "check/outcome.h"

#include <inttypes.h>
#include <stdlib.h>

/* A handler ends long before its process if both of these lie between. */
#define LONG_BEFORE INT64_C(250000000)
#define LONG_BEFORE_PERIODS 4

/* NULL unless it has appeared and cannot say "done". */
static const struct handler_activity *find_open_ended(const struct process *process, symbol name)
{
    size_t place = meaning_of(process->checker, name).handler;
    const struct activity *activity = &process->activity;
    if (!place || place > activity->handlers.count)
        return NULL;
    return activity->handlers.items[place - 1].open_ended ? &activity->handlers.items[place - 1]
                                                          : NULL;
}

/* 0 if it has none, or that is not known. */
static int64_t period_of(const struct spec_handler *spec)
{
    return spec && spec->periodic && spec->period > 0 ? spec->period : 0;
}

bool silence_may_excuse(const struct process *process, symbol handler, int64_t due)
{
    const struct handler_activity *activity = find_open_ended(process, handler);
    if (!activity || activity->last_event > due)
        return false;
    const struct checker *checker = process->checker;
    size_t place = meaning_of(checker, handler).handler;
    return time_add(due, period_of(checker->result.handlers.items[place - 1]->spec)) >=
           process->last_alive;
}

void silence_hold(struct process *process, struct entry *entry)
{
    const struct checker *checker = process->checker;
    const struct checker_listener *listener = &checker->options.listener;
    PUSH(process->held, entry);
    if (listener->notice && !checker->stopped)
        listener->notice(listener->context, &entry->finding);
}

struct entry *silence_find_held(const struct process *process, uint64_t serial)
{
    return findings_find(process->held.items, process->held.count, serial);
}

uint64_t silence_count_owed(const struct process *process, const struct entry *entry,
                            uint64_t count)
{
    int64_t period = period_of(entry->finding.handler), due = entry->finding.due;
    if (!period || process->last_alive <= due || !find_open_ended(process, entry->subject))
        return count;
    uint64_t seen = (uint64_t)((process->last_alive - due - 1) / period) + 1;
    return seen < count ? seen : count;
}

/* Those that were due by `killed_at` too, which may be TIME_NONE. */
static void publish_owed(struct process *process, int64_t killed_at)
{
    size_t left = 0;
    for (size_t i = 0; i < process->held.count; i++) {
        struct entry *entry = process->held.items[i];
        if (entry->finding.due <= killed_at ||
            !silence_may_excuse(process, entry->subject, entry->finding.due))
            findings_publish(process, entry);
        else
            process->held.items[left++] = entry;
    }
    process->held.count = left;
}

void silence_publish_owed(struct process *process)
{
    publish_owed(process, TIME_NONE);
}

static void note_early_end(struct checker *checker, const struct handler_activity *handler,
                           int64_t time)
{
    size_t index = meaning_of(checker, handler->name).handler - 1;
    const struct handler_result *result = checker->result.handlers.items[index];
    int64_t before = time - handler->last_event;
    if (before < LONG_BEFORE || before / LONG_BEFORE_PERIODS < period_of(result->spec) ||
        outcome_has_ended_early(checker, index))
        return;
    while (checker->ended_early.count <= index)
        PUSH(checker->ended_early, false);
    checker->ended_early.items[index] = true;
    outcome_remark(checker, false, "%s %s at %s, and its process lived for another %s",
                   result->name, handler->done ? "ended" : "fell silent",
                   duration_format(handler->last_event).text, duration_format(before).text);
}

void silence_note_early_ends(struct checker *checker, const struct activity *activity, int64_t time)
{
    for (size_t i = 0; i < activity->handlers.count; i++)
        if (activity->handlers.items[i].done)
            note_early_end(checker, &activity->handlers.items[i], time);
}

static bool is_bound(const struct spec_handler *spec)
{
    return spec && spec->binding_count;
}

/*
 * The shim says "done" when its process exits, so without that the process did not exit. Bound
 * events show nothing of the kind.
 */
static bool may_have_left_its_loop(const struct process *process)
{
    for (size_t i = 0; i < process->held.count; i++)
        if (!is_bound(process->held.items[i]->handler->spec))
            return false;
    return process->held.count > 0;
}

/* A periodic handler that cannot say "done" ends by falling silent. */
static void note_silent_handlers(const struct process *process, int64_t time)
{
    struct checker *checker = process->checker;
    for (size_t i = 0; i < process->activity.handlers.count; i++) {
        const struct handler_activity *handler = &process->activity.handlers.items[i];
        struct handler_result *result = checker->result.handlers.items[i];
        if (handler->open_ended && !handler->done && period_of(result->spec)) {
            result->silent_from = handler->last_event;
            note_early_end(checker, handler, time);
        }
    }
}

void silence_end_process(struct process *process, int64_t time, enum ending ending)
{
    process_advance(process, time);
    if (ending != ENDING_RUNNING)
        note_silent_handlers(process, time);
    bool unexplained = ending == ENDING_GONE || ending == ENDING_RUNNING;
    if (ending != ENDING_EXITED && !(unexplained && may_have_left_its_loop(process))) {
        process->last_alive = time_max(process->last_alive, time);
        publish_owed(process, time);
    }
    if (ending != ENDING_GONE)
        return;
    for (size_t i = 0; i < process->held.count; i++)
        outcome_remark(process->checker, true,
                       "%s missed its last calls, and it is not known whether process %" PRId64
                       " then exited or was killed; record that program as the command itself",
                       process->held.items[i]->finding.subject, process->id);
}

/* A handler that can say "done" must do so. An open-ended one runs until its process ends. */
bool silence_is_excused_by(const struct process *process, enum ending ending)
{
    if (ending == ENDING_UNRECORDED || ending == ENDING_INTERRUPTED || ending == ENDING_RUNNING ||
        activity_is_over(&process->activity, process->checker))
        return true;
    bool any_open_ended = false;
    for (size_t i = 0; i < process->activity.handlers.count; i++) {
        const struct handler_activity *handler = &process->activity.handlers.items[i];
        if (handler->name != NO_SYMBOL && !handler->open_ended && !handler->done)
            return false;
        any_open_ended |= handler->open_ended;
    }
    return any_open_ended && ending != ENDING_CRASHED;
}

void silence_close(struct process *process)
{
    for (size_t i = 0; i < process->held.count; i++) {
        struct entry *entry = process->held.items[i];
        entry->handler->silent_from = find_open_ended(process, entry->subject)->last_event;
        entry_destroy(entry);
    }
    free(process->held.items);
}
