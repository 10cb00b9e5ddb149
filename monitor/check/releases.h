/* Who releases an aperiodic handler: counts for its report, and the latest for its findings. */
#ifndef CHECK_RELEASES_H
#define CHECK_RELEASES_H

#include "check/result.h"
#include "engine/engine.h"

enum {
    RECENT_RELEASES = 64
};

struct release {
    int64_t time;   /* when it happened, */
    int64_t logged; /* and its event's timestamp, which may be later */
    const char *by; /* NULL if the event does not say */
};

struct release release_of(const struct engine_event *event, int64_t logged,
                          const struct symbols *symbols);

/* Of one handler in one process. All zeros is empty; the owner frees `ring`. */
struct releases {
    struct release *ring;
    uint64_t count;
};

void releases_add(struct releases *releases, struct handler_result *handler,
                  struct release release);

/* The one nearest to `time`. NULL if there is none, or it may have been forgotten. */
const struct release *releases_find(const struct releases *releases, int64_t time);

/* The one that an overdue call is owed to. `last_call` may be TIME_NONE. NULL as above. */
const struct release *releases_find_unserved(const struct releases *releases, int64_t last_call,
                                             int64_t due);

#endif
