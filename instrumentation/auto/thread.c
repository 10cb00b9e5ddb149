#include "auto/thread.h"

#include "probes/log.h"

#include <pthread.h>
#include <unistd.h>

static _Thread_local struct thread self;
static pid_t process;
static pthread_key_t at_thread_exit;
static LIST_HEAD(thread_list, thread) prepared;
static pthread_mutex_t prepared_lock = PTHREAD_MUTEX_INITIALIZER;

static void finish(void *unused)
{
    (void)unused;
    if (self.end_timer_job)
        self.end_timer_job(true);
    handler_close(&self.absolute);
    handler_close(&self.relative);
    pthread_mutex_lock(&prepared_lock);
    LIST_REMOVE(&self, link);
    pthread_mutex_unlock(&prepared_lock);
}

void threads_visit_handlers(void (*visit)(struct handler *))
{
    pthread_mutex_lock(&prepared_lock);
    for (struct thread *thread = LIST_FIRST(&prepared); thread; thread = LIST_NEXT(thread, link)) {
        visit(&thread->absolute);
        visit(&thread->relative);
    }
    pthread_mutex_unlock(&prepared_lock);
}

/* A job that was running at the fork is the parent's to end, and the other threads are gone. */
static void forget(void)
{
    self = (struct thread){0};
    pthread_setspecific(at_thread_exit, NULL);
    LIST_INIT(&prepared);
    pthread_mutex_init(&prepared_lock, NULL);
}

static void watch_ends(void)
{
    pthread_key_create(&at_thread_exit, finish);
    pthread_atfork(NULL, NULL, forget);
}

static void note_process(void)
{
    process = getpid();
}

__attribute__((constructor)) static void watch_forks(void)
{
    note_process();
    pthread_atfork(NULL, NULL, note_process);
}

bool thread_is_in_vfork_child(void)
{
    return process && getpid() != process;
}

struct thread *thread_borrow(void)
{
    return &self;
}

void thread_prepare(struct thread *thread)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (thread->prepared)
        return;
    thread->prepared = true;
    pthread_once(&once, watch_ends);
    pthread_setspecific(at_thread_exit, thread);
    handler_init(&thread->absolute, "");
    handler_init(&thread->relative, "_sleep");
    pthread_mutex_lock(&prepared_lock);
    LIST_INSERT_HEAD(&prepared, thread, link);
    pthread_mutex_unlock(&prepared_lock);
    scj_log_warm_up_(thread->absolute.name);
}

void thread_keep_time(struct thread *thread)
{
    thread_prepare(thread);
    thread->keeps_time = true;
    handler_finish(&thread->relative);
    if (thread->end_timer_job)
        thread->end_timer_job(false);
}
