#include "check/process.h"

#include "check/findings.h"
#include "check/outcome.h"

#include <stdlib.h>

enum {
    MAX_INSTANT_EVENTS = 65536,
    /* Advancing looks at every automaton, so the more there are, the rarer it must be. */
    SMALLEST_BLOCK = 256,
    BLOCK_EVENTS_PER_HANDLER = 4,
    LARGEST_BLOCK_BYTES = 4 << 20
};

struct process *process_create(struct checker *checker, int64_t id, enum engine_start start,
                               int64_t time)
{
    struct process *process = xcalloc(1, sizeof *process);
    size_t handlers = checker->result.handlers.count;
    *process =
        (struct process){.checker = checker,
                         .id = id,
                         .advanced = time,
                         .last_alive = time,
                         .release_channel = symbols_intern(checker->model->symbols, "release"),
                         .block_size = SMALLEST_BLOCK + BLOCK_EVENTS_PER_HANDLER * handlers};
    process->engine =
        engine_create(checker->model->network, findings_observer(process), start, time);

    const struct result *result = &checker->result;
    size_t first = result->gaps.count;
    while (first > checker->earlier_gaps && result->gaps.items[first - 1].to >= time)
        first--;
    for (size_t i = first; i < result->gaps.count; i++)
        process_lose(process, result->gaps.items[i].from, result->gaps.items[i].to);
    return process;
}

static inline void add_to_instant(struct process *process, const struct event *event)
{
    history_add(&process->history, event);
    PUSH(process->instant,
         (struct event_details){.job = event->job, .thread = event->thread, .cpu = event->cpu});
}

static void add_release_for(struct process *process, const struct event *call, int64_t origin)
{
    struct event release = *call;
    release.channel = process->release_channel;
    release.values = (const struct value[]){call->values[0], value_of(VALUE_BOOL, true)};
    release.count = 2;
    release.origin = origin;
    release.release = TIME_NONE;
    add_to_instant(process, &release);
    process_step(process); /* or the call could be taken to come first */
}

static void add_amended(struct process *process, const struct event *event)
{
    struct amendment amendment =
        waits_amend(&process->waiters, process->checker, &process->activity, event);
    if (amendment.rejoined) {
        if (process->instant.count) /* its `done` may be among them */
            process_step(process);
        engine_rejoin(process->engine, amendment.rejoined, process->checker->now);
    }
    if (amendment.adds_release)
        add_release_for(process, event, amendment.origin);
    add_to_instant(process, event);
    struct history_block *block = &process->history.current;
    struct engine_event *added = &block->events[block->count - 1];
    added->origin = amendment.adds_release ? event->origin : amendment.origin;
    added->claimed = amendment.release;
    added->may_claim_late = event->flags & EVENT_OPEN_ENDED;
}

void process_add(struct process *process, const struct event *event)
{
    struct checker *checker = process->checker;
    const struct history_block *block = &process->history.current;
    if (!process->instant.count) {
        if (block->count >= process->block_size || block->arena.used > LARGEST_BLOCK_BYTES) {
            process_advance(process, event->time);
            history_turn(&process->history);
        }
        PUSH(checker->busy, process);
    } else if (process->instant.count >= MAX_INSTANT_EVENTS) {
        outcome_refuse(checker, "more than %d events of one process have the timestamp %s",
                       MAX_INSTANT_EVENTS, duration_format(event->time).text);
        return;
    }
    add_amended(process, event);
}

static struct track *open_track(struct process *process, symbol name, enum job_step step)
{
    struct checker *checker = process->checker;
    size_t place = meaning_of(checker, name).handler;
    if (!place && step == STEP_CALL)
        place = outcome_add_handler(checker, name).handler;
    if (!place)
        return NULL;
    while (process->tracks.count < place)
        PUSH(process->tracks, NULL);
    return process->tracks.items[place - 1] = track_create(
               checker->result.handlers.items[place - 1], process->id, current_trace(checker));
}

/* Returns false if the event was put off, because another of its instant should come first. */
static inline bool count_event(struct process *process, const struct engine_event *event,
                               const struct event_details *details, bool now)
{
    enum job_step step = meaning_of(process->checker, event->channel).step;
    if (step == STEP_OTHER)
        return true;
    struct track *track = process_track(process, event_subject(event));
    if (!track && !(track = open_track(process, event_subject(event), step)))
        return true;
    if (!now && !track_expects(track, step))
        return false;
    track_step(process->checker, track, step, event, details);
    return true;
}

/* Equal timestamps may be in any order. Each round takes a return or a call more. */
static void count_instant(struct process *process, const struct engine_event *events)
{
    enum {
        ROUNDS = 4
    };
    for (size_t round = 1; round <= ROUNDS; round++)
        for (size_t i = 0; i < process->instant.count; i++) {
            struct event_details *details = &process->instant.items[i];
            if (!details->counted)
                details->counted = count_event(process, &events[i], details, round == ROUNDS);
        }
}

void process_step(struct process *process)
{
    struct history_block *block = &process->history.current;
    size_t count = process->instant.count;
    struct engine_event *events = block->events + block->count - count;
    process->advanced = process->checker->now;
    while (process->accounts.count < count)
        PUSH(process->accounts, (struct account){0});
    for (size_t i = 0; i < count; i++)
        events[i].account = &process->accounts.items[i];
    engine_step(process->engine, process->advanced, events, count);
    if (count == 1)
        count_event(process, events, process->instant.items, true);
    else
        count_instant(process, events);
    process->instant.count = 0;
}

/* How far the process can be held to its bounds, if the trace is complete up to `time`. */
static int64_t answerable_until(const struct process *process, int64_t time)
{
    const struct checker *checker = process->checker;
    int64_t epoch = checker->result.traces.items[current_trace(checker)].epoch, horizon = 0;
    if (checker->horizon != TIME_FOREVER && epoch != TIME_NONE &&
        !__builtin_sub_overflow(checker->horizon, epoch, &horizon) && horizon < time)
        time = horizon > process->last_alive ? horizon : process->last_alive;
    return time > process->advanced ? time : process->advanced;
}

void process_advance(struct process *process, int64_t time)
{
    time = answerable_until(process, time);
    if (time > process->advanced)
        engine_advance(process->engine, process->advanced = time);
}

void process_lose(struct process *process, int64_t from, int64_t to)
{
    if (from > process->advanced)
        process->advanced = from;
    if (to >= process->advanced)
        engine_lose(process->engine, process->advanced, to);
}

void process_close(struct process *process, int64_t time)
{
    time = answerable_until(process, time);
    process->instant.count = 0;
    engine_finish(process->engine, time);
    engine_destroy(process->engine);
    findings_close(process);
    if (process->tracks.count)
        tracks_close(process->checker, process->tracks.items, process->tracks.count, time);
    history_release(&process->history);
    free(process->activity.handlers.items);
    free(process->waiters.items);
    free(process->tracks.items);
    free(process->instant.items);
    free(process->accounts.items);
    free(process);
}
