/* The sentences that sum up: like findings, a handler's releasers, and the whole result. */
#include "report/report.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

enum {
    NAMED_JOB_RANGES = 4,
    NAMED_RELEASERS = 3
};

static const char *deed_of(const struct finding *finding)
{
    static const char *const deeds[FINDING_KIND_COUNT] = {
        [FINDING_DEADLINE] = "missed its deadline",   [FINDING_START_BY] = "began late",
        [FINDING_PERIOD] = "came before its release", [FINDING_BUDGET] = "overran its budget",
        [FINDING_EARLY] = "came too early",           [FINDING_ORDER] = "went out of order",
        [FINDING_VALUE] = "gave a wrong value",       [FINDING_MEMORY] = "used a forbidden area"};
    if (finding->moved || finding->rate != 0)
        return "left its grid";
    if (finding->kind == FINDING_PERIOD && finding->at == TIME_NONE)
        return "skipped releases";
    if (finding->kind == FINDING_START_BY && finding->awaited == AWAITED_CALL)
        return finding->at == TIME_NONE ? "was not called" : "was called late";
    return deeds[finding->kind];
}

/* ", in jobs 3, 8 to 12, ... 290". Nothing unless all have numbers. */
static void add_jobs(struct text *text, struct like_findings findings)
{
    for (size_t i = 0; i < findings.count; i++)
        if (!findings.items[i]->job)
            return;
    int64_t last = findings.items[findings.count - 1]->job;
    text_printf(text, ", in job%s ", findings.items[0]->job == last ? "" : "s");
    for (size_t i = 0, ranges = 0; i < findings.count; ranges++) {
        int64_t from = findings.items[i]->job, to = from;
        if (ranges == NAMED_JOB_RANGES && from != last) {
            text_printf(text, " ... %" PRId64, last);
            return;
        }
        while (i < findings.count &&
               (findings.items[i]->job == to || findings.items[i]->job == time_add(to, 1)))
            to = findings.items[i++]->job;
        text_printf(text, "%s%" PRId64, ranges ? ", " : "", from);
        if (to != from)
            text_printf(text, " to %" PRId64, to);
    }
}

static void add_worst(struct text *text, struct like_findings findings)
{
    const struct finding *worst = worst_of(findings);
    if (!finding_excess(worst))
        return;
    if (worst->at == TIME_NONE && !worst->moved) {
        uint64_t skipped = 0;
        for (size_t i = 0; i < findings.count; i++)
            skipped += findings.items[i]->count;
        text_printf(text, "; %" PRIu64 " in all, and at worst %" PRIu64 " in a row", skipped,
                    worst->count);
        return;
    }
    text_printf(text, "; at worst by %s", duration_rounded(finding_excess(worst)).text);
    if (worst->job)
        text_printf(text, ", in job %" PRId64, worst->job);
    else
        text_printf(text, ", at %s", instant_rounded(worst->due).text);
}

char *like_findings_sentence(struct like_findings findings)
{
    const struct finding *first = findings.items[0], *last = findings.items[findings.count - 1];
    if (findings.count == 1)
        return finding_sentence(first);
    struct text text = {0};
    text_printf(&text, "%s %s ", first->subject, deed_of(first));
    if (findings.count == 2)
        text_add(&text, "twice");
    else
        text_printf(&text, "%zu times", findings.count);
    text_printf(&text, " from %s to %s", instant_beside(first->due, last->due).text,
                instant_beside(last->due, first->due).text);
    add_jobs(&text, findings);
    add_worst(&text, findings);
    return text.bytes;
}

void text_add_releasers(struct text *text, const struct handler_result *handler)
{
    uint64_t rest = handler->releases;
    text_add(text, "released by ");
    for (size_t i = 0; i < handler->releaser_count && i < NAMED_RELEASERS; i++) {
        const struct releaser *releaser = &handler->releasers[i];
        text_printf(text, "%s%s", i ? ", " : "", releaser->name);
        if (releaser->releases < handler->releases)
            text_printf(text, " (%" PRIu64 ")", releaser->releases);
        rest -= releaser->releases;
    }
    if (rest)
        text_printf(text, ", %s (%" PRIu64 ")",
                    handler->releaser_count > NAMED_RELEASERS ? "others" : "unknown", rest);
}

static void add_counted(struct text *text, uint64_t count, const char *noun, const char *plural)
{
    text_printf(text, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : plural);
}

static void add_kinds(struct text *text, const uint64_t *counts)
{
    const char *separator = " (";
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (counts[kind]) {
            text_printf(text, "%s%" PRIu64 " %s", separator, counts[kind], finding_kind_name(kind));
            separator = ", ";
        }
    text_add(text, ")");
}

/* What follows from what is known only of the findings that are listed. */
static void add_faults(struct text *text, const struct result *result)
{
    uint64_t counts[FINDING_KIND_COUNT] = {0}, faults = 0, listed = result->findings.count;
    for (size_t i = 0; i < listed; i++)
        if (!result->findings.items[i]->knock_on_of) {
            counts[result->findings.items[i]->kind]++;
            faults++;
        }
    if (faults < listed && listed == result->finding_count) {
        add_counted(text, faults, "fault", "s");
        add_kinds(text, counts);
        text_printf(text, " with %" PRIu64 " findings", listed);
        return;
    }
    add_counted(text, result->finding_count, "finding", "s");
    add_kinds(text, result->counts);
    if (faults < listed) {
        text_printf(text, ", the first %" PRIu64 " from ", listed);
        add_counted(text, faults, "fault", "s");
        text_add(text, ",");
    }
}

void text_add_summary(struct text *text, const struct result *result)
{
    if (result->finding_count)
        add_faults(text, result);
    else
        text_add(text, "no finding");
    text_add(text, " in ");
    add_counted(text, result->events, "event", "s");
    if (result->processes > 1)
        text_printf(text, " of %zu processes", result->processes);
    if (result->traces.count == 1)
        text_printf(text, " over %s", duration_rounded(result->traces.items[0].end).text);
    else
        text_printf(text, " from %zu traces", result->traces.count);
    if (result->unknown_events)
        text_printf(text, "; the spec does not speak of %" PRIu64 " of them",
                    result->unknown_events);
}

void text_add_command_end(struct text *text, int status)
{
    if (WIFSIGNALED(status))
        text_printf(text, "was killed by signal %d (%s)", WTERMSIG(status),
                    strsignal(WTERMSIG(status)));
    else
        text_printf(text, "exited with status %d", WEXITSTATUS(status));
}
