/* A process as a finite graph: names are resolved, calls inlined, and recursion is a jump back. */
#ifndef COMPILE_NODE_H
#define COMPILE_NODE_H

#include "compile/channels.h"

/* Operations, the last one first. Chains share their beginnings; NULL is empty. */
struct chain {
    struct op op;
    const struct chain *before;
};

/* The parts of a step, in the order in which they are carried out. */
enum phase {
    PHASE_GUARD,
    PHASE_MATCH,
    PHASE_CHOOSE,
    PHASE_FILTER,
    PHASE_EFFECT,
    PHASE_COUNT
};

struct communication {
    struct pattern pattern; /* the fields that are constant, which need no operation yet */
    const struct chain *ops[PHASE_COUNT];
    struct place place;
    bool from_framework;
};

enum node_kind {
    NODE_SKIP,
    NODE_STOP,
    NODE_PREFIX,    /* communication, then left */
    NODE_WAIT,      /* op starts its timer */
    NODE_LIMIT,     /* op starts its timer, for left */
    NODE_DO,        /* op, then left */
    NODE_FORK,      /* left or right, at once */
    NODE_JUMP,      /* left, which may lead back here */
    NODE_COMPONENT, /* left */
    NODE_SEQUENCE,
    NODE_CHOICE,
    NODE_INTERRUPT,
    NODE_PARALLEL
};

/* A variable that one side changes in private, in `spare`, until that side prevails. */
struct shadow {
    uint32_t variable, spare;
    uint32_t scratch; /* for a mark, the timer through which the two are swapped; else 0 */
};

/* Of a choice, an interrupt or a parallel. */
struct sides {
    uint32_t first_cell; /* those from here on were declared inside */
    bool is_analysed;
    ARRAY(struct shadow) shadows[2];
    struct node *pauses[2];

    uint32_t depth;          /* the parallels around it */
    bool is_interruptible;   /* it may be abandoned, with all that its sides have changed */
    bool shares;             /* `||`: each side is in step on what the other mentions */
    pattern_list in_step[2]; /* the events on which each side waits for the other */
    uint32_t finish_mark;    /* the timer for when the first side ended, or 0 */
};

struct node {
    enum node_kind kind;
    uint32_t stamp;
    bool is_on_path;
    bool ends_at_start; /* a limit: `startby` */
    bool is_partial;    /* a fork whose conditions may all fail */
    bool optional;      /* a component */
    symbol name;        /* of a component */
    struct place place;
    struct node *left, *right;
    union {
        const struct communication *communication;
        const struct op *op;
        struct sides *sides;
        struct node *pause; /* a fork or a jump: itself, after a wait of no time */
    };
};

struct node *node_create(struct compiler *compiler, enum node_kind kind, struct place place,
                         struct node *left, struct node *right) __attribute__((returns_nonnull));
struct node *node_with_op(struct compiler *compiler, enum node_kind kind, struct place place,
                          struct op op, struct node *left);

/* A wait, from `least` to `most` or, if that is NULL, of exactly `least`. */
struct node *node_wait(struct compiler *compiler, struct bound bound, const struct expr *least,
                       const struct expr *most, uint32_t drift);

const struct chain *chain_add(struct arena *arena, const struct chain *chain, struct op op);
const struct chain *chain_join(struct arena *arena, const struct chain *first,
                               const struct chain *second);

/* Calls `visit` once for each node that `from` leads to. */
void node_walk(struct compiler *compiler, struct node *from,
               void (*visit)(void *context, struct node *node), void *context);

/* The events that it mentions, told apart by channel, subject, performer and hiding. */
pattern_list node_alphabet(struct compiler *compiler, struct node *node);

#endif
