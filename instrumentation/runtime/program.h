/*
 * The runtime's state, shared by its parts.
 *
 * One priority-inheriting lock guards the mission's phase and every handler's queue. Each call,
 * return, release and request is logged under it, so the trace has them in the order in which they
 * took effect. It is never held while the application's code runs.
 */
#ifndef RUNTIME_PROGRAM_H
#define RUNTIME_PROGRAM_H

#include "probes/log.h"
#include "runtime/area.h"
#include "runtime/faults.h"

#include <pthread.h>
#include <semaphore.h>

enum {
    AREA_COUNT = SCJ_PRIVATE + 1
};

struct scj_context {
    struct program *program;
    const char *name;
    const char *role; /* as in specs/framework/MemoryFW.circus */
    int priority;
    struct area *areas[AREA_COUNT]; /* NULL where the role may not allocate */
};

struct program {
    struct scj_safelet safelet;
    struct scj_context context; /* the safelet's */
    struct area immortal, mission_memory;
    struct scj_fault fault;
    atomic_bool fifo_refused;

    /* For the thread in scj_run. */
    bool has_run;
    int error;                    /* the first failure */
    struct scj_handler *handlers; /* the mission's, in order of registration */

    pthread_mutex_t lock;
    const char *mission;  /* from initializeCall to done_mission; else NULL */
    atomic_bool stopping; /* the mission has been asked to end */
    sem_t stop_requested;
};

/* Prints the cause and keeps `error` for scj_run. Returns `error`. */
__attribute__((format(printf, 3, 4))) int program_fail(struct program *program, int error,
                                                       const char *format, ...);

/* Logs a lifecycle step with the given values. */
#define LOG_STEP(by, channel, ...)                                                                 \
    scj_log_step_(by, channel, (struct scj_value[]){__VA_ARGS__},                                  \
                  sizeof((struct scj_value[]){__VA_ARGS__}) / sizeof(struct scj_value))

static inline bool program_has_fault(const struct program *program, enum scj_fault_kind kind)
{
#ifdef SCJ_FAULTS
    return program->fault.kind == kind;
#else
    (void)program;
    (void)kind;
    return false;
#endif
}

#endif
