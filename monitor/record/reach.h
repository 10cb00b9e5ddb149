/*
 * Whether the recording reaches a process, which its mappings show. Reading those takes a lock of
 * the process's, so it is done once for each program that it runs, and again only while they say
 * no.
 */
#ifndef RECORD_REACH_H
#define RECORD_REACH_H

#include "record/procfs.h"

enum reach_state {
    REACH_UNKNOWN,
    REACH_HIDDEN,     /* it has LTTng-UST's threads, but we may not see its mappings */
    REACH_NO_TRACER,  /* LTTng-UST is not loaded */
    REACH_NO_BUFFERS, /* it is, but has not found our daemon */
    REACH_RECORDED
};

/* All zeros before the first look. */
struct reach {
    enum reach_state state;
    bool is_confirmed; /* by a second look, since a process takes a while to register */
    uint64_t image;
    int64_t pause, next_look;
};

bool reach_is_tracer_thread(const struct thread_facts *thread);

/* Whether LTTng-UST's threads run in it, which anyone may see. */
bool reach_has_tracer_threads(pid_t process);

enum reach_state reach_read(pid_t process);

/* Reads it if that is due. */
void reach_look(struct reach *reach, pid_t process, const struct process_facts *facts, int64_t now);

/* Whether two looks have found it without a tracer, or without our buffers. */
bool reach_is_lacking(const struct reach *reach);

#endif
