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

enum {
    MAX_CLOSED = 4 /* if an event closes more bounds, those that are due first are listed */
};

/* A limit that an event has met, in time or not. Where an instant is uncertain, it is the latest.
 */
struct closed_bound {
    const struct bound *bound;
    int64_t began; /* TIME_NONE if the limit's length varies */
    int64_t due;   /* TIME_FOREVER for a pin with a latency of `forever` */
    bool is_certain;
};

/*
 * What an event did to the bounds, by the reading that blames least. A bound is overdue here only
 * if a violation says so too.
 */
struct account {
    /* Of a pinned event: the instant that it serves, from which the bounds that it starts count.
     * TIME_NONE for other events, and where it is not known. */
    int64_t counts_from;
    uint32_t closed_count;
    bool is_provisional; /* a revision of this account, or of those before it, may follow */
    struct closed_bound closed[MAX_CLOSED];
};

struct engine_event {
    symbol channel;
    uint32_t count;
    const struct value *values;
    symbol by; /* the component that performed it, or NO_SYMBOL */
    /* From now on, events about its subject concern only the component of that name, and no
     * broadcast concerns that component. */
    bool stands_apart;
    bool may_claim_late;     /* it had to derive its claim, and now and then errs by much */
    bool known;              /* set by engine_step: the model speaks of it */
    int64_t origin;          /* the instant from which its timers run, or TIME_NONE for its time */
    int64_t claimed;         /* the instant for which it says it was meant, or TIME_NONE */
    struct account *account; /* for engine_step to fill, or NULL */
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
    symbol awaited; /* where time broke a bound: the one channel that closes it, or NO_SYMBOL */
    const char *expected; /* for display: the events that the model offered the offender */
};

/* What became known of a violation afterwards. It may come several times; the last one holds. */
struct sequel {
    uint64_t serial;
    symbol subject;
    enum finding_kind kind; /* a late pinned event becomes `period` if it never came */
    enum finding_kind was;  /* as it was last reported */
    int64_t due, at;
    uint64_t count;    /* the occurrences that it stands for: one a period for a dead cycle */
    int64_t moved;     /* if not 0, the events left their grid for one that is this much later */
    double rate;       /* if not 0, they leave it steadily: each cycle is longer by this share */
    bool is_withdrawn; /* an earlier violation, with `moved` or `rate`, now stands for this one */
};

/* Later events have shown that earlier ones, from `from` to `to`, served other instants. */
struct revision {
    symbol subject; /* the automaton's name */
    int64_t from, to;
    const struct account *account; /* the new one, of the one event on `channel`; or NULL */
    symbol channel;
    int64_t shift; /* without an account: all instants in theirs are this much later */
};

/* Pointers that these functions receive are borrowed for the call. */
struct engine_observer {
    void *context;
    void (*violation)(void *context, const struct violation *violation);
    void (*sequel)(void *context, const struct sequel *sequel);
    /* The engine could not stay exact, so a pass would not be honest. Once for each reason. */
    void (*doubt)(void *context, int64_t time, const char *reason);
    void (*revision)(void *context, const struct revision *revision); /* may be NULL */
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

/* Ends what the component of that name was doing, as the trace's end would. Its next event joins
 * it. */
void engine_rejoin(struct engine *engine, symbol name, int64_t time);

/* Advances to the trace's end, and gives the sequels of bounds that are still open. */
void engine_finish(struct engine *engine, int64_t time);

#endif
