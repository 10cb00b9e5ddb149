/* Renumbers an automaton's variables and timers, so that several can share one reading. */
#ifndef EXPLORE_RELOCATION_H
#define EXPLORE_RELOCATION_H

#include "engine/network.h"

/* A copy in `arena` whose own variables and timers come after so many others. */
struct automaton automaton_relocate(const struct automaton *automaton, uint32_t variables_before,
                                    uint32_t timers_before, struct arena *arena);

#endif
