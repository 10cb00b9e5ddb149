/* Calls to a sink, kept as bytes, so that they can be made later or by another process. */
#ifndef TRACE_TAPE_H
#define TRACE_TAPE_H

#include "trace/event.h"

/* All zeros is empty. Free `bytes`. A tape holds no pointers, so its bytes may be moved. */
struct tape {
    char *bytes;
    size_t length, capacity;
};

/* The sink appends to the tape. In an event's values, a collection must not hold another. */
struct trace_sink tape_sink(struct tape *tape);

/* Tells a player in another process what the next symbol is called. */
void tape_add_name(struct tape *tape, const char *name);

struct tape_player {
    struct trace_sink sink;
    /* For another process's tape: our table, and our symbol for each of its own, from NO_SYMBOL. */
    struct symbols *symbols;
    ARRAY(symbol) names;
    bool begun; /* the sink has had its `begin` */
};

/* For a tape whose recorder began with a copy of `symbols`. Free its `names`. */
struct tape_player tape_player_for(struct trace_sink sink, struct symbols *symbols);

/*
 * Makes the calls that begin in the first `length` bytes, and uses those up. Returns how many bytes
 * they took, or SIZE_MAX if the sink stopped it.
 */
size_t tape_play(struct tape_player *player, char *bytes, size_t length);

#endif
