#include "check/outcome.h"

#include "check/unseen.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_GAPS = 10000,
    MAX_REMARKS = 100,
    MAX_UNLISTED_HANDLERS = 4096
};

static struct meaning *define(struct checker *checker, symbol name)
{
    while (checker->meanings.count <= name)
        PUSH(checker->meanings, (struct meaning){0});
    return &checker->meanings.items[name];
}

static void list_handler(struct checker *checker, symbol name, const struct spec_handler *spec)
{
    struct handler_result *handler = xcalloc(1, sizeof *handler);
    *handler = (struct handler_result){.name = symbols_name(checker->model->symbols, name),
                                       .spec = spec,
                                       .start_margin = TIME_NONE,
                                       .deadline_margin = TIME_NONE,
                                       .silent_from = TIME_NONE};
    if (checker->options.pictures)
        handler->series = series_create();
    PUSH(checker->result.handlers, handler);
    define(checker, name)->handler = (uint32_t)checker->result.handlers.count;
}

void outcome_begin(struct checker *checker)
{
    static const struct {
        const char *channel;
        enum job_step step;
    } steps[] = {{"handleAsyncEventCall", STEP_CALL}, {"handleAsyncEventRet", STEP_RETURN},
                 {"release", STEP_RELEASE},           {"start_peh", STEP_START_OR_DONE},
                 {"start_aeh", STEP_START_OR_DONE},   {"done_handler", STEP_START_OR_DONE}};
    struct symbols *symbols = checker->model->symbols;
    const struct spec *spec = checker->model->spec;
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        define(checker, symbols_intern(symbols, steps[i].channel))->step = steps[i].step;
    for (size_t i = 0; i < spec->handlers.count; i++)
        list_handler(checker, symbols_intern(symbols, spec->handlers.items[i].name),
                     &spec->handlers.items[i]);
    checker->channels.call = symbols_intern(symbols, "handleAsyncEventCall");
    checker->channels.names = symbols_intern(symbols, NAMES_REMARK);
    checker->channels.busy = symbols_intern(symbols, BUSY_REMARK);
    checker->channels.done = symbols_intern(symbols, "done_handler");
    checker->channels.registration = symbols_intern(symbols, "register");
    checker->channels.safelet_end = symbols_intern(symbols, "end_safelet_app");
    checker->result.spec = spec;
    checker->result.window_from = checker->options.window_from;
    checker->result.window_to = checker->options.window_to;
}

struct meaning outcome_add_handler(struct checker *checker, symbol name)
{
    size_t unlisted = checker->result.handlers.count - checker->model->spec->handlers.count;
    if (name != NO_SYMBOL && unlisted < MAX_UNLISTED_HANDLERS)
        list_handler(checker, name, NULL);
    return meaning_of(checker, name);
}

void outcome_add_gap(struct checker *checker, int64_t from, int64_t to)
{
    struct result *result = &checker->result;
    size_t count = result->gaps.count - checker->earlier_gaps;
    if (!count || (from > checker->lost_until && count < MAX_GAPS))
        PUSH(result->gaps, (struct gap){current_trace(checker), from, to});
    if (to > checker->lost_until)
        checker->lost_until = result->gaps.items[result->gaps.count - 1].to = to;
}

void outcome_remark(struct checker *checker, bool doubt, const char *format, ...)
{
    static const char too_many[] = "further remarks are left out";
    struct diag remark = {0};
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(&remark, NOWHERE, format, arguments);
    va_end(arguments);

    struct result *result = &checker->result;
    const char **listed = doubt ? result->doubts.items : result->notes.items;
    size_t count = doubt ? result->doubts.count : result->notes.count;
    const char *sentence = count < MAX_REMARKS ? remark.text : too_many;
    for (size_t i = 0; i < count; i++)
        if (!strcmp(listed[i], sentence))
            return;
    if (doubt)
        PUSH(result->doubts, arena_strdup(&checker->arena, sentence));
    else
        PUSH(result->notes, arena_strdup(&checker->arena, sentence));
}

void outcome_refuse(struct checker *checker, const char *format, ...)
{
    struct place place = {.file = checker->result.traces.items[current_trace(checker)].name};
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(&checker->failure, place, format, arguments);
    va_end(arguments);
    checker->stopped = true;
}

static bool is_missing(const struct handler_result *handler)
{
    return handler->spec && handler->spec->required && !handler->appeared;
}

/* Mere time passing says something of a plain process, which runs from the trace's origin. */
bool outcome_saw_nothing(const struct checker *checker)
{
    const struct result *result = &checker->result;
    if (checker->has_known_events)
        return false;
    bool time_passed = false;
    for (size_t i = 0; i < result->traces.count; i++)
        time_passed |= result->traces.items[i].end > 0;
    return result->spec->form != SPEC_PROCESS || result->events || !time_passed;
}

void outcome_judge(struct checker *checker)
{
    struct result *result = &checker->result;
    bool doubtful = result->gaps.count || result->doubts.count || outcome_saw_nothing(checker);
    for (size_t i = 0; i < result->handlers.count; i++)
        doubtful |= is_missing(result->handlers.items[i]);
    result->verdict = result->finding_count ? VERDICT_FAIL
                      : doubtful            ? VERDICT_INCONCLUSIVE
                                            : VERDICT_PASS;
}

bool outcome_has_ended_early(const struct checker *checker, size_t handler)
{
    return handler < checker->ended_early.count && checker->ended_early.items[handler];
}

/* The jobs of a handler that has none may be in the trace, under other names or values. */
static void remark_on_bindings(struct checker *checker)
{
    for (size_t i = 0; i < checker->unmatched.count; i++) {
        const struct unmatched_binding *binding = &checker->unmatched.items[i];
        size_t place = meaning_of(checker, binding->handler).handler;
        outcome_remark(checker, place && !checker->result.handlers.items[place - 1]->jobs, "%s",
                       binding->explanation);
    }
}

void outcome_close(struct checker *checker)
{
    struct result *result = &checker->result;
    bool for_verdict = checker->options.purpose == PURPOSE_VERDICT;
    unseen_add_notes(checker);
    if (for_verdict && outcome_saw_nothing(checker))
        outcome_remark(checker, true, "%s",
                       result->events ? "the trace has no event that the spec speaks of"
                                      : "the trace has no events");
    for (size_t i = 0, missing = 0; i < result->handlers.count; i++) {
        const struct handler_result *handler = result->handlers.items[i];
        if (is_missing(handler) && missing <= MAX_REMARKS)
            unseen_doubt_handler(checker, handler->name, !missing++);
        if (for_verdict && handler->silent_from != TIME_NONE &&
            !outcome_has_ended_early(checker, i))
            outcome_remark(checker, false, "%s fell silent at %s, and its process emitted no more",
                           handler->name, duration_format(handler->silent_from).text);
    }
    remark_on_bindings(checker);
    ledger_close(&checker->ledger, result);
    outcome_judge(checker);
}

void outcome_release(struct checker *checker)
{
    struct result *result = &checker->result;
    for (size_t i = 0; i < result->handlers.count; i++) {
        struct handler_result *handler = result->handlers.items[i];
        histogram_release(&handler->latency);
        histogram_release(&handler->response);
        histogram_release(&handler->duration);
        histogram_release(&handler->own_span);
        free(handler->series);
        free(handler);
    }
    free(result->handlers.items);
    free(result->traces.items);
    free(result->findings.items);
    free(result->gaps.items);
    free(result->doubts.items);
    free(result->notes.items);
    free(result->window.items);
    free(checker->meanings.items);
    free(checker->ended_early.items);
    free(checker->unmatched.items);
}
