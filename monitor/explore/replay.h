/* Turns a sequence of visible moves into a whole run of a model, with its internal events. */
#ifndef EXPLORE_REPLAY_H
#define EXPLORE_REPLAY_H

#include "explore/belief.h"
#include "explore/refinement.h"

/*
 * The moves must be the concrete model's, and `matched` of them the abstract one's too. False if
 * the exploration meets an obstacle.
 */
bool counterexample_replay(struct exploration *exploration, const struct ideal_pair *pair,
                           const label_list *moves, size_t matched, struct counterexample *result);

#endif
