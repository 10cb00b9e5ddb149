#include "auto/names.h"

#include "tracer/next.h"

#include <pthread.h>
#include <scj/probe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>
#include <unistd.h>

DEFINE_NEXT(pthread_create)
DEFINE_NEXT(thrd_create)
DEFINE_NEXT(pthread_setname_np)

enum {
    STEM_BYTES = 40,
    LINEAGE_BYTES = 64
};

struct identity {
    char stem[STEM_BYTES]; /* empty until the thread names itself */
    char lineage[LINEAGE_BYTES];
    unsigned children;
};

struct birth {
    struct identity identity;
    void *(*posix_routine)(void *);
    thrd_start_t standard_routine;
    void *argument;
};

/* Never freed but used again, since a thread's first free would give it a heap of 64 MiB. */
struct birth_slot {
    struct birth birth;
    atomic_bool taken;
    struct birth_slot *next;
};

static _Thread_local struct identity self;
static _Atomic(struct birth_slot *) birth_slots;

/* The C library starts threads of its own, for timers and asynchronous I/O, behind our back. */
static void adopt_if_unknown(void)
{
    static atomic_uint unknown;
    if (!self.lineage[0] && gettid() != getpid())
        snprintf(self.lineage, sizeof self.lineage, "_0_%u", ++unknown);
}

static struct identity next_child(void)
{
    struct identity child = {0};
    adopt_if_unknown();
    int length =
        snprintf(child.lineage, sizeof child.lineage, "%s_%u", self.lineage, ++self.children);
    /* A very long lineage is folded into a hash, which still tells it from the others. */
    if (length >= LINEAGE_BYTES) {
        uint64_t hash = self.children;
        for (const char *letter = self.lineage; *letter; letter++)
            hash = hash * UINT64_C(0x100000001b3) + (unsigned char)*letter;
        snprintf(child.lineage, sizeof child.lineage, "_x%llx", (unsigned long long)hash);
    }
    return child;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

void names_compose(char name[NAME_BYTES], const char *suffix)
{
    adopt_if_unknown();
    const char *stem = self.stem[0] ? self.stem : program_invocation_short_name;
    snprintf(name, NAME_BYTES, "%s%.*s%s%s", is_letter(stem[0]) ? "" : "t", STEM_BYTES - 1, stem,
             self.lineage, suffix);
    for (; *name; name++)
        if (!is_letter(*name) && (*name < '0' || *name > '9'))
            *name = '_';
}

/* How many threads LTTng starts depends on its settings, so they must not be counted. */
static bool is_tracer_code(void *(*routine)(void *))
{
    Dl_info object;
    void *address;
    memcpy(&address, &routine, sizeof address);
    return dladdr(address, &object) && object.dli_fname && strstr(object.dli_fname, "liblttng-ust");
}

static struct birth_slot *take_slot(void)
{
    struct birth_slot *slot = birth_slots;
    while (slot && atomic_exchange(&slot->taken, true))
        slot = slot->next;
    if (slot || !(slot = calloc(1, sizeof *slot)))
        return slot;
    slot->taken = true;
    while (!atomic_compare_exchange_weak(&birth_slots, &slot->next, slot))
        continue;
    return slot;
}

static struct birth_slot *announce(struct birth birth)
{
    struct birth_slot *slot = take_slot();
    if (slot) {
        slot->birth = birth;
        slot->birth.identity = next_child();
    }
    return slot;
}

static struct birth arrive(struct birth_slot *slot)
{
    struct birth birth = slot->birth;
    slot->taken = false;
    self = birth.identity;
    return birth;
}

static void *start_posix_thread(void *slot)
{
    struct birth birth = arrive(slot);
    return birth.posix_routine(birth.argument);
}

static int start_standard_thread(void *slot)
{
    struct birth birth = arrive(slot);
    return birth.standard_routine(birth.argument);
}

/* A failure is not counted: programs often ask for SCHED_FIFO, and then try again without it. */
static void withdraw(struct birth_slot *slot)
{
    slot->taken = false;
    self.children--;
}

SCJ_EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*routine)(void *), void *argument)
{
    if (is_tracer_code(routine))
        return next_pthread_create()(thread, attributes, routine, argument);
    struct birth_slot *slot =
        announce((struct birth){.posix_routine = routine, .argument = argument});
    if (!slot)
        return EAGAIN;
    int error = next_pthread_create()(thread, attributes, start_posix_thread, slot);
    if (error)
        withdraw(slot);
    return error;
}

SCJ_EXPORT int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument)
{
    struct birth_slot *slot =
        announce((struct birth){.standard_routine = routine, .argument = argument});
    if (!slot)
        return thrd_nomem;
    int result = next_thrd_create()(thread, start_standard_thread, slot);
    if (result != thrd_success)
        withdraw(slot);
    return result;
}

void names_take(const char *name)
{
    snprintf(self.stem, sizeof self.stem, "%.15s", name);
}

SCJ_EXPORT int pthread_setname_np(pthread_t thread, const char *name)
{
    int error = next_pthread_setname_np()(thread, name);
    if (!error && pthread_equal(thread, pthread_self()))
        names_take(name);
    return error;
}

static void count_fork(void)
{
    self.children++;
}

static void become_child(void)
{
    self = next_child();
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, count_fork, become_child);
}
