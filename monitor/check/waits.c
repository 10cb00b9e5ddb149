#include "check/waits.h"

#include "check/state.h"
#include "engine/cycle.h"

#include <stdlib.h>

struct waiter {
    int64_t returned; /* TIME_NONE while a job runs, and before the first */
    int64_t released; /* if that was logged late and came during the last job; else TIME_NONE */
    int64_t on_grid;  /* the last stated release that was believed, or TIME_NONE */
    bool is_released; /* since its last call */
    bool is_rejoined; /* by a release, which does not end its being done */
};

static struct waiter unreleased(int64_t returned, int64_t on_grid)
{
    return (struct waiter){.returned = returned, .released = TIME_NONE, .on_grid = on_grid};
}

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

/*
 * A loop that sleeps for the time that is left, or for none if it is behind, then seems to wait for
 * the instant at which it asks. That says nothing of its grid, unless it may begin a new one there.
 */
static bool waited_for_no_time(const struct waiter *waiter, const struct spec_handler *spec,
                               const struct event *call)
{
    if (!(call->flags & EVENT_OPEN_ENDED) || !spec || !spec->periodic || spec->period <= 0 ||
        spec->overrun == OVERRUN_RESTART || waiter->on_grid == TIME_NONE ||
        call->release > waiter->returned || call->release < waiter->returned - CLAIM_TOLERANCE)
        return false;
    int64_t phase = llabs(call->release - waiter->on_grid) % spec->period;
    return time_min(phase, spec->period - phase) >
           cycle_claim_tolerance((struct cycle){.length = spec->period});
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
    else if (waited_for_no_time(waiter, spec, call))
        amendment->release = TIME_NONE;
    else
        waiter->on_grid = call->release;
    *waiter = unreleased(TIME_NONE, waiter->on_grid);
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
        PUSH(*all, unreleased(TIME_NONE, TIME_NONE));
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
        *waiter = unreleased(waiter->returned, TIME_NONE);
    return amendment;
}
