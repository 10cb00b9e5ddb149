/* Moves a run's grid to where its events are, once that explains its violations better. */
#ifndef ENGINE_REGRID_H
#define ENGINE_REGRID_H

#include "engine/run.h"

/* After each event, while the phase has mistimings. `account` is that event's. */
void regrid_review(struct engine *engine, struct run *run, struct account *account);

/* At the trace's end, where no further evidence will come. */
void regrid_finish(struct engine *engine, struct run *run);

#endif
