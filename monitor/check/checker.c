#include "check/checker.h"

#include "check/outcome.h"
#include "check/process_table.h"
#include "check/silence.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_EVENTS_WITHOUT_WORK = 1000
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

static void advance_processes(struct checker *checker)
{
    for (size_t i = 0; i < checker->processes.count && !checker->stopped; i++)
        process_advance(checker->processes.items[i], checker->now);
}

void checker_set_horizon(struct checker *checker, int64_t since_1970)
{
    checker->horizon = since_1970;
    advance_processes(checker);
}

bool checker_end_process(struct checker *checker, int64_t since_1970, int64_t process,
                         enum ending ending)
{
    int64_t epoch = checker->result.traces.items[current_trace(checker)].epoch;
    if (checker->stopped || epoch == TIME_NONE || !naming_flush(checker))
        return true;
    const struct process *known = process_table_find(checker, process);
    int64_t time = time_min(since_1970 - epoch, checker->now);
    bool in_time = !known || known->advanced <= time_max(time, known->last_alive);
    process_table_end(checker, process, time, ending);
    return in_time;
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

/*
 * Whether an event that no engine takes is no news to the user either: the shim's remarks, and the
 * steps of a listed handler that its kind has no use for, such as the releases of a periodic one.
 */
static bool is_expected(struct checker *checker, const struct event *event)
{
    if (meaning_of(checker, event->channel).step != STEP_OTHER)
        return meaning_of(checker, subject_of(event)).handler;
    const char *channel = symbols_name(checker->model->symbols, event->channel);
    if (is_remark_channel(channel))
        return true;
    checker->has_tracepoints = checker->has_tracepoints || strchr(channel, ':');
    return false;
}

/* A job or two of the shim's may be set-up waits. All else is there because the program says so. */
static bool shows_work(const struct checker *checker, const struct event *event)
{
    enum job_step step = meaning_of(checker, event->channel).step;
    if (checker->result.events > MOST_EVENTS_WITHOUT_WORK)
        return true;
    if (step == STEP_CALL)
        return !(event->flags & EVENT_OPEN_ENDED) || checker->threads.calls >= LEAST_JOBS_OF_A_LOOP;
    return step == STEP_OTHER &&
           !is_remark_channel(symbols_name(checker->model->symbols, event->channel));
}

/* An event of the trace that bindings turn into several counts once, and is known if any is. */
static void count_event(struct checker *checker, const struct event *event, bool known)
{
    struct result *result = &checker->result;
    if (!(event->flags & EVENT_ADDED)) {
        result->events++;
        result->unknown_events += checker->last_was_unknown = !known;
    } else if (known && checker->last_was_unknown) {
        result->unknown_events--;
        checker->last_was_unknown = false;
    }
}

static void doubt_busy_handler(struct checker *checker, symbol name)
{
    if (meaning_of(checker, name).handler)
        outcome_remark(checker, true,
                       "%s waited more than 20,000 times a second, and --auto did not log those "
                       "jobs; mark them with the probes",
                       symbols_name(checker->model->symbols, name));
}

static bool take_event(void *context, const struct event *event)
{
    struct checker *checker = context;
    move_to(checker, event->time);
    if (checker->stopped)
        return false;
    bool known =
        network_knows(checker->model->network, event->channel, event->values, event->count);
    checker->has_known_events |= known;
    count_event(checker, event, known || is_expected(checker, event));
    threads_add_event(checker, event, known);
    if (event->channel == checker->channels.busy)
        doubt_busy_handler(checker, subject_of(event));
    if (checker->options.purpose == PURPOSE_LACK_OF_JOBS)
        checker->stopped = shows_work(checker, event);

    struct process *process = checker->recent;
    if (!process || process->id != event->process) {
        process = process_table_find(checker, event->process);
        if (!process && known)
            process = process_table_admit(checker, event->process);
        if (!process)
            return !checker->stopped;
        checker->recent = process;
    }
    process->last_alive = checker->now;
    if (known) {
        process_add(process, event);
        activity_add(&process->activity, checker, event);
    }
    if (process->held.count)
        silence_publish_owed(process);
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
    process_table_await_first(checker);
    advance_processes(checker);
    return !checker->stopped;
}

static bool take_process_end(void *context, int64_t time, int64_t id, enum ending ending)
{
    struct checker *checker = context;
    move_to(checker, time);
    if (!checker->stopped)
        process_table_end(checker, id, time, ending);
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

static void take_unmatched(void *context, symbol handler, const char *explanation)
{
    struct checker *checker = context;
    PUSH(checker->unmatched,
         (struct unmatched_binding){handler, arena_strdup(&checker->arena, explanation)});
}

static void take_fact(void *context, const struct fact *fact)
{
    threads_add_fact(context, fact);
}

static void close_trace(struct checker *checker)
{
    if (!checker->reading)
        return;
    if (!checker->stopped)
        naming_flush(checker);
    naming_close(&checker->naming);
    /* After a stop, the last instant may lack some of its events. */
    if (!checker->stopped)
        step_instant(checker);
    process_table_await_first(checker);
    process_table_close(checker);
    threads_close_trace(checker);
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
    checker->schedule.count = 0;
    struct trace_sink sink = {.context = checker,
                              .begin = take_begin,
                              .event = take_event,
                              .gap = take_gap,
                              .complete = take_complete,
                              .process_end = take_process_end,
                              .note = take_note,
                              .unmatched = take_unmatched,
                              .fact = take_fact};
    return naming_open(checker, sink);
}

int64_t checker_held_from(const struct checker *checker)
{
    return checker->naming.held.length ? checker->naming.held_from : TIME_FOREVER;
}

const struct result *checker_snapshot(struct checker *checker)
{
    if (checker->reading)
        checker->result.traces.items[current_trace(checker)].end = checker->now;
    outcome_judge(checker);
    return &checker->result;
}

int64_t checker_usual_interval(const struct checker *checker, const char *handler)
{
    symbol name = symbols_find(checker->model->symbols, handler, strlen(handler));
    const struct histogram *intervals = name < checker->threads.handlers.count
                                            ? checker->threads.handlers.items[name].intervals
                                            : NULL;
    return intervals ? histogram_percentile(intervals, 50) : TIME_NONE;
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
    threads_release(checker);
    ledger_release(&checker->ledger);
    quotes_release(&checker->quotes);
    schedule_release(&checker->schedule);
    arena_release(&checker->arena);
    free(checker->processes.items);
    free(checker->busy.items);
    free(checker);
}
