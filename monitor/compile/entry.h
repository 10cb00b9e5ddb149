/* Starts an action: all that it does at once, up to where it waits for an event or for time. */
#ifndef COMPILE_ENTRY_H
#define COMPILE_ENTRY_H

#include "compile/term.h"

/* One way through conditions and internal choices. */
struct outcome {
    const struct chain *ops;
    uint32_t forks; /* on the way */
    struct term *term;
};

typedef ARRAY(struct outcome) outcome_list;

/* Each outcome's operations begin with `ops`. */
outcome_list enter(struct builder *builder, struct node *node, const struct chain *ops);

/* Exchanges a side's variables with their shadows: once to act in private, and once to prevail. */
const struct chain *swap_shadows(struct builder *builder, const struct chain *ops,
                                 const struct sides *sides, int side);

struct op copy_of_timer(struct compiler *compiler, uint32_t target, uint32_t source);

/* What a parallel becomes with these sides, of which `ending` have only just ended. */
struct outcome combine_parallel(struct builder *builder, struct node *node, struct outcome both,
                                struct term *right, int ending);

#endif
