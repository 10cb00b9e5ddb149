#include "regress/observe.h"

#include "base/symbols.h"
#include "check/reading.h"
#include "regress/stored.h"
#include "report/report.h"
#include "report/wording.h"

#include <stdlib.h>
#include <string.h>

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

struct observation observe(struct arena *arena, const char *spec, const char *framework,
                           const char *trace)
{
    struct diag diag = {0};
    struct observation seen = {0};
    struct model *model = model_load(never_stdin(spec), framework, &diag);
    if (model) {
        struct checker *checker =
            checker_create(model, &(struct checker_options){.max_findings = MAX_TALLIED_FINDINGS});
        trace = never_stdin(trace);
        const struct result *result =
            checker_read(checker, &trace, 1, &diag) ? checker_finish(checker, &diag) : NULL;
        if (result)
            seen = observation_of(arena, result);
        checker_destroy(checker);
        model_destroy(model);
    }
    if (diag.failed)
        seen.error = stored_text(arena, diag.text);
    return seen;
}
