/* Works out which automata each event concerns, so that it costs nothing in the others. */
#ifndef COMPILE_ROUTES_H
#define COMPILE_ROUTES_H

#include "compile/partition.h"

/* The network has an automaton for each part, and all its channels and symbols. */
void route_events(struct compiler *compiler, const part_list *parts);

#endif
