/*
 * What the two sides of a choice, an interrupt or a parallel must not see of each other.
 *
 * In Circus each side has its own copy of the state: a side of a choice that loses leaves no trace,
 * and a side of a parallel sees the other's changes only when both have ended.
 */
#ifndef COMPILE_SIDES_H
#define COMPILE_SIDES_H

#include "compile/node.h"

/* The node's sides, with their shadows and the events on which they are in step. */
struct sides *analysed_sides(struct compiler *compiler, struct node *node);

#endif
