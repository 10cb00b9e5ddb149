/*
 * What the events of one process show of its handlers, whatever the spec makes of them: when each
 * was last heard of, whether it is done, and which threads run it.
 */
#ifndef CHECK_ACTIVITY_H
#define CHECK_ACTIVITY_H

#include "trace/event.h"

struct checker;
struct engine;

struct handler_activity {
    symbol name; /* NO_SYMBOL until it appears */
    bool open_ended, no_mission, done;
    bool seems_shared; /* by several processes that the trace does not tell apart */
    int64_t last_event;
    int64_t thread, job; /* of its last call since its start, or 0 */
};

/* All zeros is that of a process without events. Free `handlers.items`. */
struct activity {
    ARRAY(struct handler_activity) handlers; /* as the result's */
    bool beyond_handlers;                    /* it has had events other than those of jobs */
    bool safelet_ended;                      /* with its last event */
};

/* For each event that the spec speaks of. */
void activity_add(struct activity *activity, struct checker *checker, const struct event *event);

/* Whether nothing can be due, and the events that say so are all that an engine need remember. */
bool activity_is_over(const struct activity *activity, const struct checker *checker);

/* Leaves `from` empty. What it returns has no room to spare, since many may be kept. */
struct activity activity_take(struct activity *from);

/* Gives the events that ended it to a new, joined engine. */
void activity_replay_end(const struct activity *activity, const struct checker *checker,
                         struct engine *engine);

#endif
