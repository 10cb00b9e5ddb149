/*
 * What the compiler's passes share.
 *
 *     elaborate   syntax tree -> a finite graph of nodes, with names resolved and calls inlined
 *     partition   the graph -> the parts that can be monitored side by side
 *     semantics   a part -> the steps of each term that it can become
 *     draft       those -> locations and edges
 *     layout      a draft -> an automaton, without dead variables and with few timers
 *     routes      all automata -> which of them each event concerns
 *
 * After an error each pass goes on with harmless results, and stops as soon as it can.
 */
#ifndef COMPILE_COMPILER_H
#define COMPILE_COMPILER_H

#include "engine/network.h"
#include "spec/spec.h"

enum {
    MAX_DEPTH = 3000 /* of the compiler's own recursion */
};

/* What a name stands for at the top of a program, in each name space. */
struct global {
    const struct ast *type, *value, *channels, *action;
    const struct expr *compiled; /* a constant's value, or a function's body */
    bool is_being_compiled;
    struct channel *channel;
    struct definition *definition;
};

/* A variable or a timer. Until layout, expressions and operations name it by its index here. */
struct cell {
    const char *name;
    struct expr *read; /* NULL for a timer */
    struct bound *bound;
    uint32_t local, owner; /* its number in the draft of automaton number `owner`, from 1 */
    uint32_t stamp;
};

struct compiler {
    const struct spec *spec;
    struct network *network;
    struct diag *diag;
    bool ideal;

    struct arena arena; /* for what the network does not keep */
    struct symbols *names;
    ARRAY(struct global *) globals; /* indexed by symbol of `names` */
    ARRAY(struct cell) cells;

    uint32_t depth, open_functions;
    size_t node_count;
    uint32_t stamp;         /* for marking what a walk has seen */
    bool has_slack;         /* some pinned event may come late */
    int64_t last_wait_most; /* of the wait that was elaborated last */
};

struct global *compiler_global(struct compiler *compiler, const char *name);

/* Both return its index. */
uint32_t compiler_add_variable(struct compiler *compiler, const char *name);
uint32_t compiler_add_timer(struct compiler *compiler, const char *name, struct bound *bound);

bool compiler_is_framework(const struct compiler *compiler, struct place place);

/* False, with an error, if it goes too deep or an error has been reported. Else call leave. */
bool compiler_descend(struct compiler *compiler, struct place place);

static inline void compiler_leave(struct compiler *compiler)
{
    compiler->depth--;
}

#endif
