#include "auto/wakeups.h"

#include <stddef.h>

enum {
    SET_BITS = 5,
    SET_SIZE = 8, /* keys fill a cache line, which is all that a waker without a waiter reads */
    MAX_SOURCES = SET_SIZE << SET_BITS
};

static _Alignas(64) _Atomic uint64_t keys[MAX_SOURCES];
static struct source sources[MAX_SOURCES];

static size_t first_of_set(uint64_t key)
{
    return (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - SET_BITS)) * SET_SIZE;
}

struct source *source_find(uint64_t key)
{
    size_t first = first_of_set(key);
    for (size_t i = first; i < first + SET_SIZE; i++)
        if (atomic_load_explicit(&keys[i], memory_order_acquire) == key)
            return &sources[i];
    return NULL;
}

/* The one in its set that has been idle for longest. */
static struct source *add(uint64_t key)
{
    struct source *oldest = NULL;
    size_t first = first_of_set(key);
    for (struct source *source = sources + first; source < sources + first + SET_SIZE; source++)
        if (!source->waiters && (!oldest || source->last_use < oldest->last_use))
            oldest = source;
    if (!oldest)
        return NULL;
    source_limit_backlog(oldest, 0);
    keys[oldest - sources] = key;
    /* Another thread may have added the same key meanwhile, and all must use the first. */
    return source_find(key);
}

struct source *source_find_or_add(uint64_t key, int64_t now)
{
    struct source *source = source_find(key);
    if (source || (source = add(key)))
        atomic_store_explicit(&source->last_use, now, memory_order_relaxed);
    return source;
}

void source_remove(struct source *source)
{
    if (source->waiters)
        return;
    keys[source - sources] = 0;
    source->last_use = 0;
}

void sources_remove_all(void)
{
    for (size_t i = 0; i < MAX_SOURCES; i++)
        if (keys[i]) {
            sources[i].waiters = 0;
            source_remove(&sources[i]);
        }
}

void source_give(struct source *source, uint64_t units, struct wakeup wakeup)
{
    struct kept_wakeup *kept = &source->kept[source->next_place++ % KEPT_WAKEUPS];
    atomic_store_explicit(&kept->end, 0, memory_order_relaxed);
    atomic_store_explicit(&kept->instant, wakeup.instant, memory_order_release);
    atomic_store_explicit(&kept->by, wakeup.by, memory_order_release);
    atomic_store_explicit(&kept->end, atomic_fetch_add(&source->given, units) + units,
                          memory_order_release);
}

uint64_t source_backlog(const struct source *source)
{
    uint64_t taken = source->taken;
    return source->given - taken;
}

/* Of the wake-ups that gave units beyond `unit`, the first. */
static const struct kept_wakeup *find_giver(const struct source *source, uint64_t unit)
{
    const struct kept_wakeup *first = NULL;
    uint64_t least = UINT64_MAX;
    for (const struct kept_wakeup *kept = source->kept; kept < source->kept + KEPT_WAKEUPS;
         kept++) {
        uint64_t end = atomic_load_explicit(&kept->end, memory_order_acquire);
        if (end > unit && end < least) {
            least = end;
            first = kept;
        }
    }
    return first;
}

static struct wakeup recall(const struct source *source, uint64_t unit)
{
    const struct kept_wakeup *kept = find_giver(source, unit);
    return kept ? (struct wakeup){kept->instant, kept->by} : (struct wakeup){0};
}

struct wakeup source_peek(const struct source *source)
{
    return recall(source, source->taken);
}

static bool is_inside_wakeup(const struct source *source, uint64_t unit)
{
    const struct kept_wakeup *kept = find_giver(source, unit - 1);
    return kept && kept->end > unit;
}

struct wakeup source_take(struct source *source, uint64_t units)
{
    uint64_t first = source->taken, end, given;
    do {
        given = source->given;
        end = units < given - first ? first + units : given;
    } while (!atomic_compare_exchange_weak(&source->taken, &first, end));
    bool is_partly_taken = first < end && end < given && is_inside_wakeup(source, end);
    atomic_store_explicit(&source->is_partly_taken, is_partly_taken, memory_order_relaxed);
    return first < end ? recall(source, first) : (struct wakeup){0};
}

void source_limit_backlog(struct source *source, uint64_t units)
{
    uint64_t backlog = source_backlog(source);
    if (backlog > units)
        source_take(source, backlog - units);
}
