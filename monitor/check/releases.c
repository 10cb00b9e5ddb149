#include "check/releases.h"

#include "base/duration.h"

#include <stdlib.h>

struct release release_of(const struct engine_event *event, int64_t logged,
                          const struct symbols *symbols)
{
    return (struct release){event->origin == TIME_NONE ? logged : time_min(event->origin, logged),
                            logged,
                            event->by == NO_SYMBOL ? NULL : symbols_name(symbols, event->by)};
}

/* Names are interned, so that their addresses tell them apart. */
static void count_releaser(struct handler_result *handler, const char *name)
{
    struct releaser *releasers = handler->releasers;
    size_t i = 0;
    while (i < handler->releaser_count && releasers[i].name != name)
        i++;
    if (i == MAX_RELEASERS)
        return;
    if (i == handler->releaser_count)
        releasers[handler->releaser_count++].name = name;
    struct releaser counted = {name, releasers[i].releases + 1};
    for (; i && releasers[i - 1].releases < counted.releases; i--)
        releasers[i] = releasers[i - 1];
    releasers[i] = counted;
}

void releases_add(struct releases *releases, struct handler_result *handler, struct release release)
{
    if (!releases->ring)
        releases->ring = xcalloc(RECENT_RELEASES, sizeof *releases->ring);
    releases->ring[releases->count++ % RECENT_RELEASES] = release;
    handler->releases++;
    if (release.by)
        count_releaser(handler, release.by);
}

static uint64_t oldest(const struct releases *releases)
{
    return releases->count > RECENT_RELEASES ? releases->count - RECENT_RELEASES : 0;
}

static const struct release *numbered(const struct releases *releases, uint64_t number)
{
    return &releases->ring[number % RECENT_RELEASES];
}

const struct release *releases_find(const struct releases *releases, int64_t time)
{
    const struct release *nearest = NULL;
    bool any_as_early = false;
    for (uint64_t i = oldest(releases); i < releases->count; i++) {
        const struct release *release = numbered(releases, i);
        any_as_early |= release->time <= time;
        if (!nearest || llabs(release->time - time) < llabs(nearest->time - time))
            nearest = release;
    }
    return any_as_early || !oldest(releases) ? nearest : NULL;
}

const struct release *releases_find_unserved(const struct releases *releases, int64_t last_call,
                                             int64_t due)
{
    for (uint64_t i = oldest(releases); i < releases->count; i++) {
        const struct release *release = numbered(releases, i);
        if (release->logged > last_call && release->time <= due)
            return i && i == oldest(releases) ? NULL : release;
    }
    return NULL;
}
