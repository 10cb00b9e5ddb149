/* Decides which instant of its grid a pinned event serves, in one reading. */
#ifndef ENGINE_GRID_H
#define ENGINE_GRID_H

#include "engine/cycle.h"

struct run;
struct arrival;

struct service {
    const struct bound *pin; /* NULL if the event is on no grid */
    struct cycle cycle;
    struct range owed; /* the instant for which the reading expected it */
    int64_t instant;   /* the latest at which the grid may have the instant that it serves */
    int64_t origin;    /* the latest from which the event's own bounds count */
    int64_t skipped;   /* the instants before that one which got no event */
    int64_t moved;     /* if not 0, it claims an instant on another grid, this much later */
    bool is_punctual;  /* for the instant that was owed */
    bool may_lag;      /* it was taken to skip, but may as well be working off a backlog */
    /* Where the grid goes on from, relative to `origin`. */
    struct range onwards;
};

/* Sets the pin's timer to the instant served. `is_early`: the event came before the one owed. */
struct service grid_serve(const struct run *run, const struct arrival *arrival, struct cycle cycle,
                          struct reading *reading, struct running pin, bool is_early);

/* The timers in which the edge sets the grid going again. */
uint32_t grid_timers(const struct edge *edge, const struct bound *pin);

#endif
