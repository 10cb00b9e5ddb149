/* Makes the readings that took an event the run's, and reports what the event settles. */
#ifndef ENGINE_COMMIT_H
#define ENGINE_COMMIT_H

#include "engine/offer.h"

void run_commit(struct run *run, struct offer *offer);

/* Publishes the event's account, and notes its place on the grid. It is part of run_commit. */
void run_record(struct run *run, const struct arrival *arrival, const struct taking *taking);

#endif
