/*
 * A compiled model: timed automata that run side by side, and which of them each event concerns.
 *
 * A timer holds an instant: when a wait runs out, when a limit is due, or a mark that was kept for
 * later. Locations list the waits and limits that are running; time cannot pass one of those. All
 * that takes no time (assignments, conditions, internal choice, recursion) is folded into the
 * edges.
 */
#ifndef ENGINE_NETWORK_H
#define ENGINE_NETWORK_H

#include "base/finding_kind.h"
#include "base/overrun.h"
#include "engine/expression.h"

enum {
    PERFORMER_FIELD = MAX_EVENT_VALUES, /* every event has it, after its own fields */
    FIELD_COUNT
};

/* Timers that every automaton has. Sets of timers are bit masks. */
enum {
    TIMER_ZERO,  /* the trace's origin */
    TIMER_NOW,   /* the nominal instant of the step in hand */
    TIMER_CLOCK, /* how far real time has come, while unseen steps are explored */
    FIRST_TIMER,
    MAX_TIMERS = 32
};

#define TIMER_BIT(timer) (UINT32_C(1) << (timer))

/* The values that a field may have. */
struct field_type {
    enum value_kind kind; /* VALUE_UNKNOWN admits anything */
    int64_t least, most;  /* of an integer */
    struct value members; /* a set, if they are few enough to list */
    const struct field_type *item;
};

/* A component that may perform an event, and the automaton that it is part of. */
struct performer {
    symbol name;
    uint32_t automaton;
};

/* An event is taken by all its listeners, and by one of its performers if it has any. */
struct route {
    ARRAY(uint32_t) listeners;
    ARRAY(struct performer) performers;
};

struct channel {
    symbol name;
    struct place place;
    uint32_t count;
    const struct field_type *types;
    int subject;            /* the field that a trace gives first, or -1 */
    enum finding_kind kind; /* of an event with the wrong data */
    bool unobserved;
    bool ignores_values; /* it has no fields, and its events may carry values all the same */
    bool is_broadcast;   /* several automata listen to every event on it */

    bool from_framework;
    struct route **by_subject; /* indexed by symbol, below the network's symbol_count; or NULL */
    struct route *otherwise;   /* NULL if no automaton mentions it */
};

/* A `wait`, or a limit: `startby` or `endby`. */
struct bound {
    bool is_wait;
    bool pins;         /* the events beneath it belong to its instant, and may come `slack` later */
    bool follows_wait; /* a pin that starts when a wait of exact length runs out */
    bool from_framework;
    bool has_since; /* it counts from an instant that the model keeps as data */
    int64_t slack;
    int64_t length;                   /* for reports; TIME_NONE if it varies */
    const struct expr *steady_length; /* if it varies, but not while the bound runs */
    enum finding_kind kind;
    symbol subject;
    struct place place;
    /* Of a pin that its own event sets going again: after how long, and what a miss is called. */
    const struct expr *cycle;
    enum finding_kind missed_kind;
    uint32_t drift; /* of that cycle, in parts per billion */
    enum overrun_policy overrun;
};

struct running {
    uint32_t timer;
    /* Copies of the bound's. With many automata, going to look would be a cache miss an event. */
    bool is_wait;
    int64_t slack;
    const struct bound *bound;
};

static inline struct running running_make(uint32_t timer, const struct bound *bound)
{
    return (struct running){timer, bound->is_wait, bound->slack, bound};
}

enum op_kind {
    OP_REQUIRE, /* `expr` holds, or the edge is not offered */
    OP_MATCH,   /* field `target` equals `expr`; if either side is unknown, it learns the other */
    OP_ADMIT,   /* `expr` holds of the fields, or the data is wrong */
    OP_CHOOSE,  /* field `target`, if it is unknown, takes each value of the set `expr` in turn */
    OP_ASSIGN,  /* variable `target` := `expr` */
    OP_PICK,    /* variable `target` takes each value of the set `expr` in turn */
    OP_SWAP,    /* variables `target` and `source` */
    OP_START,   /* timer `target` := timer `source`, or the instant `since`, + `expr`..`most` */
    OP_ORDER,   /* timer `target` is at least `distance` before timer `source` */
    OP_CATCH_UP /* now := the later of now and timer `source` */
};

enum timer_use {
    USE_MARK,
    USE_WAIT,
    USE_LIMIT
};

struct op {
    enum op_kind kind;
    bool may_be_ahead;  /* its `since` may be an instant that is still to come */
    enum timer_use use; /* of the timer that OP_START starts */
    uint32_t target, source;
    int32_t distance;
    uint32_t drift; /* of OP_START: the length may be off by this many parts per billion */
    const struct expr *expr, *most, *since; /* the last two may be NULL */
};

