/* What the runtime asks of Linux: time, scheduling, resident memory and locks. */
#ifndef RUNTIME_SYSTEM_H
#define RUNTIME_SYSTEM_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define NEVER INT64_MAX

struct scheduling {
    int policy;
    struct sched_param parameters;
};

int64_t system_now(void);
void system_sleep_until(int64_t instant);

/* Returns when `wake` is posted, at `instant`, or on a signal: the caller checks why. */
void system_wait(sem_t *wake, int64_t instant);

bool system_priority_is_valid(int priority);
struct scheduling system_scheduling(void);
void system_restore_scheduling(struct scheduling scheduling);

/* Gives the calling thread SCHED_FIFO, or ordinary scheduling for 0. False if not permitted. */
bool system_try_priority(int priority);

/* Likewise, but says on stderr if it is not permitted, unless `refused` shows that it has. */
void system_set_priority(int priority, atomic_bool *refused);

/* Locks present and future memory, or says on stderr why not. */
void system_lock_memory(void);

/* A priority-inheriting mutex that detects misuse. Returns 0 or an errno value. */
int system_mutex_init(pthread_mutex_t *mutex);

#endif
