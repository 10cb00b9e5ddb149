/* Starts and ends other programs. */
#ifndef RECORD_CHILD_H
#define RECORD_CHILD_H

#include "base/duration.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct child_options {
    char *const *environment; /* NAME=VALUE settings to add, ending in NULL; or NULL */
    int output, errors;       /* descriptors for its stdout and stderr; 0 leaves ours */
    bool background;          /* without input, and out of the reach of the terminal's Ctrl-C */
    bool may_outlive_us;      /* otherwise it gets SIGTERM when we die */
};

/* Searches PATH. Returns -1, with the cause in errno, if the program did not start. */
pid_t child_start(char *const arguments[], struct child_options options);

/* Whether it has ended, or does so within the time. It is then reaped. `status` may be NULL. */
bool child_wait(pid_t child, int64_t nanoseconds, int *status);

/* Signals it and its descendants, as the terminal would. */
void child_signal_tree(pid_t child, int signal_number);

/* CLOCK_MONOTONIC, which the time limits are measured on. */
int64_t monotonic_now(void);

#endif
