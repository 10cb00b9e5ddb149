#include "report/wording.h"

#include "report/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* To the microsecond, however far from the origin it lies. */
static struct duration_text instant_text(int64_t time)
{
    return duration_format(time < 1000000 ? time : time - time % 1000);
}

void text_add_source(struct text *text, struct place place)
{
    if (place.file)
        text_add(text, place.file);
    if (place.file && place.line)
        text_printf(text, ":%d", place.line);
}

static bool is_on_channel(const char *event, const char *channel)
{
    size_t length = strlen(channel);
    return event && !strncmp(event, channel, length) && (!event[length] || event[length] == ' ');
}

/* The event as a sentence's verb: a job "returned". */
static void add_arrival(struct text *text, const struct finding *finding)
{
    const char *event = finding->event ? finding->event : finding->late_event;
    if (event ? is_on_channel(event, "handleAsyncEventCall") : finding->awaited == AWAITED_CALL)
        text_add(text, " was called");
    else if (is_on_channel(event, "handleAsyncEventRet"))
        text_add(text, " returned");
    else
        text_printf(text, ": '%s' came", event ? event : "an event");
}

static void add_absence(struct text *text, const struct finding *finding)
{
    struct duration_text due = instant_text(finding->due);
    if (finding->awaited == AWAITED_CALL)
        text_printf(text, " was not called by %s", due.text);
    else if (finding->awaited == AWAITED_RETURN)
        text_printf(text, " had not returned by %s", due.text);
    else if (finding->expected && *finding->expected)
        text_printf(text, ": '%s' had not come by %s", finding->expected, due.text);
    else
        text_printf(text, " had not gone on by %s", due.text);
}

static void add_bound(struct text *text, const struct finding *finding)
{
    if (finding->length == TIME_NONE)
        return;
    struct duration_text length = duration_format(finding->length);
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

static void add_mistiming(struct text *text, const struct finding *finding)
{
    if (finding->at == TIME_NONE && finding->kind == FINDING_PERIOD) {
        if (finding->count > 1)
            text_printf(text, ": %" PRIu64 " releases in a row got no call; the first",
                        finding->count);
        else
            text_add(text, ": a release got no call, which");
        text_printf(text, " was due by %s", instant_text(finding->due).text);
        return;
    }
    if (finding->at == TIME_NONE) {
        add_absence(text, finding);
        add_bound(text, finding);
    } else if (finding->at > finding->due) {
        add_arrival(text, finding);
        text_printf(text, " %s late", duration_rounded(finding->at - finding->due).text);
        add_bound(text, finding);
    } else {
        add_arrival(text, finding);
        text_printf(text, " %s %s", duration_rounded(finding->due - finding->at).text,
                    finding->kind == FINDING_PERIOD ? "before its release" : "too early");
    }
    if (finding->count > 1)
        text_printf(text, " (%" PRIu64 " times in a row)", finding->count);
}

char *finding_message(const struct finding *finding)
{
    struct text text = {0};
    const char *event = finding->event ? finding->event : "";
    text_add(&text, finding->subject);
    if (finding->job)
        text_printf(&text, " job %" PRId64, finding->job);
    if (finding->kind == FINDING_ORDER && *event)
        text_printf(&text, ": '%s' is not allowed here", event);
    else if (finding->kind == FINDING_VALUE && *event)
        text_printf(&text, ": '%s' has the wrong value", event);
    else if (finding->kind == FINDING_MEMORY && *event)
        text_printf(&text, ": '%s' uses a forbidden area", event);
    else if (finding->rate != 0)
        add_drift(&text, finding);
    else if (finding->moved)
        add_move(&text, finding);
    else
        add_mistiming(&text, finding);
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

bool causes_are_telling(const struct finding *finding)
{
    return finding->causes.count > 1 ||
           (finding->causes.count &&
            (finding->handler || finding->causes.items[0].kind != CAUSE_UNATTRIBUTED));
}

static void add_counted(struct text *text, uint64_t count, const char *noun, const char *plural)
{
    text_printf(text, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : plural);
}

void text_add_summary(struct text *text, const struct result *result)
{
    if (result->finding_count)
        add_counted(text, result->finding_count, "finding", "s");
    else
        text_add(text, "no finding");
    const char *separator = " (";
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (result->counts[kind]) {
            text_printf(text, "%s%" PRIu64 " %s", separator, result->counts[kind],
                        finding_kind_name(kind));
            separator = ", ";
        }
    text_add(text, result->finding_count ? ") in " : " in ");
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
