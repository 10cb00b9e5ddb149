/*
 * Makes a reader's calls to its sink on a second thread, so that decoding and checking get a core
 * each. It is for a reader that cannot be moved into a worker, such as one in a babeltrace2 graph.
 */
#ifndef TRACE_CONVEYOR_H
#define TRACE_CONVEYOR_H

#include "trace/reader.h"

struct conveyor;

/*
 * Gives the request a sink and symbols of the conveyor's. Those that it had belong to the thread
 * until the drain. If no thread can be had, it returns NULL and leaves the request as it is.
 */
struct conveyor *conveyor_create(struct trace_request *request);

/* Waits until all calls have been made. Later ones are dropped. Both take NULL. */
void conveyor_drain(struct conveyor *conveyor);
void conveyor_destroy(struct conveyor *conveyor);

#endif
