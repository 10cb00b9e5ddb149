/*
 * Runs a network of timed automata over the events of one traced process.
 *
 * Each automaton keeps every reading of the trace so far: where it may be, with what data, and
 * when its timers may run out. A violation is reported when the last reading dies, and is then
 * waived. The engine knows nothing of SCJ, does no I/O, and allocates only while its pools grow.
 * How often engine_advance is called changes when violations are reported, not which.
 */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "base/finding_kind.h"
#include "engine/network.h"

struct engine_event {
    symbol channel;
    uint32_t count;
    const struct value *values;
    symbol by; /* the component that performed it, or NO_SYMBOL */
    /* From now on, events about its subject concern only the component of that name, and no
     * broadcast concerns that component. */
    bool stands_apart;
    bool known;      /* set by engine_step: the model speaks of it */
    int64_t origin;  /* the instant from which its timers run, or TIME_NONE for its time */
    int64_t claimed; /* the instant for which it says it was meant, or TIME_NONE */
    int64_t
        nominal; /* set by engine_step: the latest instant to which it is pinned, or TIME_NONE */
};

struct violation {
    uint64_t serial; /* from 1, within one engine */
    enum finding_kind kind;
    symbol subject;
    struct place place;
    int64_t due;
    int64_t at;     /* TIME_NONE until the event comes */
    int64_t length; /* of the bound or the wait; TIME_NONE if there is none or it varies */
    const struct engine_event *event; /* the offender; NULL where time broke a bound */
    const char *expected;             /* the events that the model offered there */
};

/* What became known of a violation afterwards. It may come several times; the last one holds. */
struct sequel {
    uint64_t serial;
    enum finding_kind kind; /* a late pinned event becomes `period` if it never came */
    enum finding_kind was;  /* as it was last reported */
    int64_t at;
    uint64_t count; /* the occurrences that it stands for: one a period for a dead cycle */
};

/* Pointers that these functions receive are borrowed for the call. */
struct engine_observer {
    void *context;
    void (*violation)(void *context, const struct violation *violation);
    void (*sequel)(void *context, const struct sequel *sequel);
    /* The engine could not stay exact, so a pass would not be honest. Once for each reason. */
    void (*doubt)(void *context, int64_t time, const char *reason);
};

enum engine_start {
    ENGINE_FROM_THE_START, /* every automaton is in its initial state at `time` */
    ENGINE_JOINED          /* each may be anywhere when its first event comes */
};

struct engine *engine_create(const struct network *network, struct engine_observer observer,
                             enum engine_start start, int64_t time);
void engine_destroy(struct engine *engine);

/* Whether engine_step would set `known`. It needs no engine, so callers can create one late. */
bool network_knows(const struct network *network, symbol channel, const struct value *values,
                   uint32_t count);

/*
 * Takes all the events of one instant, in any order that fits. Times never decrease from call to
 * call. Bounds that other automata have missed meanwhile may be reported some events later.
 */
void engine_step(struct engine *engine, int64_t time, struct engine_event *events, size_t count);

/* No event before `time` is still to come: reports every bound that is broken by then. */
void engine_advance(struct engine *engine, int64_t time);

/* Events from `from` to `to` may be missing. It advances to `from` first. */
void engine_lose(struct engine *engine, int64_t from, int64_t to);

/* Advances to the trace's end, and gives the sequels of bounds that are still open. */
void engine_finish(struct engine *engine, int64_t time);

#endif
