/* The calls that start and name threads. */
#include "auto/thread.h"
#include "tracer/next.h"

#include <threads.h>

DEFINE_NEXT(pthread_create)
DEFINE_NEXT(thrd_create)
DEFINE_NEXT(pthread_setname_np)

/* How many threads the tracer starts depends on its settings, so they must not be counted. */
static bool is_tracer_code(void *(*routine)(void *))
{
    Dl_info object;
    void *address;
    memcpy(&address, &routine, sizeof address);
    return dladdr(address, &object) && object.dli_fname &&
           (strstr(object.dli_fname, "liblttng-ust") || strstr(object.dli_fname, "libscj-probe"));
}

static void *start_tracers_thread(void *record)
{
    struct thread *thread = record;
    void *(*routine)(void *) = thread->posix_routine, *argument = thread->argument;
    thread_begin_as_tracers(thread);
    return routine(argument);
}

static void *start_posix_thread(void *record)
{
    struct thread *thread = record;
    thread_begin(thread);
    return thread->posix_routine(thread->argument);
}

static int start_standard_thread(void *record)
{
    struct thread *thread = record;
    thread_begin(thread);
    return thread->standard_routine(thread->argument);
}

static struct thread *create_child(struct thread *parent, void *argument)
{
    struct thread *child = thread_create();
    if (!child)
        return NULL;
    child->argument = argument;
    if (parent)
        identity_descend(&parent->identity, &child->identity);
    else
        child->identity.lacks_lineage = true;
    return child;
}

/* A failure is not counted: programs often ask for SCHED_FIFO, and then try again without it. */
static void withdraw(struct thread *parent, struct thread *child)
{
    thread_destroy(child);
    if (parent)
        parent->identity.children--;
}

/* So that it can be named before it starts. Once it has, it may have freed `handle`. */
static void note_handle(struct thread *child, const pthread_t *handle)
{
    if (!child->handle)
        atomic_compare_exchange_strong(&child->handle, &(pthread_t){0}, *handle);
}

SCJ_EXPORT int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                              void *(*routine)(void *), void *argument)
{
    bool is_tracers = is_tracer_code(routine);
    struct thread *parent = is_tracers ? NULL : thread_borrow();
    struct thread *child = create_child(parent, argument);
    if (!child)
        return EAGAIN;
    child->posix_routine = routine;
    int error = next_pthread_create()(
        handle, attributes, is_tracers ? start_tracers_thread : start_posix_thread, child);
    if (error)
        withdraw(parent, child);
    else
        note_handle(child, handle);
    return error;
}

SCJ_EXPORT int thrd_create(thrd_t *handle, thrd_start_t routine, void *argument)
{
    struct thread *parent = thread_borrow(), *child = create_child(parent, argument);
    if (!child)
        return thrd_nomem;
    child->standard_routine = routine;
    int result = next_thrd_create()(handle, start_standard_thread, child);
    if (result != thrd_success)
        withdraw(parent, child);
    else
        note_handle(child, handle);
    return result;
}

SCJ_EXPORT int pthread_setname_np(pthread_t handle, const char *name)
{
    int error = next_pthread_setname_np()(handle, name);
    bool is_own = pthread_equal(handle, pthread_self());
    struct thread *thread = error ? NULL : is_own ? thread_borrow() : thread_find(handle);
    if (thread)
        identity_give_name(&thread->identity, name, is_own);
    return error;
}