/* By how much a length may be off, rounded up. */
static inline int64_t drift_over(int64_t length, uint32_t drift)
{
    const int64_t billion = 1000000000;
    if (!drift)
        return 0;
    return length / billion * drift + (length % billion * drift + billion - 1) / billion;
}

/* Whether `target` is a variable or a timer, rather than a field; and whether it has a `source`. */
static inline bool op_targets_cell(const struct op *op)
{
    return op->kind >= OP_ASSIGN && op->kind != OP_CATCH_UP;
}

static inline bool op_has_source(const struct op *op)
{
    return op->kind >= OP_SWAP;
}

enum edge_kind {
    EDGE_EVENT,
    EDGE_SILENT, /* an event on an unobserved channel */
    EDGE_EXPIRY, /* a wait runs out */
    EDGE_ENTRY   /* the automaton begins */
};

struct edge {
    enum edge_kind kind;
    uint32_t target;
    const struct channel *channel;
    struct running wait; /* the one that runs out */
    const struct op *ops;
    const struct direct_edge *direct; /* see shortcut.h; or NULL */
    const struct guard *guards;       /* see guard.h */
    uint32_t op_count, guard_count;
    uint32_t check_count; /* the first ops, which decide whether the event is taken */
    uint32_t beneath;     /* the limits on the action that makes this step */
    uint32_t pins;        /* those of them that pin it */
    uint32_t ends;        /* the source's timers that stop or start afresh */
    uint32_t clears;      /* timers that are not in use after it */
    bool hidden;
    bool from_framework; /* only the framework's text takes part in it */
    symbol performer;    /* NO_SYMBOL if the edge does not say */
    bool starts_afresh;  /* nothing that came before it matters to it, or after it */
    struct place place;
};

struct location {
    const struct edge *edges; /* events first */
    uint32_t event_count, edge_count;
    const struct running *running; /* innermost first */
    uint32_t running_count;
    uint32_t timers; /* those that are running, and the marks that are still needed */

    bool terminated;
};

static inline bool location_is_at_rest(const struct location *location)
{
    return !location->running_count;
}

struct automaton {
    symbol name;
    struct place place;
    const struct edge *entries;
    uint32_t entry_count;
    const struct location *locations;
    uint32_t location_count;
    uint32_t variable_count, timer_count;
    const char *const *variable_names;
    const struct bound *grid; /* a pin that has a cycle, or NULL */
    bool has_other_grids;
    bool has_queue; /* it has no grid, and a pinned event starts a limit `since` some instant */

    bool is_component;
    bool optional;      /* it is joined at its first event, even in a trace that is whole */
    bool has_silent;    /* some edge is EDGE_SILENT */
    bool starts_others; /* it takes part in the event that starts another automaton's grid */
};

struct network {
    struct arena arena;
    struct symbols *symbols;
    size_t symbol_count; /* when it was compiled */
    int64_t unit;
    ARRAY(struct automaton) automata;
    ARRAY(struct channel *) channels;
    struct channel **channel_named; /* indexed by symbol */
};

void network_destroy(struct network *network);

/* Where a trace's value number `position` belongs: a trace gives the subject first. */
static inline uint32_t channel_field_at(const struct channel *channel, uint32_t position)
{
    if ((int)position > channel->subject)
        return position;
    return position ? position - 1 : (uint32_t)channel->subject;
}

/* NULL if the model does not speak of the channel, or never sees it. */
static inline const struct channel *network_channel(const struct network *network, symbol name)
{
    const struct channel *channel =
        name < network->symbol_count ? network->channel_named[name] : NULL;
    return channel && !channel->unobserved ? channel : NULL;
}

/* NULL if the event concerns no automaton. */
static inline const struct route *network_route(const struct network *network,
                                                const struct channel *channel, struct value subject)
{
    if (channel->by_subject && subject.kind == VALUE_ID &&
        (size_t)subject.number < network->symbol_count && channel->by_subject[subject.number])
        return channel->by_subject[subject.number];
    return channel->otherwise;
}

bool automaton_begins_at(const struct automaton *automaton, uint32_t location);

/* Whether a timer may run before its first event. */
bool automaton_begins_timed(const struct automaton *automaton);

/* Whether the value is of the type. A bare number becomes a time where one is wanted. */
bool field_type_admits(const struct field_type *type, struct value *value, int64_t unit);

#endif
