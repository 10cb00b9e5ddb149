/* Events of one instant, which may have happened in any order. */
#ifndef ENGINE_BATCH_H
#define ENGINE_BATCH_H

#include "engine/run.h"

/* Takes the whole inbox of a run that is awake. */
void run_take_inbox(struct engine *engine, struct run *run);

/* Whether it could take this event, if need be after some of those in its inbox. */
bool run_may_take(struct engine *engine, struct run *run, struct arrival *arrival);

#endif
