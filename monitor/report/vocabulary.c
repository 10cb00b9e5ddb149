#include "report/vocabulary.h"

#include "base/alloc.h"

#include <string.h>

enum {
    MAX_DETAILS = 3
};

struct phrase {
    const char *channel;
    const char *subject; /* where the event's first value does not name one */
    const char *verb;
    const char *details[MAX_DETAILS]; /* what its further values are; NULL leaves one out */
};

static const struct phrase phrases[] = {
    {"handleAsyncEventCall", "a handler", " called", {"as"}},
    {"handleAsyncEventRet", "a handler", " returned", {"as"}},
    {"release", "a handler", " released", {NULL}},
    {"start_peh", "a periodic handler", " started", {"mission", "start", "period"}},
    {"start_aeh", "an aperiodic handler", " started", {"mission"}},
    {"done_handler", "a handler", " done", {NULL}},
    {"register", "a handler", " registered", {"mission"}},
    {"start_mission", "a mission", " started", {NULL}},
    {"initializeCall", "a mission", " initialize called", {NULL}},
    {"initializeRet", "a mission", " initialize returned", {NULL}},
    {"requestTermination", "the mission", " asked to end", {NULL}},
    {"cleanupCall", "a handler", " cleanup called", {NULL}},
    {"cleanupRet", "a handler", " cleanup returned", {"result"}},
    {"done_mission", "a mission", " done", {"result"}},
    {"start_sequencer", "the sequencer", " started", {NULL}},
    {"getNextMissionCall", "the sequencer", " asked for a mission", {NULL}},
    {"getNextMissionRet", "a mission", " chosen as the next mission", {NULL}},
    {"done_sequencer", "the sequencer", " done", {NULL}},
    {"safeletInitializeCall", "the safelet", " initialize called", {"as"}},
    {"safeletInitializeRet", "the safelet", " initialize returned", {"as"}},
    {"getSequencerCall", "the safelet", " getSequencer called", {"as"}},
    {"getSequencerRet", "the safelet", " getSequencer returned", {"as", "result"}},
    {"end_safelet_app", "the safelet", " done", {NULL}}};

struct word {
    const char *start;
    int length;
};

bool is_on_channel(const char *event, const char *channel)
{
    size_t length = strlen(channel);
    return event && !strncmp(event, channel, length) && (!event[length] || event[length] == ' ');
}

size_t length_before(const char *text, const char *separator)
{
    const char *at = text;
    for (bool quoted = false; *at && (quoted || strncmp(at, separator, strlen(separator)) != 0);
         at++) {
        if (*at == '"')
            quoted = !quoted;
        else if (*at == '\\' && at[1])
            at++;
    }
    return (size_t)(at - text);
}

/* Empty for a value that is not known, and past the last. */
static struct word take_value(const char **rest)
{
    const char *start = *rest + (**rest == ' ');
    size_t length = length_before(start, " ");
    *rest = start + length;
    return (struct word){start, length == 1 && *start == '_' ? 0 : (int)length};
}

static bool is_same(struct word a, struct word b)
{
    return a.length == b.length && !memcmp(a.start, b.start, (size_t)a.length);
}

static void add_phrase(struct text *text, const struct phrase *phrase, const char *values)
{
    struct word subject = take_value(&values);
    if (subject.length)
        text_printf(text, "%.*s%s", subject.length, subject.start, phrase->verb);
    else
        text_printf(text, "%s%s", phrase->subject, phrase->verb);
    size_t shown = 0;
    for (size_t i = 0; i < MAX_DETAILS; i++) {
        struct word value = take_value(&values);
        if (phrase->details[i] && value.length && !is_same(value, subject))
            text_printf(text, "%s%s %.*s", shown++ ? ", " : " (", phrase->details[i], value.length,
                        value.start);
    }
    text_add(text, shown ? ")" : "");
}

void text_add_event_in_words(struct text *text, const char *event)
{
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (is_on_channel(event, phrases[i].channel)) {
            add_phrase(text, &phrases[i], event + strlen(phrases[i].channel));
            return;
        }
    text_add(text, event);
}
