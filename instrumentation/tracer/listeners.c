#include "tracer/listeners.h"

#include <errno.h>
#include <linux/sched.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define NAME_SUFFIX "-ust"

enum {
    MAX_LISTENERS = 4,
    THREAD_NAME_BYTES = 16,
    LINKS_OF_AN_EMPTY_FOLDER = 2
};

/* Linux's struct sched_attr, which the C library has only lately declared. */
struct scheduling {
    uint32_t size, policy;
    uint64_t flags;
    uint32_t nice, priority;
    uint64_t runtime, deadline, period;
};

static struct listener listeners[MAX_LISTENERS];
static atomic_size_t count;
static char program_name[THREAD_NAME_BYTES];
static bool resets_on_fork_for_listeners;

static bool set_reset_on_fork(bool reset)
{
    struct scheduling scheduling = {0};
    if (syscall(SYS_sched_getattr, 0, &scheduling, sizeof scheduling, 0) != 0)
        return false;
    scheduling.flags &= ~(uint64_t)SCHED_FLAG_RESET_ON_FORK;
    scheduling.flags |= reset ? SCHED_FLAG_RESET_ON_FORK : 0;
    return syscall(SYS_sched_setattr, 0, &scheduling, 0) == 0;
}

/* Under SCHED_DEADLINE a thread can start no other, and LTTng would wait for them in vain. */
void listeners_expect(void)
{
    prctl(PR_GET_NAME, program_name);
    resets_on_fork_for_listeners =
        sched_getscheduler(0) == SCHED_DEADLINE && set_reset_on_fork(true);
}

__attribute__((constructor)) static void restore_scheduling(void)
{
    if (resets_on_fork_for_listeners)
        set_reset_on_fork(false);
}

/* A listener adds the suffix to its name. The program's own name may end in it too. */
static bool is_named_as_listener(void)
{
    char name[THREAD_NAME_BYTES] = "";
    prctl(PR_GET_NAME, name);
    size_t length = strlen(name), suffix = strlen(NAME_SUFFIX);
    return length >= suffix && !strcmp(name + length - suffix, NAME_SUFFIX) &&
           strcmp(name, program_name) != 0;
}

static struct listener describe_caller(void)
{
    void *block = malloc(1), *stack = NULL;
    size_t size = 0, guard = 0;
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &stack, &size);
        pthread_attr_getguardsize(&attributes, &guard);
        pthread_attr_destroy(&attributes);
    }
    struct listener listener = {.id = gettid(),
                                .stack_start = (uintptr_t)stack - guard,
                                .stack_end = (uintptr_t)stack + size,
                                .heap = (uintptr_t)block};
    free(block);
    return listener;
}

void listeners_note_caller(void)
{
    pid_t id = gettid();
    for (size_t i = 0; i < count; i++)
        if (listeners[i].id == id)
            return;
    if (count == MAX_LISTENERS || id == getpid() || !is_named_as_listener())
        return;
    listeners[count] = describe_caller();
    count++;
}

void listeners_forget(void)
{
    count = 0;
}

size_t listeners_count(void)
{
    return count;
}

const struct listener *listeners_borrow(size_t index)
{
    return &listeners[index];
}

/* It opens nothing, since a descriptor would take a number that the program may count on. */
long listeners_count_others(void)
{
    struct stat64 threads;
    char first;
    /* A main thread that has ended stays among the threads, but has no program any more. */
    bool main_has_ended = readlink("/proc/self/exe", &first, 1) < 0 && errno == ENOENT;
    if (stat64("/proc/self/task", &threads) != 0)
        return -1;
    long others = (long)threads.st_nlink - LINKS_OF_AN_EMPTY_FOLDER - main_has_ended;
    for (size_t i = 0; i < count; i++)
        others -= tgkill(getpid(), listeners[i].id, 0) == 0;
    return others;
}
