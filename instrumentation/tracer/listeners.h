/*
 * LTTng-UST starts a listener thread for each session daemon that it may hear from: at load time,
 * and again in the child of a fork. They block every signal and never end.
 */
#ifndef TRACER_LISTENERS_H
#define TRACER_LISTENERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct listener {
    pid_t id;
    uintptr_t stack_start, stack_end; /* with its guard */
    uintptr_t heap;                   /* an address in it */
};

/* Just before LTTng starts its first. */
void listeners_expect(void);

/* Adds the calling thread if it is one. Under the lock of LTTng's descriptor tracker. */
void listeners_note_caller(void);

/* In the child of a fork. */
void listeners_forget(void);

size_t listeners_count(void);
const struct listener *listeners_borrow(size_t index);

/* How many of the process's threads are alive and are no listeners; -1 without /proc. */
long listeners_count_others(void);

#endif
