/*
 * What daemons and real-time programs do as they start and end. Each habit prints what it sees,
 * which must not depend on whether it is traced, and runs loops of three jobs.
 */
#ifndef HARM_HABITS_H
#define HARM_HABITS_H

#include <stdio.h>
#include <sys/types.h>
#include <time.h>

enum {
    JOBS = 3
};

struct habit {
    const char *name;
    void (*run)(void);
};

/* Each list ends in zeros. */
extern const struct habit descriptor_habits[], memory_habits[], process_habits[], thread_habits[];

/* Each build has its own. The first is called before the habit; `name` is for the probes. */
void jobs_load(void);
void jobs_run(const char *name);

/* In the calling thread, and in a forked child, whose end it waits for and prints. */
void loop(void);
void loop_in_child(void);
void show_end(pid_t child);

/* Prints the call and its result, with errno if that is negative. */
#define SHOW(call) show(#call, (long)(call))
void show(const char *call, long result);

/* Until an instant 2 ms ahead. Returns as clock_nanosleep does. */
static inline int sleep_to_next_job(void)
{
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    due.tv_nsec += 2000000;
    due.tv_sec += due.tv_nsec / 1000000000;
    due.tv_nsec %= 1000000000;
    return clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
}

#endif
