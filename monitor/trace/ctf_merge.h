/*
 * Merges streams in order of time. Unlike the library's muxer it carries on when one stream fails
 * or goes backwards, and its cost does not grow with the number of idle streams.
 */
#ifndef TRACE_CTF_MERGE_H
#define TRACE_CTF_MERGE_H

#include "trace/messages.h"
#include "trace/worker.h"

struct merge {
    ARRAY(const bt_port_output *) ports; /* a stream each */
    struct message_reader *reader;
    struct worker *worker;
    int64_t first, last; /* the times that progress is measured between, if they differ */
};

/* Adds a sink to the ports' graph, and runs that to its end. */
bool merge_run(const struct merge *merge, bt_graph *graph, struct diag *diag);

#endif
