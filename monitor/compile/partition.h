/*
 * Splits a process into parts that each become an automaton: the components of its outermost `||`,
 * and the sides of an outermost parallel that have no channel in common. Components stay together
 * where the trace cannot keep them in step, that is, on an event that is unobserved or hidden.
 */
#ifndef COMPILE_PARTITION_H
#define COMPILE_PARTITION_H

#include "compile/node.h"

struct part {
    struct node *node;
    symbol name;
    struct place place;
    bool is_component, optional;
    uint32_t depth; /* of the parallels around it */
    pattern_list alphabet;
};

typedef ARRAY(struct part) part_list;

/* `whole` is the process, without its alphabet. The list is in the compiler's arena. */
part_list partition(struct compiler *compiler, struct part whole);

#endif
