#include "check/process_table.h"

#include "check/outcome.h"
#include "check/silence.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MAX_PROCESSES = 4096, /* with an engine */
    FEW_PROCESSES = 64    /* not worth retiring */
};

/* An unfinished process is kept at least this long after its end, for its bounds to break. */
#define SHORTEST_AFTERMATH INT64_C(100000000)

enum slot_state {
    SLOT_VACANT, /* the ID has had no process, or that has ended */
    SLOT_ACTIVE,
    SLOT_UNFINISHED, /* it has ended, but still owes something */
    SLOT_RETIRED,
    SLOT_UNRECORDED /* the process may live on */
};

struct slot {
    enum slot_state state;
    struct process *process;  /* if active or unfinished */
    size_t place;             /* of that among the checker's processes */
    struct activity activity; /* if retired */
    int64_t last_alive;       /* if retired or unfinished */
};

static struct slot *find_slot(const struct checker *checker, int64_t id)
{
    return table_find(&checker->slots, (uint64_t)id, 0);
}

struct process *process_table_find(const struct checker *checker, int64_t id)
{
    const struct slot *slot = find_slot(checker, id);
    return slot ? slot->process : NULL;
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

void process_table_await_first(struct checker *checker)
{
    if (runs_from_origin(checker) && !checker->slots.records.count && !checker->processes.count &&
        checker->now > 0)
        start_process(checker, 0, true);
}

static void close_process(struct checker *checker, struct slot *slot, int64_t time,
                          enum slot_state state)
{
    struct process *last = checker->processes.items[--checker->processes.count];
    checker->processes.items[slot->place] = last;
    find_slot(checker, last->id)->place = slot->place;
    process_close(slot->process, time);
    slot->process = checker->recent = NULL;
    slot->state = state;
}

static void forget_activity(struct slot *slot)
{
    free(slot->activity.handlers.items);
    slot->activity = (struct activity){0};
}

/* Whether the bounds of its handlers have had the time to break. */
static bool has_run_out(const struct checker *checker, const struct slot *slot)
{
    int64_t passed = checker->now - slot->last_alive - SHORTEST_AFTERMATH;
    const struct activity *activity = &slot->process->activity;
    for (size_t i = 0; i < activity->handlers.count; i++) {
        const struct spec_handler *spec = checker->result.handlers.items[i]->spec;
        if (spec && activity->handlers.items[i].name != NO_SYMBOL &&
            passed / 2 < time_max(time_max(spec->period, spec->deadline), spec->start_by))
            return false;
    }
    return passed >= 0;
}

static void retire_if_over(struct checker *checker, struct process *process, bool at_limit)
{
    struct slot *slot = find_slot(checker, process->id);
    if (process->instant.count)
        return;
    if (slot->state == SLOT_UNFINISHED) {
        if (at_limit || has_run_out(checker, slot))
            close_process(checker, slot, checker->now, SLOT_VACANT);
    } else if (activity_is_over(&process->activity, checker) && !process->held.count) {
        process_advance(process, checker->now);
        slot->activity = activity_take(&process->activity);
        slot->last_alive = process->last_alive;
        close_process(checker, slot, checker->now, SLOT_RETIRED);
    }
}

/* Only when their number has doubled, so that the time it takes stays linear. */
static void make_room(struct checker *checker)
{
    size_t count = checker->processes.count;
    if (count < MAX_PROCESSES && count < FEW_PROCESSES + 2 * checker->unretired)
        return;
    for (size_t i = count; i-- > 0;)
        retire_if_over(checker, checker->processes.items[i], count == MAX_PROCESSES);
    checker->unretired = checker->processes.count;
}

struct process *process_table_admit(struct checker *checker, int64_t id)
{
    make_room(checker);
    if (checker->processes.count == MAX_PROCESSES) {
        outcome_refuse(checker, "more than %d traced processes at once", MAX_PROCESSES);
        return NULL;
    }
    bool awaited = !checker->slots.records.count && checker->processes.count;
    struct slot *slot = table_find_or_add(&checker->slots, (uint64_t)id, 0, sizeof *slot);
    bool is_new = slot->state == SLOT_VACANT;
    checker->result.processes += is_new;
    slot->process = awaited ? checker->processes.items[0]
                            : start_process(checker, id, is_new && runs_from_origin(checker));
    slot->process->id = id;
    slot->place = checker->processes.count - 1;
    /* In a gap its handlers may have been started again. */
    if (slot->state == SLOT_RETIRED && checker->lost_until < slot->last_alive) {
        activity_replay_end(&slot->activity, checker, slot->process->engine);
        slot->process->activity = activity_take(&slot->activity);
    }
    forget_activity(slot);
    slot->state = SLOT_ACTIVE;
    return slot->process;
}

static void step_early(struct checker *checker, struct process *process)
{
    if (!process->instant.count)
        return;
    process_step(process);
    size_t place = checker->busy.count - 1;
    while (checker->busy.items[place] != process)
        place--;
    checker->busy.items[place] = checker->busy.items[--checker->busy.count];
}

static void doubt_rest_of_run(struct checker *checker, int64_t id)
{
    outcome_remark(checker, true,
                   "process %" PRId64 " outlived the recording, so the rest of its run is not "
                   "checked; keep it in the foreground, or record with --follow",
                   id);
}

void process_table_end(struct checker *checker, int64_t id, int64_t time, enum ending ending)
{
    /* Its loops may not have begun yet. */
    if (ending == ENDING_RUNNING)
        doubt_rest_of_run(checker, id);
    struct slot *slot = find_slot(checker, id);
    if (!slot || slot->state == SLOT_VACANT)
        return;
    struct process *process = slot->process;
    if (process) {
        step_early(checker, process);
        time = time_max(time, process->last_alive);
    }
    if (ending != ENDING_UNRECORDED)
        silence_note_early_ends(checker, process ? &process->activity : &slot->activity, time);
    if (ending != ENDING_UNRECORDED && process)
        silence_end_process(process, time, ending);

    bool may_live = ending == ENDING_UNRECORDED || ending == ENDING_RUNNING;
    enum slot_state state = may_live ? SLOT_UNRECORDED : SLOT_VACANT;
    forget_activity(slot);
    slot->last_alive = time;
    if (!process)
        slot->state = state;
    else if (silence_is_excused_by(process, ending))
        close_process(checker, slot, time, state);
    else
        slot->state = SLOT_UNFINISHED;
}

void process_table_close(struct checker *checker)
{
    for (size_t i = 0; i < checker->processes.count; i++)
        process_close(checker->processes.items[i], checker->now);
    for (size_t i = 0; i < checker->slots.records.count; i++)
        forget_activity(checker->slots.records.items[i]);
    table_release(&checker->slots);
    checker->slots = (struct table){0};
    checker->processes.count = checker->busy.count = checker->unretired = 0;
    checker->recent = NULL;
}
