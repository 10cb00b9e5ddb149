#include "auto/thread.h"

#include "auto/timers.h"
#include "auto/wait.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct record {
    struct thread thread;
    _Atomic pid_t owner; /* the process in which it is in use, or 0 */
    struct record *next;
};

static _Thread_local struct thread *self;
static _Thread_local bool is_unobserved;
static _Atomic(struct record *) records;
static pid_t process; /* 0 until the libraries that were loaded with us have started */
static pthread_key_t at_thread_exit;

static struct record *claim_record(void)
{
    pid_t owner = getpid();
    for (struct record *record = records; record; record = record->next)
        if (!record->owner && atomic_compare_exchange_strong(&record->owner, &(pid_t){0}, owner))
            return record;
    /* Not from the heap, since an allocator or a signal handler may be the first to wait. */
    struct record *record =
        mmap(NULL, sizeof *record, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (record == MAP_FAILED)
        return NULL;
    record->owner = owner;
    while (!atomic_compare_exchange_weak(&records, &record->next, record))
        continue;
    return record;
}

struct thread *thread_create(void)
{
    int saved = errno;
    struct record *record = claim_record();
    errno = saved;
    return record ? memset(&record->thread, 0, sizeof record->thread) : NULL;
}

void thread_destroy(struct thread *thread)
{
    thread->handle = (pthread_t)-1;
    ((struct record *)thread)->owner = 0;
}

static void end_thread(void *thread)
{
    self = NULL;
    is_unobserved = true;
    timers_end_job(thread, true);
    waits_abandon(thread);
    thread_destroy(thread);
}

static void create_key(void)
{
    pthread_key_create(&at_thread_exit, end_thread);
}

void thread_begin(struct thread *thread)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    self = thread;
    thread->handle = pthread_self();
    pthread_once(&once, create_key);
    pthread_setspecific(at_thread_exit, thread);
}

void thread_begin_as_tracers(struct thread *thread)
{
    is_unobserved = true;
    thread_destroy(thread);
}

struct thread *thread_peek(void)
{
    return self;
}

struct thread *thread_borrow(void)
{
    if (self || is_unobserved)
        return self;
    struct thread *thread = thread_create();
    if (!thread)
        return NULL;
    thread->identity.lacks_lineage = gettid() != getpid();
    /* The main thread may be in LTTng's constructor, and the others are the C library's. */
    thread->in_library = true;
    thread_begin(thread);
    return thread;
}

struct thread *thread_find(pthread_t handle)
{
    for (struct record *record = records; record; record = record->next)
        if (record->owner && pthread_equal(record->thread.handle, handle))
            return &record->thread;
    return NULL;
}

void threads_visit(void (*visit)(struct thread *))
{
    for (struct record *record = records; record; record = record->next)
        if (record->owner)
            visit(&record->thread);
}

bool thread_is_in_vfork_child(void)
{
    return process && getpid() != process;
}

static void in_parent(void)
{
    if (self)
        self->identity.children++;
}

/* A job that was running at the fork is the parent's to end, and the other threads are gone. */
static void in_child(void)
{
    process = getpid();
    sources_remove_all();
    for (struct record *record = records; record; record = record->next)
        if (record->owner != process)
            record->owner = &record->thread == self ? process : 0;
    if (!thread_borrow())
        return;
    struct identity parent = self->identity;
    memset(self, 0, sizeof *self);
    self->handle = pthread_self();
    identity_descend(&parent, &self->identity);
}

__attribute__((constructor)) static void begin_main_thread(void)
{
    process = getpid();
    if (thread_borrow())
        self->in_library = false;
    pthread_atfork(NULL, in_parent, in_child);
}
