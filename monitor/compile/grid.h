/*
 * Recognises a grid: a pinned event starts a wait of exact length, whose end pins it again. The
 * engine needs to know of one only to recover, by counting whole cycles that were missed.
 */
#ifndef COMPILE_GRID_H
#define COMPILE_GRID_H

#include "compile/draft.h"

/* Gives each such pin its cycle, and returns one of them, or NULL. */
const struct bound *find_grid(struct compiler *compiler, const struct draft *draft);

#endif
