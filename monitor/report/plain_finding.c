/* A finding as a compiler would print it: the message, the spec's line, and what led up to it. */
#include "base/printable.h"
#include "report/context.h"
#include "report/plain.h"
#include "report/report.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAMED_HANDLERS = 2,
    MARGIN = 14,     /* the width of the column of line numbers, times and labels */
    QUOTE_WIDTH = 84 /* in characters; of a longer line, the part around the column is shown */
};

static void add_heading(struct sheet *sheet, const struct finding *finding,
                        const struct result *result)
{
    struct text place = {0};
    text_add_source(&place, finding->place);
    if (place.length && finding->place.column)
        text_printf(&place, ":%d", finding->place.column);
    if (place.length)
        plain_add(sheet, INK_STRONG, "%s: ", text_borrow(&place));
    text_release(&place);

    char *message = finding_sentence(finding);
    plain_add(sheet, INK_BAD, "%s: ", finding_kind_name(finding->kind));
    plain_add(sheet, INK_STRONG, "%s", message);
    free(message);
    if (finding->process && (!result || result->processes > 1))
        plain_add(sheet, INK_PLAIN, " [process %" PRId64 "]", finding->process);
    if (result && result->traces.count > 1)
        plain_add(sheet, INK_PLAIN, " [%s]", result->traces.items[finding->trace].name);
    plain_end_line(sheet);
}

/* Adds one character of a spec, and returns its size. A tab becomes a space, to keep columns. */
static size_t add_character(struct text *text, const char *at)
{
    size_t size = utf8_length(at);
    text_add_bytes(text, *at == '\t' ? " " : at, size ? size : 1);
    return size ? size : 1;
}

static void add_quote(struct sheet *sheet, const struct finding *finding)
{
    if (!finding->quote)
        return;
    int column = finding->place.column;
    int first = column > QUOTE_WIDTH ? column - QUOTE_WIDTH / 2 : 1;
    struct text shown = {0};
    const char *at = finding->quote;
    for (int i = 1; *at && i < first + QUOTE_WIDTH; i++) {
        at += add_character(&shown, at);
        if (i < first)
            text_clear(&shown);
    }
    const char *cut = first > 1 ? "..." : "";
    plain_add(sheet, INK_FAINT, "%*s%d | ", MARGIN - snprintf(NULL, 0, "%d", finding->place.line),
              "", finding->place.line);
    plain_add(sheet, INK_PLAIN, "%s%s%s", cut, text_borrow(&shown), *at ? "..." : "");
    plain_end_line(sheet);
    text_release(&shown);
    if (column) {
        plain_add(sheet, INK_FAINT, "%*s | ", MARGIN, "");
        plain_add(sheet, INK_BAD, "%*s^", column - first + (int)strlen(cut), "");
        plain_end_line(sheet);
    }
}

static void add_moment(struct sheet *sheet, const struct finding *finding,
                       const struct moment *moment, struct time_scale scale)
{
    plain_add(sheet, INK_PLAIN, "%*s%s   ", MARGIN - (int)strlen(scale.unit),
              time_figure(scale, moment->time).text, scale.unit);
    if (moment->kind == MOMENT_EVENT) {
        plain_add(sheet, INK_PLAIN, "%s", moment->words);
    } else if (moment->kind == MOMENT_DUE) {
        plain_add(sheet, INK_DOUBTFUL, "<- %s", due_words(finding));
    } else {
        plain_add(sheet, INK_STRONG, "%s%s", moment->words, *moment->words ? "  " : "");
        if (finding->at == finding->due)
            plain_add(sheet, INK_BAD, "<- refused");
        else
            plain_add(sheet, INK_BAD, "<- %s %s",
                      duration_rounded(llabs(finding->at - finding->due)).text,
                      finding->at < finding->due ? "early" : "late");
    }
    plain_end_line(sheet);
}

static void add_events(struct sheet *sheet, const struct finding *finding)
{
    struct context context = context_of(finding);
    for (size_t i = 0; i < context.moments.count; i++)
        add_moment(sheet, finding, &context.moments.items[i], context.scale);
    context_release(&context);
}

static void add_label(struct sheet *sheet, const char *label)
{
    plain_add(sheet, INK_STRONG, "%*s  ", MARGIN + 1, label);
}

static void add_part(struct sheet *sheet, const struct finding *finding, const char *label,
                     int64_t length, const char *words)
{
    struct time_scale scale = causes_scale(finding);
    int width = (int)strlen(time_figure(scale, finding->to - finding->from).text);
    add_label(sheet, label);
    plain_add(sheet, INK_PLAIN, "%*s%s  %s", width, time_figure(scale, length).text, scale.unit,
              words);
    plain_end_line(sheet);
}

static void add_causes(struct sheet *sheet, const struct finding *finding)
{
    size_t others = 0, count = finding->causes.count;
    for (size_t i = 0; i < count; i++)
        others += finding->causes.items[i].kind == CAUSE_OTHER_HANDLER;
    size_t unnamed = others > NAMED_HANDLERS + 1 ? others - NAMED_HANDLERS : 0;
    int64_t their_share = 0;

    struct text words = {0};
    if (count > 1)
        add_part(sheet, finding, "causes:", finding->to - finding->from, "in all, of which");
    for (size_t i = 0; i < count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        if (cause->kind == CAUSE_OTHER_HANDLER && others-- <= unnamed) {
            their_share += cause->length;
            continue;
        }
        text_add_cause(&words, finding, cause);
        add_part(sheet, finding, count == 1 ? "cause:" : "", cause->length, text_borrow(&words));
        text_clear(&words);
    }
    if (unnamed) {
        text_printf(&words, "%zu more handlers ran there", unnamed);
        add_part(sheet, finding, "", their_share, text_borrow(&words));
    }
    text_release(&words);
}

void plain_add_finding(struct sheet *sheet, const struct finding *finding,
                       const struct result *result)
{
    add_heading(sheet, finding, result);
    add_quote(sheet, finding);
    add_events(sheet, finding);
    if (finding->at == finding->due && finding->expected) {
        struct text allowed = {0};
        text_add_expected(&allowed, finding);
        add_label(sheet, "allowed:");
        plain_add(sheet, INK_PLAIN, "%s", text_borrow(&allowed));
        plain_end_line(sheet);
        text_release(&allowed);
    }
    if (causes_are_telling(finding))
        add_causes(sheet, finding);
}

static void add_like_findings(struct sheet *sheet, const char *label, struct like_findings findings,
                              const struct finding *told)
{
    char *sentence = like_findings_sentence(findings);
    add_label(sheet, label);
    plain_add(sheet, INK_PLAIN, "%s", sentence);
    if (findings.items[0]->process != told->process)
        plain_add(sheet, INK_PLAIN, " [process %" PRId64 "]", findings.items[0]->process);
    plain_end_line(sheet);
    free(sentence);
}

void plain_add_fault(struct sheet *sheet, const struct fault *fault, const struct result *result)
{
    const struct finding *first = fault->occurrences.items[0];
    plain_add_finding(sheet, first, result);
    if (fault->occurrences.count > 1)
        add_like_findings(sheet, "repeated:", fault->occurrences, first);
    for (size_t i = 0; i < fault->consequences.count; i++)
        add_like_findings(sheet, i ? "" : "as a result:", fault->consequences.items[i], first);
    plain_end_line(sheet);
}
