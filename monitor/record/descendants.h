/*
 * Follows the recorded command and its descendants, to learn their threads, and when and how each
 * of them ends.
 *
 * It only looks, every few milliseconds, so they keep their parents and get no signal. What it
 * notes is the last look that found a process alive. So neither a slow exit nor a late look can
 * make a life seem longer than it was. A process that comes and goes between two looks is missed.
 */
#ifndef RECORD_DESCENDANTS_H
#define RECORD_DESCENDANTS_H

#include "record/reach.h"
#include "trace/fact_file.h"
#include "trace/lifetimes.h"

#include <sys/types.h>

struct descendants;

/* A process that the recording does not hold, or not to its end. */
struct unrecorded_process {
    pid_t id;
    char name[PROCESS_NAME_BYTES];
    bool outlives_recording;
    enum reach_state reach; /* otherwise, what it lacks */
};

/* Before the command starts. `setting` is the NAME=VALUE of its environment that marks it out. */
struct descendants *descendants_create(const char *setting);
void descendants_destroy(struct descendants *descendants);

void descendants_add_command(struct descendants *descendants, pid_t command);

/* For the command's parent, which has reaped it. */
void descendants_end_command(struct descendants *descendants, pid_t command, int status);

void descendants_look(struct descendants *descendants);

/* How long to wait between two looks: the more processes there are, the longer. */
int descendants_pause_ms(const struct descendants *descendants);

/* They have been asked to end, so from the last look on, their silence is not their own doing. */
void descendants_interrupt(struct descendants *descendants);

/* It searches again before it says no, since a daemon is born as its parent ends. */
bool descendants_remain(struct descendants *descendants);

/* The recording is about to stop. Those that remain outlive it. */
void descendants_finish(struct descendants *descendants);

/* Of those that have ended so far. */
const struct lifetimes *descendants_lifetimes(const struct descendants *descendants);

/* Likewise. NULL past the last. */
const struct unrecorded_process *descendants_unrecorded(const struct descendants *descendants,
                                                        size_t index);

/* Once they are finished: adds their threads, whose names are borrowed. */
void descendants_list_threads(struct descendants *descendants, struct facts *facts);

/* All the others were alive until this time of the monotonic clock; TIME_FOREVER without any. */
int64_t descendants_alive_until(const struct descendants *descendants);

#endif
