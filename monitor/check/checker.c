#include "check/checker.h"

#include "check/findings.h"
#include "check/outcome.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_PROCESSES = 4096 /* at once */
};

struct checker *checker_create(const struct model *model, const struct checker_options *options)
{
    struct checker *checker = xcalloc(1, sizeof *checker);
    checker->model = model;
    checker->options = *options;
    checker->ledger.cap = options->max_findings;
    checker->horizon = TIME_FOREVER;
    outcome_begin(checker);
    return checker;
}

void checker_set_horizon(struct checker *checker, int64_t since_1970)
{
    checker->horizon = since_1970;
}

static void step_instant(struct checker *checker)
{
    for (size_t i = 0; i < checker->busy.count; i++)
        process_step(checker->busy.items[i]);
    checker->busy.count = 0;
}

static inline void move_to(struct checker *checker, int64_t time)
{
    if (time <= checker->now)
        return;
    step_instant(checker);
    if (!checker->stopped)
        checker->now = time;
}

/* The slot with this id, or where it belongs. */
static size_t slot_place(const struct checker *checker, int64_t id)
{
    size_t low = 0, high = checker->slots.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (checker->slots.items[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct process_slot *find_slot(const struct checker *checker, int64_t id)
{
    size_t place = slot_place(checker, id);
    return place < checker->slots.count && checker->slots.items[place].id == id
               ? &checker->slots.items[place]
               : NULL;
}

static struct process_slot *add_slot(struct checker *checker, int64_t id)
{
    size_t place = slot_place(checker, id);
    PUSH(checker->slots, (struct process_slot){0});
    struct process_slot *slot = &checker->slots.items[place];
    memmove(slot + 1, slot, (checker->slots.count - 1 - place) * sizeof *slot);
    *slot = (struct process_slot){.id = id};
    checker->result.processes++;
    return slot;
}

static bool runs_from_origin(const struct checker *checker)
{
    return checker->model->spec->form == SPEC_PROCESS && !checker->opened_with_gap;
}

static struct process *start_process(struct checker *checker, int64_t id, bool from_origin)
{
    struct process *process = from_origin
                                  ? process_create(checker, id, ENGINE_FROM_THE_START, 0)
                                  : process_create(checker, id, ENGINE_JOINED, checker->now);
    PUSH(checker->processes, process);
    return process;
}

/* A plain process can break a bound before its first event says which process it is. */
static void await_first_process(struct checker *checker)
{
    if (runs_from_origin(checker) && !checker->slots.count && !checker->processes.count &&
        checker->now > 0)
        start_process(checker, 0, true);
}

static struct process *admit_process(struct checker *checker, int64_t id)
{
    if (checker->processes.count == MAX_PROCESSES) {
        outcome_refuse(checker, "more than %d traced processes at once", MAX_PROCESSES);
        return NULL;
    }
    struct process_slot *slot = find_slot(checker, id);
    if (slot)
        return slot->process = start_process(checker, id, false);
    bool awaited = !checker->slots.count && checker->processes.count;
    slot = add_slot(checker, id);
    slot->process = awaited ? checker->processes.items[0]
                            : start_process(checker, id, runs_from_origin(checker));
    slot->process->id = id;
    return slot->process;
}

static bool take_event(void *context, const struct event *event)
{
    struct checker *checker = context;
    move_to(checker, event->time);
    if (checker->stopped)
        return false;
    checker->result.events++;
    bool known =
        network_knows(checker->model->network, event->channel, event->values, event->count);
    checker->result.unknown_events += !known;

    struct process *process = checker->recent;
    if (!process || process->id != event->process) {
        const struct process_slot *slot = find_slot(checker, event->process);
        process = slot ? slot->process : NULL;
        if (!process && known)
            process = admit_process(checker, event->process);
        if (!process)
            return !checker->stopped;
        checker->recent = process;
    }
    process->last_event = checker->now;
    if (process->held.count)
        findings_confirm_held(process);
    if (known)
        process_add(process, event);
    return !checker->stopped;
}

static bool take_gap(void *context, int64_t from, int64_t to)
{
    struct checker *checker = context;
    checker->opened_with_gap |=
        checker->result.events == checker->earlier_events && !checker->processes.count;
    move_to(checker, from);
    if (checker->stopped)
        return false;
    outcome_add_gap(checker, from, to);
    for (size_t i = 0; i < checker->processes.count; i++)
        process_lose(checker->processes.items[i], from, to);
    return !checker->stopped;
}

static bool take_complete(void *context, int64_t time)
{
    struct checker *checker = context;
    move_to(checker, time);
    await_first_process(checker);
    for (size_t i = 0; i < checker->processes.count && !checker->stopped; i++)
        process_advance(checker->processes.items[i], checker->now);
    return !checker->stopped;
}

/* Takes a process out of an array of them, in which order does not matter. */
static void drop_process(struct process **processes, size_t *count, const struct process *process)
{
    for (size_t i = 0; i < *count; i++)
        if (processes[i] == process)
            processes[i] = processes[--*count];
}

static bool take_process_end(void *context, int64_t time, int64_t id)
{
    struct checker *checker = context;
    move_to(checker, time);
    struct process_slot *slot = find_slot(checker, id);
    if (!slot || !slot->process || checker->stopped)
        return !checker->stopped;
    if (slot->process->instant.count)
        process_step(slot->process);
    drop_process(checker->busy.items, &checker->busy.count, slot->process);
    drop_process(checker->processes.items, &checker->processes.count, slot->process);
    process_close(slot->process, checker->now);
    slot->process = checker->recent = NULL;
    return !checker->stopped;
}

static void take_begin(void *context, int64_t epoch)
{
    struct checker *checker = context;
    checker->result.traces.items[current_trace(checker)].epoch = epoch;
}

static void take_note(void *context, bool damage, const char *message)
{
    outcome_remark(context, damage, "%s", message);
}

static void close_trace(struct checker *checker)
{
    if (!checker->reading)
        return;
    /* After a stop, the last instant may lack some of its events. */
    if (!checker->stopped)
        step_instant(checker);
    await_first_process(checker);
    for (size_t i = 0; i < checker->processes.count; i++)
        process_close(checker->processes.items[i], checker->now);
    schedule_draw(&checker->schedule, true);
    checker->result.traces.items[current_trace(checker)].end = checker->now;
    checker->earlier_traces = time_add(checker->earlier_traces, checker->now);
    checker->reading = false;
}

struct trace_sink checker_open(struct checker *checker, const char *name)
{
    close_trace(checker);
    PUSH(checker->result.traces,
         (struct trace_result){.name = arena_strdup(&checker->arena, name), .epoch = TIME_NONE});
    checker->reading = true;
    checker->now = 0;
    checker->lost_until = TIME_NONE;
    checker->earlier_events = checker->result.events;
    checker->earlier_gaps = checker->result.gaps.count;
    checker->opened_with_gap = false;
    checker->slots.count = checker->processes.count = checker->busy.count = 0;
    checker->recent = NULL;
    checker->schedule.count = 0;
    return (struct trace_sink){.context = checker,
                               .begin = take_begin,
                               .event = take_event,
                               .gap = take_gap,
                               .complete = take_complete,
                               .process_end = take_process_end,
                               .note = take_note};
}

const struct result *checker_snapshot(struct checker *checker)
{
    if (checker->reading)
        checker->result.traces.items[current_trace(checker)].end = checker->now;
    outcome_judge(checker);
    return &checker->result;
}

struct result *checker_finish(struct checker *checker, struct diag *diag)
{
    close_trace(checker);
    if (checker->failure.failed) {
        diag_fail(diag, NOWHERE, "%s", checker->failure.text);
        return NULL;
    }
    outcome_close(checker);
    return &checker->result;
}

void checker_destroy(struct checker *checker)
{
    if (!checker)
        return;
    checker->stopped = true;
    close_trace(checker);
    outcome_release(checker);
    ledger_release(&checker->ledger);
    quotes_release(&checker->quotes);
    schedule_release(&checker->schedule);
    arena_release(&checker->arena);
    free(checker->slots.items);
    free(checker->processes.items);
    free(checker->busy.items);
    free(checker);
}
