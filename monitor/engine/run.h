/* The engine's own state: a run of each automaton, and the event in hand. */
#ifndef ENGINE_RUN_H
#define ENGINE_RUN_H

#include "engine/engine.h"
#include "engine/phase.h"

enum {
    MAX_READINGS = 4096 /* of one automaton at one time */
};

/* An event in the model's terms. */
struct arrival {
    struct engine_event *event;
    const struct channel *channel;
    const struct route *route;
    int64_t time;
    struct account *account; /* by the run in hand; NULL for a mere trial */
    struct value fields[FIELD_COUNT];
    bool ill_typed; /* the fields at fault are unknown */
    bool is_posted;
    bool reported; /* some automaton has refused it */
};

/* The instant that the event claims to serve; TIME_NONE unless that has come. */
static inline int64_t arrival_claim(const struct arrival *arrival)
{
    return arrival->event->claimed <= arrival->time ? arrival->event->claimed : TIME_NONE;
}

struct delivery {
    struct arrival *arrival;
    bool optional; /* another automaton may have performed it instead */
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

    /* No pinned event has come since a join or a gap. If a limit was met meanwhile, only the next
     * such event shows whether that was in time. */
    bool is_round_unseen;
    struct met_limit unseen_round; /* that limit */

    reading_list silent; /* see reserve_note_silence */
    int64_t silent_since;

    uint32_t open; /* the timers that have an episode */
    struct episode *episodes;
    struct episode last_broken;
    /* A limit that was missed unless a broadcast came unseen; if it has a `bound`. */
    struct episode suspicion;
    int64_t suspected_at;         /* of the event that only a guess took, or TIME_NONE */
    bool has_suspect_come;        /* that is the event which the limit awaited */
    bool is_excused;              /* by a gap, so that only a later event can confirm it */
    reading_list at_breach;       /* the readings when a limit last broke, with that not waived */
    uint32_t disorder;            /* events out of order since the last on its grid */
    uint64_t unexplained;         /* refused events that no missing ones would make right */
    const struct bound *late_pin; /* whose last event was late, if it has no cycle */

    ARRAY(struct delivery) inbox;
    struct phase phase; /* if it has one grid */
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
    uint64_t serial, steps;
    int64_t created; /* the time since when it has seen all events, but for gaps */
    unsigned doubts;
    int64_t lost_until; /* the end of the last gap, or TIME_NONE */
    bool has_begun;     /* an event has come, or a gap */
    bool supervised;    /* the trace shows the automaton that starts the grids */

    ARRAY(bool) apart; /* indexed by symbol; see engine_event */

    struct arena spare_collections;
    size_t collections_limit; /* bytes in use at which they are compacted */
    ARRAY(reading_list) spare_lists;
    ARRAY(struct arrival) arrivals;
    ARRAY(struct account) accounts; /* one for each arrival */
    ARRAY(struct run *) addressed;  /* those with something in their inbox */
    struct text text;
};

/* An empty list for the moment. Returning it destroys its readings. */
reading_list engine_borrow_list(struct engine *engine);
void engine_return_list(struct engine *engine, reading_list *list);

void engine_doubt(struct engine *engine, const struct run *run, int64_t time, enum doubt doubt);

void engine_revise(struct engine *engine, const struct run *run, struct revision revision);

static inline bool engine_sets_apart(const struct engine *engine, symbol name)
{
    return name < engine->apart.count && engine->apart.items[name];
}

static inline const struct location *run_location(const struct run *run,
                                                  const struct reading *reading)
{
    return &run->automaton->locations[reading->location];
}

/* The pin's cycle in this reading, with the stretch that the run's grid has been given. */
struct cycle run_cycle(struct engine *engine, const struct run *run, const struct reading *reading,
                       const struct bound *pin);

/* Destroys the run's readings, and gives it those of the list, which is left empty. */
void run_replace_readings(struct engine *engine, struct run *run, reading_list *list);

/* To be called when an event or a gap is over. */
void run_remember(struct engine *engine, struct run *run);

/* What it has assumed unseen leaves its readings without foundation, but for those at rest. */
void run_mark_unfounded(struct run *run);

/* Whether the run follows its events' phase on this pin. */
static inline bool run_follows(const struct run *run, const struct service *service)
{
    return service->pin && service->cycle.length && !run->automaton->has_other_grids;
}

#endif
