/* A reading of the trace so far: where one automaton may be, with what data and what timers. */
#ifndef ENGINE_READING_H
#define ENGINE_READING_H

#include "engine/zone.h"

enum reading_flag {
    /* It assumes that lost events ended the automaton's cycle; and then began another. */
    READING_FINISHED = 1,
    READING_RESTARTED = 2,
    /* A reserve, such as one that works off a backlog. It breaks no limit, and counts only when all
     * the others refuse an event. */
    READING_LAGGING = 4,
    /* It assumes a broadcast, such as a request to stop, before the trace began; or in a gap. */
    READING_SIGNALLED = 8,
    READING_SIGNALLED_IN_GAP = 16,
    READING_ANY_SIGNAL = READING_SIGNALLED | READING_SIGNALLED_IN_GAP
};

/* The variables follow it in memory, and then the zone. */
struct reading {
    uint32_t location;
    uint32_t waived;   /* limits that are broken, and no longer hold time back */
    uint32_t deferred; /* those of them that are to be judged again after the next event */
    uint16_t flags;
    uint8_t deafness; /* it ignored a refused event, and may ignore this many that follow */
    uint8_t patience; /* it assumed events that had not come, which may follow within this many */
    uint64_t owed;    /* a bit for the channel of each of those */
    uint64_t taken;   /* among events of one instant */
    union {
        const struct bound *last_wait; /* that ran out; no part of its identity */
        struct reading *next_free;
    };
    uint32_t variable_count;
    uint32_t size_class;
    struct value variables[];
};

typedef ARRAY(struct reading *) reading_list;

/* Keeps freed readings for reuse. All zeros is empty. */
struct reading_pool {
    struct arena arena;
    struct reading *free[32];
};

static inline struct zone *reading_zone(const struct reading *reading)
{
    return (struct zone *)(reading->variables + reading->variable_count);
}

/* Its variables are unknown, and its timers are not in use. */
struct reading *reading_create(struct reading_pool *pool, const struct automaton *automaton);
struct reading *reading_copy(struct reading_pool *pool, const struct reading *original);
void reading_destroy(struct reading_pool *pool, struct reading *reading);

/* Whether all that `narrow` can still do, `wide` can do too. */
bool reading_covers(const struct reading *wide, const struct reading *narrow);
bool readings_cover(const reading_list *list, const struct reading *reading);

/* Takes the reading. Keeps it unless it is covered, and drops those that it covers. */
void readings_merge(struct reading_pool *pool, reading_list *list, struct reading *reading);
void readings_merge_copies(struct reading_pool *pool, reading_list *to, const reading_list *from);
void readings_move(struct reading_pool *pool, reading_list *to, reading_list *from);
void readings_clear(struct reading_pool *pool, reading_list *list);

#endif
