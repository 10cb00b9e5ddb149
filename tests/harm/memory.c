/* These expect an ordinary user's limit of a few MiB on locked memory. */
#include "habits.h"

#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    PAGE = 4096,
    MAX_NEIGHBOURS = 64,
    STACK_IN_USE = 7 * 1024,
    TOO_MUCH = 64 << 20
};

/* The kernel refuses to drop a page that is locked. */
static int is_locked(void *page)
{
    return madvise(page, PAGE, MADV_DONTNEED) != 0;
}

static void *map(size_t size)
{
    return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void *use_stack(void *unused)
{
    volatile char in_use[STACK_IN_USE];
    for (size_t i = 0; i < sizeof in_use; i++)
        in_use[i] = 1;
    loop();
    return in_use[0] ? unused : NULL;
}

static void run_on_smallest_stack(void)
{
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)PTHREAD_STACK_MIN);
    SHOW(pthread_create(&thread, &attributes, use_stack, NULL));
    SHOW(pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
}

static void *only_loop(void *unused)
{
    loop();
    return unused;
}

/* Nothing can make this stack larger, and below it lies a page that may not be touched. */
static void run_on_own_stack(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE), size = (size_t)PTHREAD_STACK_MIN;
    char *guard = map(page + size);
    pthread_t thread;
    pthread_attr_t attributes;
    SHOW(mprotect(guard, page, PROT_NONE));
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, guard + page, size);
    SHOW(pthread_create(&thread, &attributes, only_loop, NULL));
    SHOW(pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
}

/* Below each of the process's mappings where there is room, so that the kernel may join the two. */
static size_t map_neighbours(void *pages[MAX_NEIGHBOURS])
{
    size_t count = 0;
    char line[PATH_MAX];
    FILE *maps = fopen("/proc/self/maps", "re");
    while (maps && count < MAX_NEIGHBOURS && fgets(line, sizeof line, maps) &&
           !strstr(line, "[stack]")) {
        void *wanted = (void *)(strtoul(line, NULL, 16) - PAGE);
        if (mmap(wanted, PAGE, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1,
                 0) == wanted)
            pages[count++] = wanted;
    }
    if (maps)
        fclose(maps);
    return count;
}

static void lock_memory(void)
{
    void *before = map(PAGE), *neighbours[MAX_NEIGHBOURS];
    size_t count = map_neighbours(neighbours), unlocked = 0;
    run_on_smallest_stack();
    SHOW(mlockall(0));
    SHOW(mlockall(MCL_CURRENT | MCL_FUTURE));
    SHOW(is_locked(before));
    for (size_t i = 0; i < count; i++)
        unlocked += !is_locked(neighbours[i]);
    SHOW(count > 0 && unlocked == 0);
    SHOW(is_locked(map(PAGE)));
    SHOW(map(TOO_MUCH) == MAP_FAILED);
    loop_in_child();
    SHOW(munlockall());
    SHOW(is_locked(before));
}

static void lock_too_much(void)
{
    void *large = map(TOO_MUCH);
    SHOW(mlockall(MCL_CURRENT | MCL_FUTURE));
    SHOW(is_locked(large));
    SHOW(is_locked(map(PAGE)));
    loop();
}

const struct habit memory_habits[] = {
    {"small_stack", run_on_smallest_stack},
    {"own_stack", run_on_own_stack},
    {"mlockall", lock_memory},
    {"mlockall_fails", lock_too_much},
    {0},
};
