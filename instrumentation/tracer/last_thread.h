/*
 * A process exits with 0 when its last thread ends, which the listeners would prevent for ever.
 * So once the thread that it began with has ended, another one waits for the rest, and exits.
 */
#ifndef TRACER_LAST_THREAD_H
#define TRACER_LAST_THREAD_H

/* The calling thread is the one that the process begins with, as in the child of a fork. */
void last_thread_watch(void);

#endif
