/* A finding as a compiler would print it: the message, the spec's line, and what led up to it. */
#include "base/printable.h"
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

    char *message = finding_message(finding);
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

/* In milliseconds, so that the points line up: to the microsecond, unless that hides the fault. */
static void add_time(struct sheet *sheet, const struct finding *finding, int64_t time)
{
    bool fine = finding->at != TIME_NONE && finding->at != finding->due &&
                llabs(finding->at - finding->due) < 10000;
    char figure[48];
    snprintf(figure, sizeof figure, "%s%lld.%0*lldms", time < 0 ? "-" : "", llabs(time) / 1000000,
             fine ? 6 : 3, llabs(time) % 1000000 / (fine ? 1 : 1000));
    plain_add(sheet, INK_PLAIN, "%*s   ", MARGIN, figure);
}

static void add_due(struct sheet *sheet, const struct finding *finding)
{
    add_time(sheet, finding, finding->due);
    if (finding->at != TIME_NONE && finding->at < finding->due)
        plain_add(sheet, INK_DOUBTFUL, "<- allowed from here");
    else
        plain_add(sheet, INK_DOUBTFUL, "<- due");
    plain_end_line(sheet);
}

static void add_past_event(struct sheet *sheet, const struct finding *finding,
                           struct past_event event)
{
    add_time(sheet, finding, event.time);
    plain_add(sheet, INK_PLAIN, "%s", event.text);
    plain_end_line(sheet);
}

static void add_events(struct sheet *sheet, const struct finding *finding)
{
    for (size_t i = 0; i < finding->before.count; i++)
        add_past_event(sheet, finding, finding->before.items[i]);
    if (finding->at == TIME_NONE || finding->at > finding->due)
        add_due(sheet, finding);
    if (finding->at == TIME_NONE)
        return;
    if (finding->late_call.text)
        add_past_event(sheet, finding, finding->late_call);
    const char *event = finding->event ? finding->event : finding->late_event;
    add_time(sheet, finding, finding->at);
    plain_add(sheet, INK_STRONG, "%s%s", event ? event : "", event ? "  " : "");
    if (finding->at == finding->due)
        plain_add(sheet, INK_BAD, "<- refused");
    else
        plain_add(sheet, INK_BAD, "<- %s %s",
                  duration_rounded(llabs(finding->at - finding->due)).text,
                  finding->at > finding->due ? "late" : "early");
    plain_end_line(sheet);
    if (finding->at < finding->due)
        add_due(sheet, finding);
}

static void add_label(struct sheet *sheet, const char *label)
{
    plain_add(sheet, INK_STRONG, "%*s  ", MARGIN + 1, label);
}

static void add_part(struct sheet *sheet, const char *label, int64_t length, const char *words)
{
    add_label(sheet, label);
    plain_add(sheet, INK_PLAIN, "%7s  %s", duration_rounded(length).text, words);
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
        add_part(sheet, "causes:", finding->to - finding->from, "in all, of which");
    for (size_t i = 0; i < count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        if (cause->kind == CAUSE_OTHER_HANDLER && others-- <= unnamed) {
            their_share += cause->length;
            continue;
        }
        text_add_cause(&words, finding, cause);
        add_part(sheet, count == 1 ? "cause:" : "", cause->length, text_borrow(&words));
        text_clear(&words);
    }
    if (unnamed) {
        text_printf(&words, "%zu more handlers ran there", unnamed);
        add_part(sheet, "", their_share, text_borrow(&words));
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
        add_label(sheet, "allowed:");
        plain_add(sheet, INK_PLAIN, "%s", *finding->expected ? finding->expected : "nothing");
        plain_end_line(sheet);
    }
    if (causes_are_telling(finding))
        add_causes(sheet, finding);
}

void plain_add_knock_on(struct sheet *sheet, const struct finding *finding)
{
    char *message = finding_message(finding);
    add_label(sheet, "knock-on:");
    plain_add(sheet, INK_BAD, "%s: ", finding_kind_name(finding->kind));
    plain_add(sheet, INK_PLAIN, "%s", message);
    plain_end_line(sheet);
    free(message);
}
