/* What is left of a process at a moment when it waits for an event or for time. */
#ifndef COMPILE_TERM_H
#define COMPILE_TERM_H

#include "compile/node.h"

/*
 * A node with the terms of those of its parts that have begun. Equal terms are one object. NULL is
 * a process that has ended.
 */
struct term {
    struct node *node;
    struct term *left, *right;
    struct term *next_in_bucket;
    uint32_t location; /* its index + 1 once it is one, else 0 */
    bool has_timers;
};

/* The terms of one automaton, and all else that is needed only while it is built. */
struct builder {
    struct compiler *compiler;
    struct arena arena;
    struct arena scratch; /* for the steps of one location */
    size_t spent;         /* bytes of scratch for the locations before, as a measure of effort */
    struct term **buckets;
    size_t bucket_count, term_count;
    struct place place; /* of the part in hand */
};

struct term *term_of(struct builder *builder, struct node *node, struct term *left,
                     struct term *right);

/* False, with an error, once the automaton takes too much memory or effort. */
bool builder_has_room(struct builder *builder);

#endif
