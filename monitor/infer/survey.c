#include "infer/survey.h"

#include "infer/beats.h"
#include "infer/pairs.h"
#include "trace/reader.h"
#include "trace/table.h"

#include <stdlib.h>

enum step {
    CALL,
    RETURN,
    RELEASE,
    START_PERIODIC,
    START_APERIODIC,
    DONE,
    STEP_COUNT
};

static const char *const CHANNELS[STEP_COUNT] = {
    "handleAsyncEventCall", "handleAsyncEventRet", "release", "start_peh", "start_aeh",
    "done_handler"};

/* A handler in one process. */
struct instance {
    struct history *history;
    struct stint *stint; /* NULL between two */
    int64_t process, last_call;
};

struct reading {
    struct survey *survey;
    symbol channels[STEP_COUNT];
    struct table histories, instances, last_events;
    struct pairs *pairs;
    struct beats beats;
    int64_t gap_end;
    size_t kept;
};

static struct instance *instance_of(struct reading *reading, symbol name, int64_t process)
{
    struct instance *instance =
        table_find_or_add(&reading->instances, name, (uint64_t)process, sizeof *instance);
    if (instance->history)
        return instance;
    struct history **history = table_find_or_add(&reading->histories, name, 0, sizeof *history);
    if (!*history) {
        *history = history_create(name);
        PUSH(reading->survey->handlers, *history);
    }
    *instance = (struct instance){*history, .process = process, .last_call = TIME_NONE};
    return instance;
}

/* A text trace may write a time of 0 without a unit. */
static int64_t time_value(const struct event *event, uint32_t index)
{
    struct value value = index < event->count ? event->values[index] : UNKNOWN_VALUE;
    bool is_time = value.kind == VALUE_TIME || (value.kind == VALUE_INT && value.number == 0);
    return is_time && value.number >= 0 ? value.number : TIME_NONE;
}

static void declare(struct history *history, enum declared_kind kind, int64_t start, int64_t period)
{
    if (history->kind == UNDECLARED) {
        history->kind = kind;
        history->start = start;
        history->period = period;
    }
    history->redeclared |=
        history->kind != kind || history->start != start || history->period != period;
}

static void take_step(struct reading *reading, enum step step, const struct event *event)
{
    struct instance *instance =
        instance_of(reading, (symbol)event->values[0].number, event->process);
    struct history *history = instance->history;
    if (step == DONE) {
        instance->stint = NULL;
        return;
    }
    if (!instance->stint || step == START_PERIODIC || step == START_APERIODIC)
        instance->stint = history_add_stint(history);

    bool after_gap = is_after_gap(instance->last_call, reading->gap_end);
    if (step == CALL) {
        stint_add_call(instance->stint, event->time, event->release, after_gap);
        instance->last_call = event->time;
    } else if (step == RETURN) {
        stint_add_return(instance->stint, event->time, after_gap);
    } else if (step == RELEASE) {
        history->releases++;
        history->released_by_code |= event->origin == TIME_NONE;
    } else if (step == START_APERIODIC) {
        declare(history, DECLARED_APERIODIC, TIME_NONE, TIME_NONE);
    } else {
        int64_t start = time_value(event, 2), period = time_value(event, 3);
        declare(history, DECLARED_PERIODIC, start, period > 0 ? period : TIME_NONE);
    }
}

static void take_foreign(struct reading *reading, const struct event *event)
{
    if (pairs_take(reading->pairs, event, reading->gap_end)) {
        reading->kept++;
    } else if (!reading->survey->handlers.count) {
        beats_take(&reading->beats, event, reading->gap_end);
        reading->kept++;
    }
}

static bool take_event(void *context, const struct event *event)
{
    struct reading *reading = context;
    struct survey *survey = reading->survey;
    if (survey->events++ == 0)
        survey->first = event->time;
    survey->last = event->time;
    *(int64_t *)table_find_or_add(&reading->last_events, (uint64_t)event->process, 0,
                                  sizeof(int64_t)) = event->time;

    enum step step = CALL;
    while (step < STEP_COUNT && reading->channels[step] != event->channel)
        step++;
    if (step == STEP_COUNT) {
        take_foreign(reading, event);
    } else if (event->count && event->values[0].kind == VALUE_ID && event->values[0].number) {
        take_step(reading, step, event);
        reading->kept++;
    }
    survey->cut_short = reading->kept >= SURVEY_MAX_EVENTS;
    return !survey->cut_short;
}

static void take_beginning(void *context, int64_t epoch)
{
    (void)context;
    (void)epoch;
}

static bool take_gap(void *context, int64_t from, int64_t to)
{
    struct reading *reading = context;
    (void)from;
    reading->gap_end = time_max(reading->gap_end, to);
    return true;
}

static bool take_completion(void *context, int64_t time)
{
    (void)context;
    (void)time;
    return true;
}

static void take_note(void *context, bool damage, const char *message)
{
    struct survey *survey = ((struct reading *)context)->survey;
    if (!damage) /* the checker tells of that */
        ARENA_PUSH(&survey->arena, survey->notes, arena_strdup(&survey->arena, message));
}

static void mark_unfinished(const struct reading *reading)
{
    for (size_t i = 0; i < reading->instances.records.count; i++) {
        const struct instance *instance = reading->instances.records.items[i];
        const int64_t *last = table_find(&reading->last_events, (uint64_t)instance->process, 0);
        if (instance->stint && last)
            instance->stint->outlived = *last;
    }
}

bool survey_read(struct survey *survey, const char *const *paths, size_t count, struct diag *diag)
{
    *survey = (struct survey){.symbols = symbols_create()};
    struct reading reading = {
        .survey = survey, .pairs = pairs_create(survey->symbols), .gap_end = TIME_NONE};
    for (enum step step = CALL; step < STEP_COUNT; step++)
        reading.channels[step] = symbols_intern(survey->symbols, CHANNELS[step]);
    struct trace_request request = {
        .symbols = survey->symbols,
        .sink = {&reading, take_beginning, take_event, take_gap, take_completion, NULL, take_note},
        .with_fields = true,
    };
    bool read = trace_read(&request, paths, count, diag);
    if (read) {
        mark_unfinished(&reading);
        pairs_add_handlers(reading.pairs, &reading.last_events, &survey->handlers);
        if (!survey->handlers.count)
            beats_add_handlers(&reading.beats, survey->symbols, &reading.last_events,
                               &survey->handlers);
    }
    beats_release(&reading.beats);
    pairs_destroy(reading.pairs);
    table_release(&reading.histories);
    table_release(&reading.instances);
    table_release(&reading.last_events);
    return read;
}

void survey_release(struct survey *survey)
{
    for (size_t i = 0; i < survey->handlers.count; i++)
        history_destroy(survey->handlers.items[i]);
    free(survey->handlers.items);
    arena_release(&survey->arena);
    symbols_destroy(survey->symbols);
}
