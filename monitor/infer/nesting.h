/*
 * Tells a thread's loops from its other waits. The shim makes a candidate of each way of waiting,
 * and a job lasts until the next wait of its own kind. So the jobs of an inner wait and of the loop
 * around it overlap, and the loop is the one in which the thread waits longer.
 */
#ifndef INFER_NESTING_H
#define INFER_NESTING_H

#include "infer/history.h"

struct nesting *nesting_create(void);
void nesting_destroy(struct nesting *nesting);

/* Enter once the stint has a call, and leave before its next step. */
void nesting_enter(struct nesting *nesting, const struct stint *stint);
void nesting_leave(struct nesting *nesting, const struct stint *stint);

/* Sets `is_inner` in the finished histories that are no loop. */
void nesting_mark_inner(const struct nesting *nesting);

#endif
