/*
 * What scjmon's recorder knows of a run besides its events: the command, the kernel and the
 * threads. Facts describe a trace, and never change its verdict.
 */
#ifndef TRACE_FACT_H
#define TRACE_FACT_H

#include <stdbool.h>
#include <stdint.h>

enum fact_kind {
    FACT_COMMAND,
    FACT_KERNEL,
    FACT_THREAD,
    FACT_KIND_COUNT
};

enum fact_flag {
    /* Of the command: */
    FACT_AUTO = 1,        /* it was started with the preload shim */
    FACT_INTERRUPTED = 2, /* on the recorder's request */
    FACT_STATIC = 4,
    FACT_PRIVILEGED = 8, /* by setuid, setgid or file capabilities */
    FACT_FOREIGN = 16,   /* built for another architecture */
    FACT_GO = 32,
    /* Of a thread: */
    FACT_UNTRACED = 64 /* the recording did not reach its process */
};

/* As Linux numbers them. */
enum policy {
    POLICY_OTHER,
    POLICY_FIFO,
    POLICY_RR,
    POLICY_BATCH,
    POLICY_ISO,
    POLICY_IDLE,
    POLICY_DEADLINE,
    POLICY_EXT,
    POLICY_UNKNOWN
};

struct fact {
    enum fact_kind kind;
    const char *text; /* the command as a shell would take it, the kernel, or the thread's name */
    uint32_t flags;
    int64_t lifetime; /* of the command or the thread */

    int status; /* of the command, as from waitpid */

    /* Of a thread: */
    int64_t process, thread; /* as events have them */
    enum policy policy;      /* that it had for the longest */
    int priority;
    int64_t cpu_time;
};

static inline const char *policy_name(enum policy policy)
{
    static const char *const names[POLICY_UNKNOWN + 1] = {
        "SCHED_OTHER", "SCHED_FIFO",     "SCHED_RR",  "SCHED_BATCH", "SCHED_ISO",
        "SCHED_IDLE",  "SCHED_DEADLINE", "SCHED_EXT", "unknown"};
    return names[policy];
}

static inline bool policy_is_real_time(enum policy policy)
{
    return policy == POLICY_FIFO || policy == POLICY_RR || policy == POLICY_DEADLINE;
}

#endif
