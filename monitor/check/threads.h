/*
 * Which threads ran which handlers, whether or not the spec lists those. With the recorder's facts,
 * that shows the threads that a check says nothing about.
 */
#ifndef CHECK_THREADS_H
#define CHECK_THREADS_H

#include "check/histogram.h"
#include "trace/event.h"
#include "trace/table.h"

enum {
    LEAST_JOBS_OF_A_LOOP = 3
};

struct checker;

/* A name that the trace uses for a handler. */
struct seen_handler {
    uint64_t calls;
    bool appeared, is_registered;
    struct histogram *intervals; /* between calls, for a loop of an overview; or NULL */
    struct thread_jobs *recent;  /* of the thread that ran it last */
};

/* All zeros is empty. */
struct threads {
    /* Of all traces: */
    ARRAY(struct seen_handler) handlers; /* by symbol */
    ARRAY(symbol) registered;            /* by a mission */
    uint64_t calls;
    struct fact command;  /* of the first that has one; otherwise its text is NULL */
    const char *untraced; /* the name of a thread that the recording did not reach, or NULL */
    ARRAY(struct unchecked_thread) unchecked; /* the threads that a note will name */

    /* Of the trace that is being read: */
    ARRAY(struct fact) facts; /* of threads */
    struct table jobs;        /* by thread and handler */
    bool lacks_some;          /* so a thread that has no entry there may have had jobs */
};

/* A busy or real-time thread without a loop that the spec lists. */
struct unchecked_thread {
    struct fact fact;
    symbol loop;    /* that the spec does not list, or NO_SYMBOL */
    uint64_t calls; /* without a loop: of the handler that comes nearest to one */
    int64_t span;   /* of its life that those cover */
};

/* `known`: the spec speaks of it. */
void threads_add_event(struct checker *checker, const struct event *event, bool known);
void threads_add_fact(struct checker *checker, const struct fact *fact);

/* Adds the trace's threads to the result, and to `unchecked`. */
void threads_close_trace(struct checker *checker);
void threads_release(struct checker *checker);

bool thread_is_busy(const struct fact *thread);

#endif
