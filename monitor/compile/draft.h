/* An automaton whose variables and timers are still cells, with every operation that it came with.
 */
#ifndef COMPILE_DRAFT_H
#define COMPILE_DRAFT_H

#include "compile/partition.h"
#include "compile/steps.h"

struct draft_edge {
    struct edge edge; /* without its operations and its sets of timers */
    struct op *ops;
    uint32_t op_count, check_count;
    uint32_t expired;
    const struct timer_list *beneath;
};

struct draft_location {
    struct term *term;
    ARRAY(uint32_t) running;
    ARRAY(struct draft_edge) edges; /* events first */
};

/* It lives in the builder's arena. The first location is no state: its edges are the entries. */
struct draft {
    ARRAY(struct draft_location *) locations;
};

struct draft draft_part(struct builder *builder, const struct part *part);

#endif
