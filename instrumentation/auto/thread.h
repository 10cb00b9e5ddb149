/* What the shim knows of the calling thread. Its handlers are done when it ends. */
#ifndef AUTO_THREAD_H
#define AUTO_THREAD_H

#include "auto/handler.h"

#include <sys/queue.h>

struct thread {
    struct handler absolute, relative; /* by the kind of sleep */
    /* It has slept until an instant or read a timer, so a relative sleep is part of a job. */
    bool keeps_time;
    bool prepared;
    LIST_ENTRY(thread) link;
    /* Ends the job that a timer began on this thread. NULL until one has. */
    void (*end_timer_job)(bool for_good);
};

struct thread *thread_borrow(void);

/* Call it before a wait that may begin a job. Only the first call is not real-time safe. */
void thread_prepare(struct thread *thread);

/* Likewise, where the wait is for an instant or a timer. It ends the job that a timer began. */
void thread_keep_time(struct thread *thread);

/* Such a child runs in its parent's memory, so what the shim knows is not about it. */
bool thread_is_in_vfork_child(void);

void threads_visit_handlers(void (*visit)(struct handler *));

#endif
