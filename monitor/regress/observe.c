#include "regress/observe.h"

#include "base/symbols.h"
#include "check/reading.h"
#include "regress/stored.h"
#include "report/report.h"
#include "report/wording.h"
#include "trace/worker.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *describe(struct arena *arena, const struct finding *finding)
{
    char *message = finding_message(finding);
    struct text text = {0};
    text_add_source(&text, finding->place);
    text_printf(&text, "%s%s", text.length ? ": " : "", message);
    const char *description = stored_text(arena, text_borrow(&text));
    text_release(&text);
    free(message);
    return description;
}

static void tally_findings(struct arena *arena, const struct result *result,
                           struct observation *seen)
{
    struct symbols *keys = symbols_create(); /* numbered as the tallies are, from 1 */
    uint64_t listed[FINDING_KIND_COUNT] = {0};
    for (size_t i = 0; i < result->findings.count; i++) {
        const struct finding *finding = result->findings.items[i];
        char *key = xprintf("%d %s", finding->kind, finding->subject);
        symbol number = symbols_intern(keys, key);
        free(key);
        if (!seen->tallies.count || number > seen->tallies.count)
            ARENA_PUSH(arena, seen->tallies,
                       (struct tally){finding->kind, stored_text(arena, finding->subject),
                                      .first = describe(arena, finding)});
        seen->tallies.items[number - 1].count++;
        listed[finding->kind]++;
    }
    symbols_destroy(keys);
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (result->counts[kind] > listed[kind])
            ARENA_PUSH(
                arena, seen->tallies,
                (struct tally){kind, "", (int64_t)(result->counts[kind] - listed[kind]), ""});
}

static struct timing timing_of(struct arena *arena, const struct handler_result *handler)
{
    struct timing timing = {stored_text(arena, handler->name), .jobs = (int64_t)handler->jobs};
    const struct histogram *histograms[MEASURE_COUNT] = {&handler->latency, &handler->response,
                                                         &handler->duration};
    for (size_t m = 0; m < MEASURE_COUNT; m++) {
        const struct histogram *histogram = histograms[m];
        timing.figures[m][STATISTIC_MIN] = histogram->count ? histogram->min : TIME_NONE;
        timing.figures[m][STATISTIC_P50] = histogram_percentile(histogram, 50);
        timing.figures[m][STATISTIC_P99] = histogram_percentile(histogram, 99);
        timing.figures[m][STATISTIC_MAX] = histogram->count ? histogram->max : TIME_NONE;
    }
    return timing;
}

static struct observation observation_of(struct arena *arena, const struct result *result)
{
    struct observation seen = {.verdict = result->verdict, .events = (int64_t)result->events};
    tally_findings(arena, result, &seen);
    for (size_t i = 0; i < result->doubts.count; i++)
        ARENA_PUSH(arena, seen.doubts, stored_text(arena, result->doubts.items[i]));
    for (size_t i = 0; i < result->handlers.count; i++)
        ARENA_PUSH(arena, seen.timings, timing_of(arena, result->handlers.items[i]));
    return seen;
}

/* In a manifest, "-" is a file like any other. */
static const char *never_stdin(const char *path)
{
    return strcmp(path, "-") ? path : "./-";
}

struct task {
    struct arena *arena;
    const struct model *model;
    const char *trace;
};

static char *json_text(const struct observation *seen)
{
    json_t *json = observation_to_json(seen);
    char *text = json_dumps(json, JSON_COMPACT);
    json_decref(json);
    return text;
}

/* `worker` is the one that this runs in, or NULL. NULL on error. */
static char *check(const struct task *task, struct worker *worker, struct diag *diag)
{
    struct checker *checker = checker_create(
        task->model, &(struct checker_options){.max_findings = MAX_TALLIED_FINDINGS});
    struct trace_request request = checker_request(checker, task->trace);
    request.worker = worker;
    const struct result *result =
        trace_read(&request, &task->trace, 1, diag) ? checker_finish(checker, diag) : NULL;
    char *answer = NULL;
    if (result) {
        struct observation seen = observation_of(task->arena, result);
        answer = json_text(&seen);
    }
    checker_destroy(checker);
    return answer;
}

/* The answer goes to the parent as notes, in pieces that fit a block. */
static void check_in_worker(struct worker *worker, const struct trace_request *parent,
                            const void *task, struct diag *diag)
{
    char *answer = check(task, worker, diag), piece[1 << 16];
    for (const char *rest = answer; rest && *rest; rest += strlen(piece)) {
        *(char *)mempcpy(piece, rest, strnlen(rest, sizeof piece - 1)) = '\0';
        parent->sink.note(parent->sink.context, false, piece);
        worker_pulse(worker, true);
    }
    free(answer);
}

static void collect_piece(void *answer, bool damage, const char *piece)
{
    (void)damage;
    text_add(answer, piece);
}

/* Other cases have the other cores, so handing events from one process to another is a waste. */
static char *check_recording(const struct task *task, struct diag *diag)
{
    struct text answer = {0};
    struct trace_request request = {.symbols = task->model->symbols,
                                    .sink = {.context = &answer, .note = collect_piece}};
    struct work work = {.run = check_in_worker, .argument = task, .name = task->trace};
    if (!worker_run(&request, &work, diag))
        text_release(&answer);
    return answer.bytes;
}

char *observe(struct arena *arena, const struct manifest *manifest, const char *framework,
              const struct regress_case *subject)
{
    struct diag diag = {0};
    struct model *model = NULL;
    /* From the manifest's folder, messages name each file as the manifest does. */
    if (chdir(manifest->folder))
        diag_fail(&diag, NOWHERE, "cannot enter the manifest's folder");
    else
        model =
            model_load(never_stdin(manifest->entries.items[subject->entry].spec), framework, &diag);
    char *answer = NULL;
    if (model) {
        struct task task = {arena, model, never_stdin(subject->path)};
        answer =
            trace_is_folder(task.trace) ? check_recording(&task, &diag) : check(&task, NULL, &diag);
        model_destroy(model);
    }
    return diag.failed ? json_text(&(struct observation){.error = stored_text(arena, diag.text)})
                       : answer;
}
