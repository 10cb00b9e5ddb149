/* The engine's own state: a run of each automaton, and the event in hand. */
#ifndef ENGINE_RUN_H
#define ENGINE_RUN_H

#include "engine/engine.h"
#include "engine/firing.h"

enum {
    MAX_READINGS = 4096 /* of one automaton at one time */
};

/* An event in the model's terms. */
struct arrival {
    struct engine_event *event;
    const struct channel *channel;
    const struct route *route;
    int64_t time;
    struct value fields[FIELD_COUNT];
    bool ill_typed; /* the fields at fault are unknown */
    bool is_posted;
    bool reported; /* some automaton has refused it */
};

struct delivery {
    struct arrival *arrival;
    bool optional; /* another automaton may have performed it instead */
};

/* A broken limit that has been reported, and whose event has not come yet. */
struct episode {
    uint64_t serial;
    enum finding_kind kind; /* as last reported */
    const struct bound *bound;
    int64_t due;
    int64_t length; /* of the bound, or TIME_NONE */
    int64_t cycle;  /* the time from one of its pins to the next, or 0 */
};

enum run_state {
    RUN_DORMANT, /* it is joined at its first event */
    RUN_AWAKE,
    RUN_BLIND /* it has given up, and takes anything */
};

struct run {
    const struct automaton *automaton;
    enum run_state state;
    bool guessing;     /* some readings rest on events that were not seen */
    bool after_breach; /* no pinned event has come since a limit broke */
    bool has_claims;   /* its events say for which instant they were meant */
    reading_list readings;
    int64_t time;       /* up to which the readings have come */
    int64_t lost_until; /* TIME_NONE outside a gap */
    int64_t stride;     /* the most time to explore at once */

    /* While guessing: the readings just after the last event, to find a missed limit among. */
    reading_list earlier;
    int64_t earlier_time;

    uint32_t open; /* the timers that have an episode */
    struct episode *episodes;
    struct episode last_broken;
    /* A limit that was missed unless a broadcast came unseen; if it has a `bound`. */
    struct episode suspicion;
    int64_t suspected_at;   /* when its event came, or TIME_NONE */
    bool is_excused;        /* by a gap, so that only a later event can confirm it */
    reading_list at_breach; /* the readings when a limit last broke, with that not waived */
    struct episode skipped; /* taken for a skipped cycle, unless a lagging reading proves right */
    int64_t skipped_at;
    uint64_t unexplained;         /* refused events that no missing ones would make right */
    const struct bound *late_pin; /* whose last event was late, if it has no cycle */

    ARRAY(struct delivery) inbox;
};

enum doubt {
    DOUBT_TOO_MANY,
    DOUBT_ENDLESS,
    DOUBT_EXPRESSION,
    DOUBT_PERFORMER
};

struct engine {
    const struct network *network;
    struct engine_observer observer;
    struct workspace workspace;
    struct run *runs;
    uint64_t serial;
    unsigned doubts;
    int64_t lost_until; /* the end of the last gap, or TIME_NONE */
    bool has_begun;     /* an event has come, or a gap */
    bool supervised;    /* the trace shows the automaton that starts the grids */

    ARRAY(bool) apart; /* indexed by symbol; see engine_event */

    struct arena spare_collections;
    size_t collections_limit; /* bytes in use at which they are compacted */
    ARRAY(reading_list) spare_lists;
    ARRAY(struct arrival) arrivals;
    ARRAY(struct run *) addressed; /* those with something in their inbox */
    struct text text;
};

/* An empty list for the moment. Returning it destroys its readings. */
reading_list engine_borrow_list(struct engine *engine);
void engine_return_list(struct engine *engine, reading_list *list);

void engine_doubt(struct engine *engine, const struct run *run, int64_t time, enum doubt doubt);

static inline bool engine_sets_apart(const struct engine *engine, symbol name)
{
    return name < engine->apart.count && engine->apart.items[name];
}

static inline const struct location *run_location(const struct run *run,
                                                  const struct reading *reading)
{
    return &run->automaton->locations[reading->location];
}

/* Destroys the run's readings, and gives it those of the list, which is left empty. */
void run_replace_readings(struct engine *engine, struct run *run, reading_list *list);

/* To be called when an event or a gap is over. */
void run_remember(struct engine *engine, struct run *run);

/* By this reading's data; TIME_NONE if `length` is NULL or unknown. */
int64_t run_length(struct engine *engine, const struct reading *reading, const struct expr *length);

/* The length of the pin's cycle by this reading's data; 0 if it has none or that is unknown. */
int64_t run_cycle(struct engine *engine, const struct reading *reading, const struct bound *pin);

#endif
