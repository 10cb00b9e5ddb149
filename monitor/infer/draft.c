#include "infer/draft.h"

#include "infer/bounds.h"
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
    int64_t start = entry->worst.start;
    if (entry->profile.kind == PROFILE_APERIODIC && entry->tight.start_by &&
        handler->latency.count && start < handler->latency.max)
        text_printf(text,
                    "  # start_by leaves out the wait for its own previous job: the rest was at "
                    "most %s.\n",
                    duration_rounded(start).text);
    if (entry->tight.start_by > bound_over(handler->latency.max, margin) ||
        entry->tight.deadline >
            bound_over(time_max(handler->response.max, handler->latency.max), margin))
        text_add(text, "  # Its bounds are wider than that, since other calls show that some were "
                       "later than they seemed.\n");
}

static void add_grid_remarks(struct text *text, const struct entry *entry)
{
    const struct profile *profile = &entry->profile;
    if (!entry->history->stated_jobs && entry->history->kind != DECLARED_PERIODIC)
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

static void add_release_remarks(struct text *text, const struct entry *entry)
{
    const struct history *history = entry->history;
    if (entry->releaser) {
        text_add(text, "  # It is released by ");
        text_add_in_comment(text, entry->releaser);
        text_add(text, history->has_other_releasers ? " and others.\n" : ".\n");
    }
    if (entry->profile.stops_early)
        text_printf(text,
                    "  # It keeps a period of %s, but its last job is %s before its end. If it is\n"
                    "  # listed as periodic, the calls that it leaves out are a finding.\n",
                    entry->profile.period.written.text, duration_rounded(history->last_wait).text);
    else if (entry->profile.interval)
        text_printf(text, "  # It runs about every %s%s.\n",
                    duration_rounded(entry->profile.interval).text,
                    history->released_by_code || history->kind == DECLARED_APERIODIC
                        ? ""
                        : ", but does not keep to a grid. If it should, list it as periodic");
    if (entry->is_housekeeping)
        text_add(text, "  # It seems only to look after the other loops, so it may be late.\n");
}

static void add_entry(struct text *text, const struct entry *entry, const struct symbols *symbols,
                      unsigned margin, const struct result *result,
                      const struct handler_result *handler)
{
    add_figures(text, entry, handler, margin);
    if (entry->profile.kind == PROFILE_PERIODIC)
        add_grid_remarks(text, entry);
    else
        add_release_remarks(text, entry);
    if (entry->history->redeclared)
        text_add(text, "  # It is also started with another kind, start or period.\n");
    add_findings(text, result, handler->spec, handler->findings);
    entry_write(text, entry, &entry->keys, symbols);
}

static void add_heading(struct text *text, const struct survey *survey, const entries *listed,
                        unsigned margin, const struct result *result)
{
    text_printf(
        text,
        "# A draft, inferred from %" PRIu64 " events over %s.\n"
        "# These are observations, not requirements: a tight bound is the worst that was seen\n"
        "# plus a margin of %u%%, rounded up. Replace them with what the system needs.\n",
        survey->events, duration_rounded(survey->last - survey->first).text, margin);
    bool are_supported = true;
    uint64_t others = result->finding_count;
    for (size_t i = 0; i < listed->count; i++) {
        are_supported &= listed->items[i].is_supported;
        others -= result->handlers.items[i]->findings;
    }
    if (!are_supported)
        text_add(text, "# Where the trace is too short to support one, it is only offered in a "
                       "comment.\n# A periodic job must then end within its period.\n");
    if (result->gaps.count)
        text_add(text, "# The trace is incomplete, so worse may have happened.\n");
    for (size_t i = 0; i < result->doubts.count; i++)
        add_remark(text, "# This rules out a pass: ", result->doubts.items[i]);
    for (size_t i = 0; i < result->notes.count; i++)
        add_remark(text, "# Note: ", result->notes.items[i]);
    add_findings(text, result, NULL, others);
}

static void add_omissions(struct text *text, const struct listing *listing)
{
    const char *opening = "\n# Left out: ";
    for (enum omission omission = 0; omission < OMISSION_COUNT; omission++) {
        if (!listing->omitted[omission].count)
            continue;
        text_add(text, opening);
        listing_describe(text, listing, omission);
        text_add(text, ".\n");
        opening = "# Left out: ";
    }
}

void draft_write(struct text *text, const struct survey *survey, const struct listing *listing,
                 unsigned margin, const struct result *result)
{
    add_heading(text, survey, &listing->listed, margin, result);
    text_add(text, "handlers:\n");
    for (size_t i = 0; i < listing->listed.count; i++) {
        text_add(text, i ? "\n" : "");
        add_entry(text, &listing->listed.items[i], survey->symbols, margin, result,
                  result->handlers.items[i]);
    }
    add_omissions(text, listing);
}
