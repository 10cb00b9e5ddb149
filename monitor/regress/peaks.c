#include "regress/peaks.h"

#include "base/symbols.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct peaks {
    struct arena arena;
    struct symbols *keys;
    ARRAY(struct timings *) worst; /* by key, less one */
};

struct peaks *peaks_create(void)
{
    struct peaks *peaks = xcalloc(1, sizeof *peaks);
    peaks->keys = symbols_create();
    return peaks;
}

void peaks_destroy(struct peaks *peaks)
{
    if (!peaks)
        return;
    symbols_destroy(peaks->keys);
    arena_release(&peaks->arena);
    free(peaks);
}

/* A printable name holds no newline, so the pairs stay distinct. */
static char *join_key(const char *group, const char *member)
{
    return xprintf("%s\n%s", group, member);
}

static void keep_worse(struct timing *worst, const struct timing *timing)
{
    if (timing->jobs > worst->jobs)
        worst->jobs = timing->jobs;
    for (size_t m = 0; m < MEASURE_COUNT; m++)
        for (size_t s = 0; s < STATISTIC_COUNT; s++)
            if (timing->figures[m][s] > worst->figures[m][s]) /* TIME_NONE is the least */
                worst->figures[m][s] = timing->figures[m][s];
}

void peaks_add(struct peaks *peaks, const char *group, const char *member,
               const struct timings *timings)
{
    struct arena *arena = &peaks->arena;
    char *joined = join_key(group, member);
    symbol key = symbols_intern(peaks->keys, joined);
    free(joined);
    if (key > peaks->worst.count)
        ARENA_PUSH(arena, peaks->worst, ARENA_NEW(arena, struct timings, 1));
    struct timings *worst = peaks->worst.items[key - 1];
    bool is_new = !worst->count;
    for (size_t i = 0; i < timings->count; i++) {
        struct timing timing = timings->items[i];
        struct timing *known = is_new ? NULL : timings_find(worst, timing.handler, i);
        if (known) {
            keep_worse(known, &timing);
        } else {
            timing.handler = arena_strdup(arena, timing.handler);
            ARENA_PUSH(arena, *worst, timing);
        }
    }
}

const struct timings *peaks_find(const struct peaks *peaks, const char *group, const char *member)
{
    char *joined = join_key(group, member);
    symbol key = symbols_find(peaks->keys, joined, strlen(joined));
    free(joined);
    return key == NO_SYMBOL ? NULL : peaks->worst.items[key - 1];
}
