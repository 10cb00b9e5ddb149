/*
 * Gives each of the shim's handlers the name by which the spec lists it, before anything else in
 * the checker sees its events. One that is not listed gets the name that a draft would give it.
 */
#ifndef CHECK_NAMING_H
#define CHECK_NAMING_H

#include "trace/aliases.h"
#include "trace/tape.h"

struct checker;

/* Of one trace. All zeros is before it. */
struct naming {
    struct trace_sink next;
    struct aliases aliases;
    struct table choices; /* by process and own name */
    struct table holders; /* by process and listed alias: the choice that has it */
    size_t listed_own;    /* how many listed names have turned out to be own names */
    uint64_t events;

    /* While the aliases of a new handler may be about to come: */
    struct tape held;
    int64_t held_from; /* the time of the first event */
    uint64_t held_since, newcomer_event;
    int64_t newcomer_time;
};

/* Both sinks have the checker for their context. */
struct trace_sink naming_open(struct checker *checker, struct trace_sink next);

/* Passes on all that is held. Returns false if the next sink has asked to stop. */
bool naming_flush(struct checker *checker);

/* Drops what is held. */
void naming_close(struct naming *naming);

#endif
