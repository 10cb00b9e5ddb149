#include "check/activity.h"

#include "check/outcome.h"
#include "engine/engine.h"

/* Without thread IDs, a job number that does not rise is the only sign of a second runner. */
static void look_for_second_runner(struct checker *checker, struct handler_activity *handler,
                                   const struct event *call)
{
    const char *name = symbols_name(checker->model->symbols, handler->name);
    bool other_thread = handler->thread && call->thread && call->thread != handler->thread;
    bool repeats_job = !call->thread && call->job && call->job <= handler->job;
    handler->seems_shared = other_thread || repeats_job;
    if (handler->seems_shared)
        outcome_remark(checker, false,
                       "%s %s, and the trace has no process IDs, so it probably holds two "
                       "processes that are checked as one; record it with 'lttng add-context "
                       "--userspace --type vpid', or write pid=N in a text trace",
                       other_thread ? "two threads run" : "job numbers repeat in", name);
}

void activity_add(struct activity *activity, struct checker *checker, const struct event *event)
{
    bool of_job = meaning_of(checker, event->channel).step != STEP_OTHER;
    activity->beyond_handlers |= !of_job;
    activity->safelet_ended = event->channel == checker->channels.safelet_end;
    if (!of_job || !event->count || event->values[0].kind != VALUE_ID)
        return;
    symbol name = (symbol)event->values[0].number;
    size_t place = meaning_of(checker, name).handler;
    if (!place)
        return;
    while (activity->handlers.count < place)
        PUSH(activity->handlers, (struct handler_activity){0});

    struct handler_activity *handler = &activity->handlers.items[place - 1];
    enum job_step step = meaning_of(checker, event->channel).step;
    handler->name = name;
    handler->open_ended |= event->flags & EVENT_OPEN_ENDED;
    handler->no_mission |= event->flags & (EVENT_OPEN_ENDED | EVENT_NO_MISSION);
    handler->last_event = event->time;
    if (step == STEP_CALL) {
        if (!event->process && !handler->seems_shared)
            look_for_second_runner(checker, handler, event);
        handler->thread = event->thread;
        handler->job = event->job;
    }
    if (step != STEP_RELEASE)
        handler->done = event->channel == checker->channels.done;
    if (handler->done)
        handler->thread = handler->job = 0;
}

/* A plain process may have any bound open, and a mission remembers more than its handlers show. */
bool activity_is_over(const struct activity *activity, const struct checker *checker)
{
    enum spec_form form = checker->model->spec->form;
    bool over = form != SPEC_PROCESS &&
                (activity->safelet_ended || (form == SPEC_HANDLERS && !activity->beyond_handlers));
    for (size_t i = 0; over && i < activity->handlers.count; i++)
        over = activity->handlers.items[i].name == NO_SYMBOL || activity->handlers.items[i].done;
    return over;
}

struct activity activity_take(struct activity *from)
{
    struct activity taken = *from;
    *from = (struct activity){0};
    if (taken.handlers.count) {
        taken.handlers.capacity = taken.handlers.count;
        taken.handlers.items =
            xrealloc(taken.handlers.items, taken.handlers.count, sizeof *taken.handlers.items);
    }
    return taken;
}

void activity_replay_end(const struct activity *activity, const struct checker *checker,
                         struct engine *engine)
{
    const struct engine_event blank = {.origin = TIME_NONE, .claimed = TIME_NONE};
    for (size_t i = 0; i < activity->handlers.count; i++) {
        const struct handler_activity *handler = &activity->handlers.items[i];
        struct value name = value_of(VALUE_ID, handler->name);
        struct engine_event done = blank;
        done.channel = checker->channels.done;
        done.values = &name;
        done.count = 1;
        done.stands_apart = handler->no_mission;
        if (handler->done)
            engine_step(engine, checker->now, &done, 1);
    }
    struct engine_event end = blank;
    end.channel = checker->channels.safelet_end;
    if (activity->safelet_ended)
        engine_step(engine, checker->now, &end, 1);
}
