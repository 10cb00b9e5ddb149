/*
 * The usual case, done in place: one reading, whose timers are all exact, and one way on. Where
 * that does not hold, these return false and leave the run fit for the general way.
 */
#ifndef ENGINE_SHORTCUT_H
#define ENGINE_SHORTCUT_H

#include "engine/engine.h"

struct run;

bool shortcut_advance(struct run *run, int64_t to);

/* Takes an event that concerns one run alone, and whose values are all identifiers. */
bool shortcut_take(struct engine *engine, struct engine_event *event, int64_t time);

/* The edge as a table; NULL unless it has no rival, and only matches names and starts timers. */
const struct direct_edge *direct_edge_create(struct arena *arena, const struct location *from,
                                             const struct edge *edge);

#endif
