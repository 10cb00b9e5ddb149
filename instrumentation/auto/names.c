#include "auto/names.h"

#include "auto/libc.h"

#include <dlfcn.h>
#include <errno.h>
#include <scj/probe.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static _Thread_local struct identity self;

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

static struct birth *announce(struct birth plan)
{
    struct birth *birth = malloc(sizeof *birth);
    if (birth) {
        *birth = plan;
        birth->identity = next_child();
    }
    return birth;
}

static struct birth arrive(struct birth *birth)
{
    struct birth plan = *birth;
    free(birth);
    self = plan.identity;
    return plan;
}

static void *start_posix_thread(void *birth)
{
    struct birth plan = arrive(birth);
    return plan.posix_routine(plan.argument);
}

static int start_standard_thread(void *birth)
{
    struct birth plan = arrive(birth);
    return plan.standard_routine(plan.argument);
}

/* A failure is not counted: programs often ask for SCHED_FIFO, and then try again without it. */
static void withdraw(struct birth *birth)
{
    free(birth);
    self.children--;
}

SCJ_EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*routine)(void *), void *argument)
{
    if (is_tracer_code(routine))
        return libc()->pthread_create(thread, attributes, routine, argument);
    struct birth *birth = announce((struct birth){.posix_routine = routine, .argument = argument});
    if (!birth)
        return EAGAIN;
    int error = libc()->pthread_create(thread, attributes, start_posix_thread, birth);
    if (error)
        withdraw(birth);
    return error;
}

SCJ_EXPORT int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument)
{
    struct birth *birth =
        announce((struct birth){.standard_routine = routine, .argument = argument});
    if (!birth)
        return thrd_nomem;
    int result = libc()->thrd_create(thread, start_standard_thread, birth);
    if (result != thrd_success)
        withdraw(birth);
    return result;
}

static void take_name(const char *name)
{
    snprintf(self.stem, sizeof self.stem, "%.15s", name);
}

SCJ_EXPORT int pthread_setname_np(pthread_t thread, const char *name)
{
    int error = libc()->pthread_setname_np(thread, name);
    if (!error && pthread_equal(thread, pthread_self()))
        take_name(name);
    return error;
}

SCJ_EXPORT int prctl(int option, ...)
{
    unsigned long words[4];
    va_list arguments;
    va_start(arguments, option);
    for (int i = 0; i < 4; i++)
        words[i] = va_arg(arguments, unsigned long);
    va_end(arguments);
    int result = libc()->prctl(option, words[0], words[1], words[2], words[3]);
    if (result == 0 && option == PR_SET_NAME)
        take_name((const char *)words[0]);
    return result;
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
