/*
 * Fills in what a loop's events leave unsaid where they come from its waits, as the shim's do. Such
 * a loop learns of a release only when it wakes, and has no start of its own.
 */
#ifndef CHECK_WAITS_H
#define CHECK_WAITS_H

#include "check/activity.h"

/* All zeros is before any event. Free its `items`. As the result's handlers. */
typedef ARRAY(struct waiter) waiters;

/* What the engine is to be given for one event. */
struct amendment {
    symbol rejoined; /* a handler that runs again after its `done`, without a start; or NO_SYMBOL */
    bool adds_release; /* the call's stated release stands for a release event */
    int64_t origin;    /* of that, or else of the event itself */
    int64_t release;   /* that the event is taken to state */
};

/* For each event that the spec speaks of, before `activity` has it. */
struct amendment waits_amend(waiters *all, const struct checker *checker,
                             const struct activity *activity, const struct event *event);

#endif
