/* Says in words what the edges and locations of an automaton hold. Each phrase ends a line. */
#ifndef EXPLORE_CAPTIONS_H
#define EXPLORE_CAPTIONS_H

#include "engine/network.h"

/* Its event or the wait that runs out, then its conditions and effects in order. */
void caption_edge(struct text *out, const struct network *network, const struct edge *edge,
                  const struct automaton *automaton);

/* The waits and limits that run there. */
void caption_location(struct text *out, const struct location *location);

#endif
