#include "report/context.h"

#include "report/vocabulary.h"
#include "report/wording.h"

#include <stdlib.h>

enum {
    MAX_EVENTS_BEFORE = 16
};

const char *due_words(const struct finding *finding)
{
    return finding->at != TIME_NONE && finding->at < finding->due ? "allowed from here" : "due";
}

/* After those of the same instant. */
static void insert(struct context *context, const struct finding *finding, enum moment_kind kind,
                   struct past_event event)
{
    struct text words = {0};
    text_add_event(&words, finding, event.text ? event.text : "");
    if (event.by)
        text_printf(&words, " by %s", event.by);
    struct moment moment = {kind, event.time - event.lag, xstrdup(text_borrow(&words))};
    text_release(&words);
    PUSH(context->moments, moment);
    struct moment *moments = context->moments.items;
    size_t i = context->moments.count - 1;
    for (; i && moments[i - 1].time > moment.time; i--)
        moments[i] = moments[i - 1];
    moments[i] = moment;
}

static struct time_scale choose_scale(const struct context *context, const struct finding *finding)
{
    struct time_scale scale = MILLISECOND_SCALE;
    /* The excess gets two digits where it has them. */
    if (finding->at != TIME_NONE && finding->at != finding->due)
        scale = scale_refined(scale, time_max(llabs(finding->at - finding->due) / 10, 1));
    const struct moment *moments = context->moments.items;
    for (size_t i = 1; i < context->moments.count; i++)
        if (moments[i].kind != MOMENT_EVENT || moments[i - 1].kind != MOMENT_EVENT)
            scale = scale_refined(scale, moments[i].time - moments[i - 1].time);
    return scale;
}

struct context context_of(const struct finding *finding)
{
    struct context context = {0};
    bool has_release = false;
    size_t count = finding->before.count;
    for (size_t i = count > MAX_EVENTS_BEFORE ? count - MAX_EVENTS_BEFORE : 0; i < count; i++) {
        struct past_event event = finding->before.items[i];
        insert(&context, finding, MOMENT_EVENT, event);
        has_release |= event.time == finding->release.time && is_on_channel(event.text, "release");
    }
    if (finding->release.text && !has_release)
        insert(&context, finding, MOMENT_EVENT, finding->release);
    if (finding->at != finding->due)
        insert(&context, finding, MOMENT_DUE, (struct past_event){.time = finding->due});
    if (finding->late_call.text)
        insert(&context, finding, MOMENT_EVENT, finding->late_call);
    if (finding->at != TIME_NONE)
        insert(&context, finding, MOMENT_OFFENDER,
               (struct past_event){.time = finding->at,
                                   .text = finding->event ? finding->event : finding->late_event});
    context.scale = choose_scale(&context, finding);
    return context;
}

void context_release(struct context *context)
{
    for (size_t i = 0; i < context->moments.count; i++)
        free(context->moments.items[i].words);
    free(context->moments.items);
}
