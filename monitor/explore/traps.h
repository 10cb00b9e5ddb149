/* Finds the locations from which a limit is sure to be broken, whatever the data and the timing. */
#ifndef EXPLORE_TRAPS_H
#define EXPLORE_TRAPS_H

#include "engine/network.h"

/* A flag for each location of each automaton. */
bool **traps_create(const struct network *network);
void traps_destroy(bool **traps, const struct network *network);

bool all_enter_traps(const bool *traps, const struct edge *edges, uint32_t count);

#endif
