/*
 * Says where the time of a broken bound went, and which earlier fault it follows from.
 *
 * A trace shows no context switch, so another handler is blamed only where the events prove that it
 * came first on that CPU: its job ended while the late one waited for its call, or began and ended
 * inside the late one.
 */
#ifndef CHECK_CAUSES_H
#define CHECK_CAUSES_H

#include "check/schedule.h"

struct circumstances {
    const struct job *job; /* the one in which the bound broke; NULL if its call never came */
    int32_t cpu;           /* where that was called, or else where the handler last ran */
    int64_t now;
    int64_t previous_end;                 /* of the handler's job before, or TIME_NONE */
    struct entry *previous_fault, *fault; /* the last of that job, and of this one so far */
};

void causes_explain(struct entry *entry, const struct circumstances *known,
                    struct schedule *schedule);

#endif
