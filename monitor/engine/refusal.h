/* An event that no reading takes: says what is wrong with it, and finds readings to go on with. */
#ifndef ENGINE_REFUSAL_H
#define ENGINE_REFUSAL_H

#include "engine/offer.h"

/* Leaves at least one reading in the offer. */
void run_refuse(struct run *run, struct offer *offer, struct arrival *arrival);

/* Whether the run would take it once some waits have run out. */
bool run_finds_early(struct engine *engine, const struct run *run, const struct arrival *arrival);

#endif
