/*
 * Tells the variables that hold instants, such as `released := now`, from those that hold lengths
 * or other data. A search that counts time from the present has to move the former as time passes.
 */
#ifndef EXPLORE_INSTANTS_H
#define EXPLORE_INSTANTS_H

#include "engine/network.h"

/* Sets a flag for each variable. Fails if what it does depends on how long ago it began. */
bool automaton_find_instants(const struct automaton *automaton, bool *instants, struct diag *diag);

#endif
