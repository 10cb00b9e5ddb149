#include "infer/survey.h"

#include "infer/beats.h"
#include "infer/nesting.h"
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

struct reading {
    struct survey *survey;
    symbol channels[STEP_COUNT], names, busy;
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
    struct history *history = history_of(reading, subject_of(event));
    struct stint *stint = history_stint(history, event->process);
    aliases_add_handler(&reading->survey->aliases, event->process, history->name,
                        reading->survey->events);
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

static void take_remark(struct reading *reading, const struct event *remark)
{
    struct survey *survey = reading->survey;
    struct handler_names names;
    if (remark->channel == reading->names && aliases_read_remark(remark, &names))
        aliases_add_names(&survey->aliases, remark->process, names, survey->events);
    if (remark->channel == reading->busy && subject_of(remark))
        history_of(reading, subject_of(remark))->is_busy = true;
}

static void take_foreign(struct reading *reading, const struct event *event)
{
    if (is_remark_channel(symbols_name(reading->survey->symbols, event->channel)))
        take_remark(reading, event);
    else if (!pairs_take(reading->pairs, event, reading->gap_end) &&
             !reading->survey->handlers.count)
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
    else if (subject_of(event))
        take_step(reading, step, event);
    return true;
}

static bool take_gap(void *context, int64_t from, int64_t to)
{
    struct reading *reading = context;
    (void)from;
    reading->gap_end = time_max(reading->gap_end, to);
    return true;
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
    reading.names = symbols_intern(survey->symbols, NAMES_REMARK);
    reading.busy = symbols_intern(survey->symbols, BUSY_REMARK);
    struct trace_request request = {
        .symbols = survey->symbols, .sink = ignoring_sink(), .with_fields = true};
    request.sink.context = &reading;
    request.sink.event = take_event;
    request.sink.gap = take_gap;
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
    aliases_release(&survey->aliases);
    symbols_destroy(survey->symbols);
}
