#include "infer/draft.h"

#include "report/report.h"
#include "report/wording.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_QUOTED_FINDINGS = 3
};

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void add_remark(struct text *text, const char *opening, const char *remark)
{
    text_add(text, opening);
    text_add_in_comment(text, remark);
    text_add(text, "\n");
}

/* `handler` is NULL for the findings that are no listed handler's. */
static void add_findings(struct text *text, const struct result *result,
                         const struct spec_handler *handler, uint64_t count)
{
    if (!count)
        return;
    text_printf(text, "%s# The trace fails even this draft, with %" PRIu64 " finding%s%s.\n",
                handler ? "  " : "", count, plural(count), handler ? "" : " of no listed handler");
    size_t quoted = 0;
    for (size_t i = 0; i < result->findings.count && quoted < MOST_QUOTED_FINDINGS; i++) {
        if (result->findings.items[i]->handler != handler)
            continue;
        char *message = finding_message(result->findings.items[i]);
        add_remark(text, handler ? "  #   " : "#   ", message);
        free(message);
        quoted++;
    }
}

static void add_range(struct text *text, const char *what, const struct histogram *histogram)
{
    if (histogram->count)
        text_printf(text, "; %s %s to %s", what, duration_rounded(histogram->min).text,
                    duration_rounded(histogram->max).text);
}

static void add_figures(struct text *text, const struct entry *entry,
                        const struct handler_result *handler, unsigned margin)
{
    text_printf(text, "  # Observed: %" PRIu64 " job%s", handler->jobs, plural(handler->jobs));
    if (has_latency(entry))
        add_range(text, "latency", &handler->latency);
    add_range(text, has_latency(entry) ? "response" : "duration", &handler->response);
    text_add(text, ".\n");
    int64_t start = worst_start(handler);
    if (entry->profile.kind == PROFILE_APERIODIC && entry->keys.start_by &&
        handler->latency.count && start < handler->latency.max)
        text_printf(text,
                    "  # start_by leaves out the wait for its own previous job: the rest was at "
                    "most %s.\n",
                    duration_rounded(start).text);
    if (entry->keys.start_by > bound_over(start, margin) ||
        entry->keys.deadline > bound_over(time_max(handler->response.max, start), margin))
        text_add(text, "  # Its bounds are wider than that, since other calls show that some were "
                       "later than they seemed.\n");
}

static bool shows_releases(const struct history *history)
{
    for (size_t i = 0; i < history->stints.count; i++) {
        const struct stint *stint = history->stints.items[i];
        if (stint->jobs.count && stint->jobs.items[0].release != TIME_NONE)
            return true;
    }
    return history->kind == DECLARED_PERIODIC;
}

static void add_grid_remarks(struct text *text, const struct entry *entry)
{
    const struct profile *profile = &entry->profile;
    if (!shows_releases(entry->history))
        text_add(text, "  # Its releases are not in the trace: latency counts from its most "
                       "punctual call so far.\n");
    if (*profile->period.meant.text)
        text_printf(text, "  # Its period is %s, but for the program's own rounding.\n",
                    profile->period.meant.text);
    if (profile->drift != 0)
        text_printf(text, "  # Its periods are %.*f ppm %s than %s: it follows another clock.\n",
                    profile->drift_error < 0.5 || fabs(profile->drift) < 2 ? 1 : 0,
                    fabs(profile->drift), profile->drift > 0 ? "longer" : "shorter",
                    profile->period.written.text);
    if (entry->keys.overrun == OVERRUN_SKIP)
        text_add(text, "  # After an overrun, it skips the releases that it missed.\n");
    if (entry->keys.overrun == OVERRUN_RESTART)
        text_add(text, "  # After an overrun, it begins a new grid.\n");
}

static void add_entry(struct text *text, const struct tuning *tuning, const struct result *result,
                      size_t index)
{
    const struct entry *entry = &tuning->entries[index];
    const struct handler_result *handler = result->handlers.items[index];
    add_figures(text, entry, handler, tuning->margin);
    if (entry->profile.kind == PROFILE_PERIODIC)
        add_grid_remarks(text, entry);
    else if (entry->profile.period.length > 0)
        text_printf(text,
                    "  # It runs about every %s, but does not keep to a grid. If it should, list "
                    "it as periodic.\n",
                    duration_rounded((int64_t)entry->profile.period.length).text);
    if (entry->history->redeclared)
        text_add(text, "  # It is also started with another kind, start or period.\n");
    add_findings(text, result, handler->spec, handler->findings);
    entry_write(text, entry, &entry->keys, tuning->symbols);
}

static void add_heading(struct text *text, const struct survey *survey, const struct tuning *tuning,
                        const struct result *result)
{
    text_printf(
        text,
        "# A draft, inferred from %" PRIu64 " events over %s.\n"
        "# These are observations, not requirements: each bound is the worst that was seen\n"
        "# plus a margin of %u%%, rounded up, and at most the period. Replace them with what\n"
        "# the system needs.\n",
        survey->events, duration_rounded(survey->last - survey->first).text, tuning->margin);
    if (survey->cut_short)
        text_add(text, "# The trace goes on, but no more fit in memory. The bounds and figures are "
                       "of all of it.\n");
    if (result->gaps.count)
        text_add(text, "# The trace is incomplete, so worse may have happened.\n");
    for (size_t i = 0; i < result->doubts.count; i++)
        add_remark(text, "# This rules out a pass: ", result->doubts.items[i]);
    for (size_t i = 0; i < survey->notes.count; i++)
        add_remark(text, "# Note: ", survey->notes.items[i]);
    uint64_t others = result->finding_count;
    for (size_t i = 0; i < tuning->count; i++)
        others -= result->handlers.items[i]->findings;
    add_findings(text, result, NULL, others);
}

void draft_write(struct text *text, const struct survey *survey, const struct tuning *tuning,
                 const struct result *result)
{
    add_heading(text, survey, tuning, result);
    text_add(text, "handlers:\n");
    for (size_t i = 0; i < tuning->count; i++) {
        text_add(text, i ? "\n" : "");
        add_entry(text, tuning, result, i);
    }
}
