#include "auto/thread.h"

#include "probes/log.h"

#include <pthread.h>

static _Thread_local struct thread self;
static pthread_key_t at_thread_exit;

static void finish(void *unused)
{
    (void)unused;
    if (self.end_timer_job)
        self.end_timer_job(true);
    handler_finish(&self.absolute);
    handler_finish(&self.relative);
}

/* exit() runs no thread's destructors. The other threads just fall silent. */
__attribute__((destructor)) static void finish_at_exit(void)
{
    finish(NULL);
}

/* A job that was running at the fork is the parent's to end. */
static void forget(void)
{
    self = (struct thread){0};
}

static void watch_ends(void)
{
    pthread_key_create(&at_thread_exit, finish);
    pthread_atfork(NULL, NULL, forget);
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
