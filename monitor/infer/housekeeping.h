/*
 * Finds the loops that only look after a program's real ones, as a main thread does that sleeps and
 * prints. Nothing depends on their timing, and at normal priority they are often late.
 */
#ifndef INFER_HOUSEKEEPING_H
#define INFER_HOUSEKEEPING_H

#include "check/result.h"
#include "infer/listing.h"

/* Sets `is_housekeeping`. The result tells the threads' priorities, if the trace does. */
void housekeeping_mark(entries *listed, const struct result *result);

#endif
