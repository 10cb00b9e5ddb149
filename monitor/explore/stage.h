/*
 * A simulation in progress. Each automaton is an actor with a single reading, in which the length
 * of a wait is chosen when it starts.
 */
#ifndef EXPLORE_STAGE_H
#define EXPLORE_STAGE_H

#include "engine/firing.h"
#include "explore/lifecycle.h"
#include "explore/simulation.h"

struct actor {
    struct reading *reading;
    struct range spans[MAX_TIMERS]; /* where each timer might have been, with other choices */
    const struct bound *last_wait;  /* since its last event */
    int64_t opens;
};

struct stage {
    const struct network *network;
    struct simulation *simulation;
    struct chance *chance;
    struct workspace workspace;
    struct lifecycle lifecycle;
    struct actor *actors;
    bool **traps; /* by actor and location: see traps.h */
    int64_t now;
    unsigned haste;    /* delays are halved so many times */
    unsigned *caution; /* and those of each actor so many more */

    ARRAY(uint32_t) parties; /* of the last step */
};

static inline const struct location *stage_location(const struct stage *stage, uint32_t actor)
{
    return &stage->network->automata.items[actor].locations[stage->actors[actor].reading->location];
}

/* The wait, or else the limit, that runs out first; and when. NULL and TIME_FOREVER for none. */
const struct running *location_first_due(const struct location *location,
                                         const struct reading *reading, bool of_waits,
                                         int64_t *time);

/* A part of `span`, mostly a small one. */
int64_t stage_delay(struct stage *stage, uint32_t actor, int64_t span);

enum step_outcome {
    STEP_TAKEN,
    STEP_BLOCKED, /* a party does not offer it */
    STEP_FAILED   /* it may go better another time */
};

/* Begins the actor, or lets a wait run out, or takes a silent step. */
bool stage_step_alone(struct stage *stage, uint32_t actor, const struct edge *edge);

/* An event on the actor's initiative. If it is blocked, `blocker` says by whom. */
enum step_outcome stage_perform(struct stage *stage, uint32_t actor, const struct edge *edge,
                                uint32_t *blocker);

/* Asks the running mission to end, from outside the model. */
bool stage_request_termination(struct stage *stage);

#endif
