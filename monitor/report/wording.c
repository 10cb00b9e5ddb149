#include "report/wording.h"

#include "report/report.h"
#include "report/vocabulary.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Programs may match on a message, so theirs keeps the channels' names and the exact bounds. */
enum reader {
    READER_PERSON,
    READER_PROGRAM
};

/* To the microsecond, however far from the origin it lies. */
static struct duration_text instant_text(int64_t time, enum reader reader)
{
    if (reader == READER_PERSON)
        return instant_rounded(time);
    return duration_format(time < 1000000 ? time : time - time % 1000);
}

void text_add_source(struct text *text, struct place place)
{
    if (place.file)
        text_add(text, place.file);
    if (place.file && place.line)
        text_printf(text, ":%d", place.line);
}

void text_add_event(struct text *text, const struct finding *finding, const char *event)
{
    if (finding->of_list)
        text_add_event_in_words(text, event);
    else
        text_add(text, event);
}

/* One of a list. It ends in " (from TIME)" if it was not allowed yet. */
static void add_offer(struct text *text, const struct finding *finding, char *offer)
{
    static const char from[] = " (from ";
    char *end = offer + length_before(offer, from);
    const char *since = *end ? end + strlen(from) : NULL;
    int64_t time = 0;
    bool is_later = since && !duration_parse(since, strcspn(since, ")"), 0, &time);
    if (is_later)
        *end = '\0';
    text_add_event(text, finding, offer);
    if (is_later)
        text_printf(text, "%s%s)", from, instant_beside(time, finding->due).text);
}

void text_add_expected(struct text *text, const struct finding *finding)
{
    char *offers = xstrdup(*finding->expected ? finding->expected : "nothing");
    for (char *offer = offers; *offer;) {
        char *end = offer + length_before(offer, ", ");
        bool is_last = !*end;
        *end = '\0';
        add_offer(text, finding, offer);
        text_add(text, is_last ? "" : ", ");
        offer = is_last ? end : end + strlen(", ");
    }
    free(offers);
}

static void add_quoted_event(struct text *text, const struct finding *finding, const char *event,
                             enum reader reader)
{
    text_add(text, ": '");
    if (reader == READER_PERSON)
        text_add_event(text, finding, event);
    else
        text_add(text, event);
    text_add(text, "'");
}

/* The event as a sentence's verb: a job "returned". */
static void add_arrival(struct text *text, const struct finding *finding, enum reader reader)
{
    const char *event = finding->event ? finding->event : finding->late_event;
    if (event ? is_on_channel(event, "handleAsyncEventCall") : finding->awaited == AWAITED_CALL) {
        text_add(text, " was called");
    } else if (is_on_channel(event, "handleAsyncEventRet")) {
        text_add(text, " returned");
    } else {
        add_quoted_event(text, finding, event ? event : "an event", reader);
        text_add(text, " came");
    }
}

static void add_absence(struct text *text, const struct finding *finding, enum reader reader)
{
    if (finding->awaited == AWAITED_CALL) {
        text_add(text, " was not called");
    } else if (finding->awaited == AWAITED_RETURN) {
        text_add(text, " had not returned");
    } else if (finding->expected && *finding->expected) {
        text_add(text, ": '");
        if (reader == READER_PERSON)
            text_add_expected(text, finding);
        else
            text_add(text, finding->expected);
        text_add(text, "' had not come");
    } else {
        text_add(text, " had not gone on");
    }
    text_printf(text, " by %s", instant_text(finding->due, reader).text);
}

static void add_bound(struct text *text, const struct finding *finding, enum reader reader)
{
    if (finding->length == TIME_NONE)
        return;
    struct duration_text length =
        (reader == READER_PERSON ? bound_rounded : duration_format)(finding->length);
    if (finding->kind == FINDING_DEADLINE)
        text_printf(text, ", against a deadline of %s", length.text);
    else if (finding->kind == FINDING_BUDGET)
        text_printf(text, ", against a budget of %s", length.text);
    else
        text_printf(text, ", where %s is allowed", length.text);
}

/* `round_off` is applied to the digits that are kept. */
static double to_digits(double size, int digits, double (*round_off)(double))
{
    double shift = digits - 1 - floor(log10(size)), scale = pow(10, fabs(shift));
    return shift >= 0 ? round_off(size * scale) / scale : round_off(size / scale) * scale;
}

double finding_ppm(const struct finding *finding)
{
    return copysign(to_digits(fabs(finding->rate) * 1e6, 3, round), finding->rate);
}

