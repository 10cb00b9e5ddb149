#include "check/waits.h"

#include "check/state.h"

struct waiter {
    int64_t returned; /* TIME_NONE while a job runs, and before the first */
    int64_t released; /* if that was logged late and came during the last job; else TIME_NONE */
    bool is_released; /* since its last call */
    bool is_rejoined; /* by a release, which does not end its being done */
};

/*
 * A release that came during the last job, but is logged after it, would find the handler idle and
 * be owed its call before that job had ended. So it takes effect at the return, and the call states
 * the true instant, from which its deadline counts.
 */
static int64_t take_release(struct waiter *waiter, int64_t origin)
{
    bool is_first = !waiter->is_released;
    waiter->is_released = true;
    if (!is_first || origin == TIME_NONE || origin >= waiter->returned)
        return origin;
    waiter->released = origin;
    return waiter->returned;
}

static void take_call(struct waiter *waiter, const struct spec_handler *spec,
                      const struct event *call, struct amendment *amendment)
{
    amendment->adds_release = call->flags & EVENT_OPEN_ENDED && spec && !spec->periodic &&
                              !waiter->is_released && call->release != TIME_NONE &&
                              call->release <= call->time;
    if (amendment->adds_release)
        amendment->origin = take_release(waiter, call->release);
    if (call->release == TIME_NONE)
        amendment->release = waiter->released;
    *waiter = (struct waiter){.returned = TIME_NONE, .released = TIME_NONE};
}

static bool has_ended(const struct activity *activity, size_t place)
{
    return place <= activity->handlers.count && activity->handlers.items[place - 1].done &&
           activity->handlers.items[place - 1].open_ended;
}

struct amendment waits_amend(waiters *all, const struct checker *checker,
                             const struct activity *activity, const struct event *event)
{
    struct amendment amendment = {.origin = event->origin, .release = event->release};
    enum job_step step = meaning_of(checker, event->channel).step;
    if (step == STEP_OTHER || !event->count || event->values[0].kind != VALUE_ID)
        return amendment;
    symbol name = (symbol)event->values[0].number;
    size_t place = meaning_of(checker, name).handler;
    if (!place)
        return amendment;
    while (all->count < place)
        PUSH(*all, (struct waiter){.returned = TIME_NONE, .released = TIME_NONE});
    struct waiter *waiter = &all->items[place - 1];

    bool wakes = step == STEP_CALL || (step == STEP_RELEASE && event->origin != TIME_NONE);
    if (wakes && has_ended(activity, place) && !waiter->is_rejoined) {
        amendment.rejoined = name;
        waiter->is_rejoined = true;
    }
    if (step == STEP_CALL)
        take_call(waiter, checker->result.handlers.items[place - 1]->spec, event, &amendment);
    else if (step == STEP_RELEASE)
        amendment.origin = take_release(waiter, event->origin);
    else if (step == STEP_RETURN)
        waiter->returned = event->time;
    else
        *waiter = (struct waiter){.returned = waiter->returned, .released = TIME_NONE};
    return amendment;
}
