/*
 * The part that the world plays in a simulated SCJ program. The framework accepts far more than a
 * real program does, such as a mission that ends before it has begun; this keeps to the usual.
 */
#ifndef EXPLORE_LIFECYCLE_H
#define EXPLORE_LIFECYCLE_H

#include "check/model.h"

/* It holds no memory, so a copy is a snapshot. */
struct lifecycle {
    const struct model *model;
    uint64_t events_wanted, missions_wanted;
    uint64_t events; /* but for those that start and stop things */
    uint64_t missions;
    struct value mission; /* the one that is running, or unknown */
    bool stopping;
    size_t registered;
    int64_t jobs; /* that are running */
};

enum cue {
    CUE_NEVER,   /* it only listens for that event */
    CUE_WORK,    /* at any time that its bounds allow */
    CUE_BRISK,   /* a step of starting or stopping */
    CUE_OUTSIDE, /* a release that no part of the model makes */
    CUE_HELD     /* brisk, but others have to go first */
};

/* On what cue an automaton takes the initiative for an event. */
enum cue lifecycle_cue(const struct lifecycle *lifecycle, const struct edge *edge);

/* Whether the event lets the mission finish, which the handlers' cleanups must come before. */
bool lifecycle_is_last_cleanup(const struct lifecycle *lifecycle, const struct channel *channel,
                               const struct value *fields);

/* Gives values to fields that the models of the framework leave open. */
void lifecycle_suggest(const struct lifecycle *lifecycle, const struct channel *channel,
                       struct value *fields);

void lifecycle_note(struct lifecycle *lifecycle, const struct channel *channel,
                    const struct value *fields);

/* Whether the running mission has had its share of the events. */
bool lifecycle_wants_termination(const struct lifecycle *lifecycle);

/* Whether there are enough events, and no mission is left to wind up. */
bool lifecycle_is_over(const struct lifecycle *lifecycle);

#endif
