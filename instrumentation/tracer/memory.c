/*
 * mlockall counts all that is mapped against RLIMIT_MEMLOCK. LTTng-UST maps its buffers, and for
 * each listener a stack and a heap, which together are far more than the usual limit of 8 MiB. So
 * where mlockall is refused, the program's own mappings are locked one by one, and LTTng's are not.
 *
 * The kernel joins anonymous neighbours into one mapping, so LTTng's ranges are cut out by address.
 */
#include "tracer/listeners.h"
#include "tracer/next.h"

#include <inttypes.h>
#include <link.h>
#include <pthread.h>
#include <scj/probe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* What the C library reserves for a thread's heap, at a multiple of that size. */
#define HEAP_BYTES ((uintptr_t)(sizeof(long) == 8 ? 64 : 1) << 20)

struct range {
    uintptr_t start, end;
};

struct ranges {
    struct range *items;
    size_t count;
    bool is_incomplete;
};

/* The program's memory is what is mapped and is not the tracer's. */
struct memory {
    struct ranges mapped, tracers;
};

DEFINE_NEXT(mlockall)

static void add(struct ranges *ranges, struct range range)
{
    struct range *items = realloc(ranges->items, (ranges->count + 1) * sizeof range);
    ranges->is_incomplete |= !items;
    if (items) {
        ranges->items = items;
        ranges->items[ranges->count++] = range;
    }
}

/* It will not be locked, but may well stay in memory. */
static void bring_in(struct range range)
{
#ifdef MADV_POPULATE_READ
    madvise((void *)range.start, range.end - range.start, MADV_POPULATE_READ);
#else
    (void)range;
#endif
}

static int add_if_tracers(struct dl_phdr_info *object, size_t size, void *tracers)
{
    static const char *const names[] = {"liblttng-ust", "libnuma.so", "libscj-probe.so",
                                        "libscjmon-auto.so"};
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    bool is_tracers = false;
    (void)size;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        is_tracers |= strstr(basename(object->dlpi_name), names[i]) != NULL;
    for (size_t i = 0; is_tracers && i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD)
            continue;
        uintptr_t start = object->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
        struct range range = {start / page * page, (end + page - 1) / page * page};
        add(tracers, range);
        bring_in(range);
    }
    return 0;
}

/* A listener has a heap of its own if an inaccessible range is its room to grow. */
static void add_heap_before(struct ranges *tracers, struct range reserved)
{
    for (size_t i = 0; i < listeners_count(); i++) {
        uintptr_t block = listeners_borrow(i)->heap, start = block / HEAP_BYTES * HEAP_BYTES;
        if (block < reserved.start && reserved.start < start + HEAP_BYTES &&
            start + HEAP_BYTES <= reserved.end)
            add(tracers, (struct range){start, start + HEAP_BYTES});
    }
}

static void add_mapping(struct memory *memory, const char *line)
{
    char *at;
    struct range range = {.start = (uintptr_t)strtoumax(line, &at, 16)};
    range.end = (uintptr_t)strtoumax(at + 1, &at, 16);
    const char *name = strpbrk(at, "/[");
    if (strncmp(at, " ---", strlen(" ---")) == 0)
        add_heap_before(&memory->tracers, range);
    bool is_kernels = name && strncmp(name, "[v", strlen("[v")) == 0; /* such as [vdso] */
    if (name && (strstr(name, "ust-consumer") || strstr(name, "lttng-ust-wait")))
        bring_in(range);
    else if (!is_kernels)
        add(&memory->mapped, range);
}

static bool read_memory(struct memory *memory)
{
    dl_iterate_phdr(add_if_tracers, &memory->tracers);
    for (size_t i = 0; i < listeners_count(); i++)
        add(&memory->tracers,
            (struct range){listeners_borrow(i)->stack_start, listeners_borrow(i)->stack_end});
    FILE *file = fopen("/proc/self/maps", "re");
    if (!file)
        return false;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, file) > 0;)
        add_mapping(memory, line);
    free(line);
    fclose(file);
    return !memory->mapped.is_incomplete && !memory->tracers.is_incomplete;
}

/* Adds to `own` the parts of the range that none of the tracer's, from `first` on, covers. */
static void subtract(struct ranges *own, struct range range, const struct ranges *tracers,
                     size_t first)
{
    for (size_t i = first; i < tracers->count && range.start < range.end; i++) {
        struct range cut = tracers->items[i];
        if (cut.end <= range.start || cut.start >= range.end)
            continue;
        subtract(own, (struct range){range.start, cut.start}, tracers, i + 1);
        range.start = cut.end;
    }
    if (range.start < range.end)
        add(own, range);
}

static bool find_programs_memory(struct ranges *own)
{
    struct memory memory = {0};
    bool found = read_memory(&memory);
    for (size_t i = 0; found && i < memory.mapped.count; i++)
        subtract(own, memory.mapped.items[i], &memory.tracers, 0);
    free(memory.mapped.items);
    free(memory.tracers.items);
    return found && !own->is_incomplete;
}

static bool fits_the_limit(const struct ranges *own)
{
    struct rlimit64 limit;
    uint64_t size = 0;
    for (size_t i = 0; i < own->count; i++)
        size += own->items[i].end - own->items[i].start;
    return getrlimit64(RLIMIT_MEMLOCK, &limit) == 0 && size <= limit.rlim_cur;
}

SCJ_EXPORT int mlockall(int flags)
{
    int saved = errno, cancellation;
    int result = next_mlockall()(flags);
    if (result == 0 || errno != ENOMEM)
        return result;

    struct ranges own = {0};
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    bool fits = find_programs_memory(&own) && fits_the_limit(&own) &&
                (!(flags & MCL_FUTURE) || next_mlockall()(flags & ~MCL_CURRENT) == 0);
    /* As in mlockall, a page that cannot be brought in is no error. */
    for (size_t i = 0; fits && i < own.count; i++)
        mlock2((void *)own.items[i].start, own.items[i].end - own.items[i].start,
               flags & MCL_ONFAULT ? MLOCK_ONFAULT : 0);
    free(own.items);
    pthread_setcancelstate(cancellation, NULL);
    errno = fits ? saved : ENOMEM;
    return fits ? 0 : -1;
}
