/* Lets time pass in a run, through silence and through gaps. */
#ifndef ENGINE_ADVANCE_H
#define ENGINE_ADVANCE_H

#include "engine/run.h"

/* Afterwards every reading is one that the run can be in at `to`. */
void run_advance(struct engine *engine, struct run *run, int64_t to);

/* Puts the run back to just after its last event, with these readings, and advances again. */
void run_rewind(struct engine *engine, struct run *run, reading_list *readings, int64_t to);

#endif
