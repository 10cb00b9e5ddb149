/*
 * mlockall counts all that is mapped against RLIMIT_MEMLOCK. LTTng-UST maps its buffers, and for
 * each listener a stack and a heap, which together are far more than the usual limit of 8 MiB. So
 * where mlockall is refused, the program's own mappings are locked one by one, and LTTng's are not.
 */
#include "tracer/listeners.h"
#include "tracer/next.h"

#include <inttypes.h>
#include <pthread.h>
#include <scj/probe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

struct mapping {
    uintptr_t start, end;
    bool is_accessible, is_anonymous, is_tracers;
};

struct mappings {
    struct mapping *items;
    size_t count;
};

DEFINE_NEXT(mlockall)

static bool is_tracers_file(const char *path)
{
    static const char *const marks[] = {"ust-consumer", "ust-shm",       "lttng-ust",
                                        "/libnuma.so",  "/libscj-probe", "/libscjmon-auto"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strstr(path, marks[i]))
            return true;
    return false;
}

static bool is_listeners(const struct mapping *mapping)
{
    for (size_t i = 0; i < listeners_count(); i++) {
        const struct listener *listener = listeners_borrow(i);
        if ((listener->stack >= mapping->start && listener->stack < mapping->end) ||
            (listener->heap >= mapping->start && listener->heap < mapping->end))
            return true;
    }
    return false;
}

/* The kernel's own pages, such as [vdso], cannot be locked, and are left out. */
static bool parse_mapping(const char *line, struct mapping *mapping)
{
    char *at;
    mapping->start = (uintptr_t)strtoumax(line, &at, 16);
    mapping->end = (uintptr_t)strtoumax(at + 1, &at, 16);
    mapping->is_accessible = strncmp(at, " ---", strlen(" ---")) != 0;
    const char *name = strpbrk(at, "/[");
    mapping->is_anonymous = !name || !strncmp(name, "[anon:", strlen("[anon:"));
    mapping->is_tracers = mapping->is_anonymous ? is_listeners(mapping) : is_tracers_file(name);
    return !name || strncmp(name, "[v", strlen("[v")) != 0;
}

/* After a heap lies its room to grow, which is not accessible. After a library lie its zeros. */
static bool belongs_with(const struct mapping *mapping, const struct mapping *before)
{
    return mapping->is_anonymous && before->end == mapping->start &&
           before->is_anonymous != mapping->is_accessible && before->is_accessible;
}

static bool read_mappings(struct mappings *mappings)
{
    FILE *file = fopen("/proc/self/maps", "re");
    if (!file)
        return false;
    char *line = NULL;
    bool whole = true;
    for (size_t size = 0; whole && getline(&line, &size, file) > 0;) {
        struct mapping mapping;
        if (!parse_mapping(line, &mapping))
            continue;
        const struct mapping *before =
            mappings->count ? &mappings->items[mappings->count - 1] : NULL;
        mapping.is_tracers |= before && before->is_tracers && belongs_with(&mapping, before);
        struct mapping *items = realloc(mappings->items, (mappings->count + 1) * sizeof mapping);
        whole = items != NULL;
        if (whole) {
            mappings->items = items;
            mappings->items[mappings->count++] = mapping;
        }
    }
    free(line);
    fclose(file);
    return whole;
}

static bool fits_the_limit(const struct mappings *mappings)
{
    struct rlimit64 limit;
    uint64_t size = 0;
    for (size_t i = 0; i < mappings->count; i++)
        if (!mappings->items[i].is_tracers)
            size += mappings->items[i].end - mappings->items[i].start;
    return getrlimit64(RLIMIT_MEMLOCK, &limit) == 0 && size <= limit.rlim_cur;
}

/* As in mlockall, a page that cannot be brought in is no error. */
static void lock_each(const struct mappings *mappings, int flags)
{
    for (size_t i = 0; i < mappings->count; i++) {
        const struct mapping *mapping = &mappings->items[i];
        void *start = (void *)mapping->start;
        size_t size = mapping->end - mapping->start;
        if (!mapping->is_tracers)
            mlock2(start, size, flags & MCL_ONFAULT ? MLOCK_ONFAULT : 0);
#ifdef MADV_POPULATE_READ
        else if (!mapping->is_anonymous)
            madvise(start, size, MADV_POPULATE_READ);
#endif
    }
}

SCJ_EXPORT int mlockall(int flags)
{
    int saved = errno, cancellation;
    int result = next_mlockall()(flags);
    if (result == 0 || errno != ENOMEM)
        return result;

    struct mappings mappings = {0};
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    bool fits = read_mappings(&mappings) && fits_the_limit(&mappings) &&
                (!(flags & MCL_FUTURE) || next_mlockall()(flags & ~MCL_CURRENT) == 0);
    if (fits)
        lock_each(&mappings, flags);
    free(mappings.items);
    pthread_setcancelstate(cancellation, NULL);
    errno = fits ? saved : ENOMEM;
    return fits ? 0 : -1;
}