static void add_drift(struct text *text, const struct finding *finding)
{
    const struct spec_handler *spec = finding->handler;
    double ppm = fabs(finding_ppm(finding));
    text_printf(text, ": %s leave the grid at a steady rate, %.9g ppm %s (%" PRIu64 " so far). ",
                spec ? "calls" : "events", ppm, finding->rate > 0 ? "slow" : "fast",
                finding->count);
    /* No clock is a thousandth off. */
    if (ppm < 1000) {
        text_printf(text, "If the loop follows another clock, allow that with 'drift: %.9gppm'",
                    to_digits(1.5 * ppm, 1, ceil));
        return;
    }
    text_add(text, "That is too much for a clock's 'drift': ");
    if (spec && spec->period > 0)
        text_printf(text, "its period is really %s",
                    duration_rounded(llround((double)spec->period * (1 + finding->rate))).text);
    else
        text_add(text, "it has another period");
    if (finding->rate > 0)
        text_add(text, ", as when a loop sleeps for a relative time");
}

static void add_move(struct text *text, const struct finding *finding)
{
    text_printf(text, ": the grid moved, and %s keep to one that is %s %s",
                finding->handler ? "calls" : "events", duration_rounded(llabs(finding->moved)).text,
                finding->moved > 0 ? "later" : "earlier");
}

static void add_mistiming(struct text *text, const struct finding *finding, enum reader reader)
{
    if (finding->at == TIME_NONE && finding->kind == FINDING_PERIOD) {
        if (finding->count > 1)
            text_printf(text, ": %" PRIu64 " releases in a row got no call; the first",
                        finding->count);
        else
            text_add(text, ": a release got no call, which");
        text_printf(text, " was due by %s", instant_text(finding->due, reader).text);
        return;
    }
    if (finding->at == TIME_NONE) {
        add_absence(text, finding, reader);
        add_bound(text, finding, reader);
    } else if (finding->at > finding->due) {
        add_arrival(text, finding, reader);
        text_printf(text, " %s late", duration_rounded(finding->at - finding->due).text);
        add_bound(text, finding, reader);
    } else {
        add_arrival(text, finding, reader);
        text_printf(text, " %s %s", duration_rounded(finding->due - finding->at).text,
                    finding->kind == FINDING_PERIOD ? "before its release" : "too early");
    }
    if (finding->count > 1)
        text_printf(text, " (%" PRIu64 " times in a row)", finding->count);
}

/* NULL for a kind that is a matter of time. */
static const char *refusal_of(enum finding_kind kind)
{
    static const char *const refusals[FINDING_KIND_COUNT] = {
        [FINDING_ORDER] = " is not allowed here",
        [FINDING_VALUE] = " has the wrong value",
        [FINDING_MEMORY] = " uses a forbidden area"};
    return refusals[kind];
}

static void add_message(struct text *text, const struct finding *finding, enum reader reader)
{
    text_add(text, finding->subject);
    if (finding->job)
        text_printf(text, " job %" PRId64, finding->job);
    if (refusal_of(finding->kind) && finding->event && *finding->event) {
        add_quoted_event(text, finding, finding->event, reader);
        text_add(text, refusal_of(finding->kind));
    } else if (finding->rate != 0) {
        add_drift(text, finding);
    } else if (finding->moved) {
        add_move(text, finding);
    } else {
        add_mistiming(text, finding, reader);
    }
}

char *finding_message(const struct finding *finding)
{
    struct text text = {0};
    add_message(&text, finding, READER_PROGRAM);
    return text.bytes;
}

char *finding_sentence(const struct finding *finding)
{
    struct text text = {0};
    add_message(&text, finding, READER_PERSON);
    if (finding->release.by)
        text_printf(&text, "; released by %s", finding->release.by);
    return text.bytes;
}

void text_add_cause(struct text *text, const struct finding *finding, const struct cause *cause)
{
    switch (cause->kind) {
    case CAUSE_BACKLOG:
        text_add(text, "waiting for its own previous job");
        break;
    case CAUSE_OTHER_HANDLER:
        text_printf(text, "%s ran on CPU %" PRId32, cause->handler, finding->cpu);
        break;
    case CAUSE_UNATTRIBUTED:
        text_add(text, "waiting that the trace does not explain");
        break;
    case CAUSE_OWN_SPAN:
        text_add(text, "the job's own span");
        if (finding->usual_span != TIME_NONE)
            text_printf(text, " (a whole job usually takes %s)",
                        duration_rounded(finding->usual_span).text);
        break;
    }
}

struct time_scale causes_scale(const struct finding *finding)
{
    struct time_scale scale = MILLISECOND_SCALE;
    if (finding->to - finding->from < scale.size)
        scale = MICROSECOND_SCALE;
    for (size_t i = 0; i < finding->causes.count; i++)
        scale = scale_refined(scale, finding->causes.items[i].length);
    return scale;
}

bool causes_are_telling(const struct finding *finding)
{
    return finding->causes.count > 1 ||
           (finding->causes.count &&
            (finding->handler || finding->causes.items[0].kind != CAUSE_UNATTRIBUTED));
}
