/*
 * Safety-Critical Java's Level 1 structure for C: a safelet names a sequencer, which runs missions
 * one by one, each a set of periodic and aperiodic handlers. Every step is an event for scjmon.
 * Link with -lscj-runtime -lscj-probe.
 *
 * Each function is one of:
 *   real-time safe   no allocation, lock, page fault or system call
 *   bounded          as above, but takes a priority-inheriting lock and may call the scheduler
 *   not real-time safe
 * None is async-signal-safe. Times are nanoseconds. Priorities are SCHED_FIFO's, 1 to 99, with 0
 * for ordinary scheduling. In the descriptions, a field that is left zero takes its default, and a
 * method that is marked optional may be NULL.
 */
#ifndef SCJ_RUNTIME_H
#define SCJ_RUNTIME_H

#include <scj/probe.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Whose code is running, and so where it may allocate. A method's is valid until it returns. */
struct scj_context;
/* Valid until its mission's cleanup returns. */
struct scj_handler;
struct scj_lock;

typedef void scj_method(struct scj_context *context, void *data);

struct scj_handler_config {
    const char *name; /* unique in its mission, and borrowed until the mission is done */
    scj_method *handle;
    scj_method *cleanup; /* optional */
    void *data;
    int64_t period; /* 0: aperiodic */
    int64_t start;  /* periodic: from the mission's start to the first release */
    unsigned queue; /* aperiodic: releases kept while it runs; 0 means 1 */
    int priority;
    uint64_t cpus; /* bit N lets it run on CPU N; 0: wherever its mission may */
    size_t per_release_bytes, private_bytes;
    size_t stack_bytes; /* 0 means 256 KiB */
};

struct scj_mission {
    const char *name;
    scj_method *initialize; /* registers the handlers */
    /* Optional. Returns whether to go on to the next mission, which is the default. */
    bool (*cleanup)(struct scj_context *context, void *data);
    void *data;
    size_t private_bytes; /* for `initialize` */
};

struct scj_sequencer {
    const char *name;
    /* NULL ends the program. The mission is borrowed until it is done. */
    const struct scj_mission *(*next_mission)(struct scj_context *context, void *data);
    void *data;
    int priority; /* of scj_run's thread while it runs missions; 0 leaves it as it is */
    size_t mission_bytes;
};

struct scj_safelet {
    const char *name;
    scj_method *initialize; /* optional */
    /* NULL ends the program. The sequencer is borrowed until scj_run returns. */
    const struct scj_sequencer *(*get_sequencer)(struct scj_context *context, void *data);
    void *data;
    size_t immortal_bytes;
    bool lock_memory; /* keeps the whole process in RAM, where that is permitted */
};

/*
 * Makes a program and returns its safelet's context. Until scj_destroy, any thread may pass that
 * context to scj_release, scj_request_termination, scj_event and the lock functions.
 * NULL with errno: EINVAL, ENOMEM. Not real-time safe.
 */
SCJ_EXPORT struct scj_context *scj_create(const struct scj_safelet *safelet);

/*
 * Runs the program, once, on the calling thread, until its sequencer has no further mission.
 * Returns 0, or the errno value of the failure that ended it early, whose cause it has printed on
 * stderr. Not real-time safe.
 */
SCJ_EXPORT int scj_run(struct scj_context *program);

/* Frees a program that is not running, and its immortal memory. Not real-time safe. */
SCJ_EXPORT void scj_destroy(struct scj_context *program);

/*
 * Adds a handler, from a mission's `initialize`. On failure it prints why and returns NULL with
 * errno; the mission then starts no handler, and scj_run fails after its cleanup. Elsewhere it only
 * returns NULL with EPERM. Not real-time safe.
 */
SCJ_EXPORT struct scj_handler *scj_register(struct scj_context *context,
                                            const struct scj_handler_config *config);

/*
 * Releases an aperiodic handler. The release merges with one that has not been called yet, or with
 * the last of a full queue. False if the handler is periodic, has not started, or is asked to end.
 * Bounded.
 */
SCJ_EXPORT bool scj_release(struct scj_context *context, struct scj_handler *handler);

/*
 * Asks the current mission to end: running jobs finish and no further one is called. False if it
 * was asked already, or there is none. Bounded.
 */
SCJ_EXPORT bool scj_request_termination(struct scj_context *context);

/* Whether the current mission has been asked to end. Real-time safe. */
SCJ_EXPORT bool scj_termination_pending(const struct scj_context *context);

/* An event on an application's channel, as in scj_probe_event. Real-time safe. */
SCJ_EXPORT void scj_event(const struct scj_context *context, const char *channel,
                          const struct scj_value *values, size_t count);

enum scj_area {
    SCJ_IMMORTAL,    /* for everyone; never cleared */
    SCJ_MISSION,     /* for all but the safelet; cleared when the mission is done */
    SCJ_PER_RELEASE, /* for handlers; cleared when the job or the cleanup returns */
    SCJ_PRIVATE      /* for handlers and a mission's `initialize`; cleared when that returns */
};

/*
 * Zeroed memory, aligned for any type. Each request is an event, granted or not. NULL with errno:
 * EPERM if the area is forbidden here, ENOMEM if it is full. Real-time safe.
 */
SCJ_EXPORT void *scj_new(struct scj_context *context, enum scj_area area, size_t bytes);

/*
 * Runs `method` in a nested private area: what it allocates there is cleared when it returns.
 * Returns 0, or EPERM, without running it, where private memory is forbidden. Real-time safe.
 */
SCJ_EXPORT int scj_enter_private(struct scj_context *context, scj_method *method, void *data);

/* A priority-ceiling lock. NULL with errno: EINVAL, ENOMEM. Not real-time safe. */
SCJ_EXPORT struct scj_lock *scj_lock_create(int ceiling);

/* Not real-time safe. */
SCJ_EXPORT void scj_lock_destroy(struct scj_lock *lock);

/*
 * Takes the lock and runs at its ceiling until scj_unlock. Returns 0, EINVAL if the caller's
 * priority is above the ceiling, or EDEADLK if it holds the lock already. Bounded.
 */
SCJ_EXPORT int scj_lock(const struct scj_context *context, struct scj_lock *lock);

/* Frees the lock that was taken last. Returns 0, or EPERM if it is not the caller's. Bounded. */
SCJ_EXPORT int scj_unlock(struct scj_lock *lock);

#ifdef __cplusplus
}
#endif

#endif
