#include "infer/survey.h"

#include "infer/beats.h"
#include "infer/nesting.h"
#include "infer/pairs.h"
#include "trace/reader.h"
#include "trace/table.h"

#include <stdlib.h>
#include <string.h>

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

struct reading {
    struct survey *survey;
    symbol channels[STEP_COUNT];
    struct table histories, last_events;
    struct nesting *nesting;
    struct pairs *pairs;
    struct beats beats;
    int64_t gap_end;
};

static struct history *history_of(struct reading *reading, symbol name)
{
    struct history **history = table_find_or_add(&reading->histories, name, 0, sizeof *history);
    if (!*history) {
        *history = history_create(name);
        PUSH(reading->survey->handlers, *history);
    }
    return *history;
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
    struct history *history = history_of(reading, (symbol)event->values[0].number);
    struct stint *stint = history_stint(history, event->process);
    if (history->is_candidate && step != RELEASE)
        nesting_leave(reading->nesting, stint);
    if (step == CALL) {
        stint_add_call(stint, event, reading->gap_end);
        if (history->is_candidate)
            nesting_enter(reading->nesting, stint);
    } else if (step == RETURN) {
        stint_add_return(stint, event->time, reading->gap_end);
    } else if (step == RELEASE) {
        stint_add_release(stint, event);
    } else if (step == DONE) {
        stint_add_done(stint, event->time);
    } else {
        stint_end(stint);
    }
    if (step == START_APERIODIC) {
        declare(history, DECLARED_APERIODIC, TIME_NONE, TIME_NONE);
    } else if (step == START_PERIODIC) {
        int64_t start = time_value(event, 2), period = time_value(event, 3);
        declare(history, DECLARED_PERIODIC, start, period > 0 ? period : TIME_NONE);
    }
}

static void take_foreign(struct reading *reading, const struct event *event)
{
    static const char REMARKS[] = "scj:"; /* the shim's */
    const char *channel = symbols_name(reading->survey->symbols, event->channel);
    if (strncmp(channel, REMARKS, sizeof REMARKS - 1) != 0 &&
        !pairs_take(reading->pairs, event, reading->gap_end) && !reading->survey->handlers.count)
        beats_take(&reading->beats, event, reading->gap_end);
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
    if (step == STEP_COUNT)
        take_foreign(reading, event);
    else if (event->count && event->values[0].kind == VALUE_ID && event->values[0].number)
        take_step(reading, step, event);
    return true;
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

/* The checker tells of them. */
static void take_note(void *context, bool damage, const char *message)
{
    (void)context;
    (void)damage;
    (void)message;
}

bool survey_read(struct survey *survey, const char *const *paths, size_t count, struct diag *diag)
{
    *survey = (struct survey){.symbols = symbols_create()};
    struct reading reading = {.survey = survey,
                              .nesting = nesting_create(),
                              .pairs = pairs_create(survey->symbols),
                              .gap_end = TIME_NONE};
    for (enum step step = CALL; step < STEP_COUNT; step++)
        reading.channels[step] = symbols_intern(survey->symbols, CHANNELS[step]);
    struct trace_request request = {
        .symbols = survey->symbols,
        .sink = {&reading, take_beginning, take_event, take_gap, take_completion, NULL, take_note},
        .with_fields = true,
    };
    bool read = trace_read(&request, paths, count, diag);
    if (read) {
        for (size_t i = 0; i < survey->handlers.count; i++)
            history_finish(survey->handlers.items[i], &reading.last_events);
        nesting_mark_inner(reading.nesting);
        pairs_add_handlers(reading.pairs, &reading.last_events, &survey->handlers);
        if (!survey->handlers.count)
            beats_add_handlers(&reading.beats, survey->symbols, &reading.last_events,
                               &survey->handlers);
    }
    beats_release(&reading.beats);
    pairs_destroy(reading.pairs);
    table_release(&reading.histories);
    nesting_destroy(reading.nesting);
    table_release(&reading.last_events);
    return read;
}

void survey_release(struct survey *survey)
{
    for (size_t i = 0; i < survey->handlers.count; i++)
        history_destroy(survey->handlers.items[i]);
    free(survey->handlers.items);
    symbols_destroy(survey->symbols);
}
