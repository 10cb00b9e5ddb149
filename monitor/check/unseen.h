/* Says what a trace does not show: the threads without a loop, a listed handler, or any job. */
#ifndef CHECK_UNSEEN_H
#define CHECK_UNSEEN_H

#include "check/state.h"

/* Once the last trace is closed. These are notes, and leave the verdict alone. */
void unseen_add_notes(struct checker *checker);

/* The doubt for a listed handler that never appears. The first also lists those that do. */
void unseen_doubt_handler(struct checker *checker, const char *name, bool is_first);

#endif
