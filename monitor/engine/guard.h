/*
 * Rules out edges by a reading's variables alone, before it is copied to fire them. An event that
 * leads into nested conditions has an edge for each way through them, and most of those fail.
 */
#ifndef ENGINE_GUARD_H
#define ENGINE_GUARD_H

#include "engine/firing.h"

enum {
    MAX_KNOWN_GUARDS = 8
};

/* A condition of an edge that nothing before it on the edge can change. */
struct guard {
    const struct expr *expr;
    enum truth refuting; /* the value that rules the edge out */
};

/* What guards have come to in one reading. Set `count` to 0 to begin. */
struct known_guards {
    uint32_t count;
    const struct expr *exprs[MAX_KNOWN_GUARDS];
    enum truth truths[MAX_KNOWN_GUARDS];
};

/* Sets the edge's guards from its operations. */
void edge_find_guards(struct arena *arena, struct edge *edge);

/* Whether firing the edge in MANNER_EXACT is certain to fail. */
bool edge_is_ruled_out(struct workspace *workspace, const struct edge *edge,
                       const struct reading *reading, struct known_guards *known);

#endif
