/*
 * The other names of the shim's handlers. A handler's events bear its *own* name, which is the same
 * in every run. If the program has named its thread, a remark gives two *aliases*:
 *
 *     scj:names imu imu_2 plant_2         the short alias, the long one, and the own name
 *
 * Several threads may share a short alias. An alias is void if it is any handler's own name, so
 * that naming a thread never changes what an own name means.
 */
#ifndef TRACE_ALIASES_H
#define TRACE_ALIASES_H

#include "base/alloc.h"
#include "trace/event.h"
#include "trace/table.h"

enum {
    /* A creator names a thread while it runs, so an alias holds for so many events before it. */
    ALIAS_LOOKAHEAD = 16384
};

/* Of one handler in one process. */
struct handler_names {
    symbol own;
    symbol short_alias, long_alias; /* NO_SYMBOL until a remark gives them */
    uint64_t first_event;           /* the number of the first that spoke of it */
};

/* What one symbol has been used for, in any process. */
struct name_use {
    bool is_own;
    bool is_shared;                 /* as an alias, by several own names */
    bool is_unreliable;             /* its aliases differ between processes, or came too late */
    symbol owner;                   /* the first own name that has it as an alias */
    symbol short_alias, long_alias; /* its own first ones */
    uint64_t unnamed;               /* in so many processes it has none yet */
};

/* All zeros is empty. */
struct aliases {
    ARRAY(struct name_use) uses; /* by symbol */
    struct table handlers;       /* by process and own name */
};

void aliases_release(struct aliases *aliases);

/* Returns false if an event on NAMES_REMARK does not hold three names. */
bool aliases_read_remark(const struct event *remark, struct handler_names *names);

/* `number` counts the trace's events. Both return whether the handler is new in its process. */
bool aliases_add_handler(struct aliases *aliases, int64_t process, symbol own, uint64_t number);
bool aliases_add_names(struct aliases *aliases, int64_t process, struct handler_names names,
                       uint64_t number);

/* For a handler whose aliases are of no interest. */
void aliases_add_own_name(struct aliases *aliases, symbol own);

static inline bool aliases_is_own_name(const struct aliases *aliases, symbol name)
{
    return name < aliases->uses.count && aliases->uses.items[name].is_own;
}

/* NULL if the handler has not been added. */
struct handler_names *aliases_find(const struct aliases *aliases, int64_t process, symbol own);

/*
 * The shortest name that stands for all jobs of that handler so far, and for no other's: a pool's
 * threads take their tasks in any order. The sleeps and timers of one that names itself keep
 * theirs.
 */
symbol aliases_prefer(const struct aliases *aliases, const struct symbols *symbols, symbol own);

#endif
