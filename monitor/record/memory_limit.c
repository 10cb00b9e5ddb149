#include "record/memory_limit.h"

#include "base/printable.h"
#include "record/executable.h"
#include "record/session.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define MEBIBYTE (UINT64_C(1) << 20)

/* The C library reserves a heap for each of LTTng's two threads, and a stack of the usual size. */
#define TRACER_THREADS 2
#define THREAD_HEAP ((sizeof(long) == 8 ? 64 : 1) * MEBIBYTE)
#define STACK_WITHOUT_LIMIT (2 * MEBIBYTE)
#define LIBRARIES (6 * MEBIBYTE)

/* UINT64_MAX if there is none. Only trying tells whether a capability counts in this namespace. */
static uint64_t find_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UINT64_MAX;
    size_t too_much = (size_t)(limit.rlim_cur + MEBIBYTE);
    void *trial = mmap(NULL, too_much, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_LOCKED, -1, 0);
    return trial != MAP_FAILED && munmap(trial, too_much) == 0 ? UINT64_MAX : limit.rlim_cur;
}

static uint64_t tracer_size(void)
{
    struct rlimit stack;
    bool is_limited = getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur != RLIM_INFINITY;
    const char *most_heaps = getenv("MALLOC_ARENA_MAX");
    uint64_t heap = most_heaps && strcmp(most_heaps, "1") == 0 ? 0 : THREAD_HEAP;
    return TRACER_THREADS * (heap + (is_limited ? stack.rlim_cur : STACK_WITHOUT_LIMIT));
}

/* The program may follow chrt, taskset or the like, so any word can be it. */
static const char *find_locker(char *const command[], bool has_shim, struct executable *found)
{
    for (; *command; command++) {
        *found = executable_inspect(*command);
        if (found->locks_memory && !found->is_static && (has_shim || found->has_tracer))
            return *command;
    }
    return NULL;
}

uint64_t memory_limit_fit(char *const command[], bool has_shim, uint64_t wanted)
{
    struct executable program;
    uint64_t limit = find_limit();
    const char *name = limit == UINT64_MAX ? NULL : find_locker(command, has_shim, &program);
    if (!name)
        return UINT64_MAX;

    uint64_t processors = (uint64_t)sysconf(_SC_NPROCESSORS_CONF);
    uint64_t fixed = tracer_size() + LIBRARIES + program.size;
    uint64_t room = limit > fixed ? (limit - fixed) / processors : 0;
    /* Half of it is left for what the program allocates. */
    uint64_t largest = room / 2;
    bool some_size_fits = largest >= SESSION_SMALLEST_BUFFER;
    if (wanted ? wanted < room : some_size_fits)
        return wanted ? UINT64_MAX : largest;

    fputs("scjmon: warning: ", stderr);
    print_printable(stderr, name);
    fprintf(stderr,
            " can lock its memory, but the limit of %" PRIu64 " KiB has no room for LTTng's %s, "
            "so %s. %s the limit: `ulimit -l unlimited`, which `memlock unlimited` in "
            "/etc/security/limits.d allows\n",
            limit >> 10, some_size_fits ? "buffers" : "threads and buffers of any size",
            has_shim || program.has_probes ? "those stay unlocked and a probe may take a page fault"
                                           : "mlockall will fail",
            some_size_fits ? "Give a smaller --buffer, or raise" : "Raise");
    return UINT64_MAX;
}
