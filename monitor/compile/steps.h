/* The operational semantics: the steps that a term can take, and the term after each. */
#ifndef COMPILE_STEPS_H
#define COMPILE_STEPS_H

#include "compile/term.h"

/* Timers, as cells. Lists share their ends. */
struct timer_list {
    uint32_t timer;
    const struct timer_list *next;
};

const struct timer_list *timer_list_add(struct arena *arena, const struct timer_list *list,
                                        uint32_t timer);

struct step {
    struct communication event; /* without a channel, it has only the effects of an expiry */
    uint32_t expired;           /* the timer of the wait that runs out */
    const struct timer_list *beneath;
    struct term *term;
};

typedef ARRAY(struct step *) step_list;

/* The steps are in the builder's scratch arena. */
step_list steps_of(struct builder *builder, struct term *term);

#endif
