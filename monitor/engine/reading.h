/* A reading of the trace so far: where one automaton may be, with what data and what timers. */
#ifndef ENGINE_READING_H
#define ENGINE_READING_H

#include "engine/zone.h"

enum reading_flag {
    /* It assumes that lost events ended the automaton's cycle; and then began another. */
    READING_FINISHED = 1,
    READING_RESTARTED = 2,
    /* It breaks no limit, and counts only when the others refuse an event. See reserve.h. */
    READING_RESERVE = 4,
    /* It assumes a broadcast, such as a request to stop, before the trace began; or in a gap. */
    READING_SIGNALLED = 8,
    READING_SIGNALLED_IN_GAP = 16,
    READING_ANY_SIGNAL = READING_SIGNALLED | READING_SIGNALLED_IN_GAP,
    /* For the event in hand only: its claim is not punctual; and is on another grid. */
    READING_OFF_GRID = 32,
    READING_MOVED = 128,
    /* It assumes a new grid after a late round that left the next instant of the old one free. */
    READING_NEW_GRID = 64
};

/* The variables follow it in memory, and then the zone. */
struct reading {
    uint32_t location;
    uint32_t waived;   /* limits that are broken, and no longer hold time back */
    uint32_t deferred; /* those of them that are to be judged again after the next event */
    uint16_t flags;
    uint8_t deafness;  /* it ignored a refused event, and may ignore this many that follow */
    uint8_t patience;  /* it assumed events that had not come, which may follow within this many */
    bool is_overdue;   /* a reserve that became one by missing a limit */
    bool is_unfounded; /* it rests on unknown data since it was last at rest; only with a queue */
    uint32_t carry;    /* what its waits have left over, in 2^-32 ns; no part of its identity */
    int64_t since;     /* of the step in hand: the first `since`; TIME_FOREVER if there is none */
    int64_t queued;    /* what `since` would be without the event's claim */
    struct dissent *dissent; /* see account.h; no part of its identity */
    uint64_t owed;           /* a bit for the channel of each of those */
    uint64_t taken;          /* among events of one instant */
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

static inline bool reading_is_guess(const struct reading *reading)
{
    return reading->is_unfounded || reading->flags & READING_ANY_SIGNAL;
}

/* Adds a wait's fraction to what is left over, and returns the whole nanosecond that it may make.
 */
static inline int64_t reading_carry(struct reading *reading, uint32_t fraction)
{
    return __builtin_add_overflow(reading->carry, fraction, &reading->carry);
}

/* The length of a bound that runs in it; TIME_NONE if that varies or is unknown. */
static inline int64_t reading_bound_length(const struct reading *reading, const struct bound *bound)
{
    if (!bound->steady_length)
        return bound->length;
    struct value length = reading->variables[bound->steady_length->index];
    return length.kind == VALUE_TIME && length.number <= TIME_LIMIT ? length.number : TIME_NONE;
}

/* Its variables are unknown, and its timers are not in use. */
struct reading *reading_create(struct reading_pool *pool, const struct automaton *automaton);
struct reading *reading_copy(struct reading_pool *pool, const struct reading *original);
void reading_destroy(struct reading_pool *pool, struct reading *reading);

/* Fixes these timers at their latest, and moves them together by some amount in the range. */
void reading_move(struct reading *reading, uint32_t timers, struct range amount);

/* Whether all that `narrow` can still do, `wide` can do too. */
bool reading_covers(const struct reading *wide, const struct reading *narrow);
bool readings_cover(const reading_list *list, const struct reading *reading);

/* Takes the reading. Keeps it unless it is covered, and drops those that it covers. */
void readings_merge(struct reading_pool *pool, reading_list *list, struct reading *reading);
void readings_merge_copies(struct reading_pool *pool, reading_list *to, const reading_list *from);
void readings_move(struct reading_pool *pool, reading_list *to, reading_list *from);
void readings_clear(struct reading_pool *pool, reading_list *list);

#endif
