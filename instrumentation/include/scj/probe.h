/*
 * Probes for a program that keeps its own threads. They tell scjmon when each handler starts, is
 * released, is called, returns and is done. For C11 and C++11; link with -lscj-probe, or define
 * SCJ_PROBE_DISABLE and they compile to nothing.
 *
 * "Real-time safe" means: no allocation, lock, page fault or system call, on a thread that has
 * called scj_probe_thread_init in a program that has locked its memory. Times are nanoseconds, and
 * instants are on CLOCK_MONOTONIC. Names are borrowed for as long as the probe is used.
 */
#ifndef SCJ_PROBE_H
#define SCJ_PROBE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SCJ_UNKNOWN INT64_C(-1)

/*
 * One handler. Its fields are private. Any thread may release it or emit its events; start, call,
 * return and done are for one thread at a time.
 */
struct scj_probe {
    const char *name, *mission;
    int64_t origin, start, period;
    int64_t job, logged_job;
    bool open_ended;
};

/* Initialisers. An open-ended handler never says that it is done: it runs until it is killed. */
/* clang-format off */
#define SCJ_PROBE(name)            {(name), NULL, -1, -1, -1, 0, -1, false}
#define SCJ_PROBE_OPEN_ENDED(name) {(name), NULL, -1, -1, -1, 0, -1, true}
/* clang-format on */

/* A value of an application event. Its fields are private: use the five functions below. */
struct scj_value {
    char type;
    int64_t number;
    const void *pointer;
};

/* Not part of the interface: what the inline functions need from the library. */
#define SCJ_EXPORT __attribute__((visibility("default")))
struct scj_switches_ {
    const volatile int *call, *ret, *release, *event;
};
SCJ_EXPORT extern const struct scj_switches_ scj_recording_;
SCJ_EXPORT void scj_thread_init_(void);
SCJ_EXPORT void scj_log_start_(struct scj_probe *probe, const char *mission, int64_t origin,
                               int64_t start, int64_t period);
SCJ_EXPORT void scj_log_call_(struct scj_probe *probe, int64_t release);
SCJ_EXPORT void scj_log_return_(const struct scj_probe *probe);
SCJ_EXPORT void scj_log_release_(const struct scj_probe *probe, const char *by, bool locked);
SCJ_EXPORT void scj_log_done_(const struct scj_probe *probe);
SCJ_EXPORT void scj_log_event_(const char *by, const char *channel, const struct scj_value *values,
                               size_t count);
#ifdef SCJ_PROBE_DISABLE
#define SCJ_DO_(call) (void)sizeof((call), 0)
#define SCJ_DO_IF_(kind, call) SCJ_DO_(call)
#else
#define SCJ_DO_(call) (void)(call)
#define SCJ_DO_IF_(kind, call) (__builtin_expect(*scj_recording_.kind, 0) ? (call) : (void)0)
#endif

/* Prepares the calling thread; call it before the thread's loop. Not real-time safe. */
static inline void scj_probe_thread_init(void)
{
    SCJ_DO_(scj_thread_init_());
}

/* Starts a handler that is released at `first` and every `period` after it. Real-time safe. */
static inline void scj_probe_start_periodic(struct scj_probe *probe, int64_t first, int64_t period)
{
    SCJ_DO_(scj_log_start_(probe, "", first, 0, period));
}

/* Starts a handler that runs when it is released. Real-time safe. */
static inline void scj_probe_start_aperiodic(struct scj_probe *probe)
{
    SCJ_DO_(scj_log_start_(probe, "", SCJ_UNKNOWN, SCJ_UNKNOWN, SCJ_UNKNOWN));
}

/* A job begins. `release` is the instant of its release, or SCJ_UNKNOWN. Real-time safe. */
static inline void scj_probe_call(struct scj_probe *probe, int64_t release)
{
    SCJ_DO_(probe->job++);
    SCJ_DO_IF_(call, scj_log_call_(probe, release));
}

/* The job ends. Real-time safe. */
static inline void scj_probe_return(const struct scj_probe *probe)
{
    SCJ_DO_IF_(ret, scj_log_return_(probe));
}

/*
 * An aperiodic handler is released; call this before waking it. `by` may be NULL. `locked` says
 * that this probe, and the handler's call and return, run under the lock that guards its queue,
 * which lets the monitor tell exactly which releases merge. Real-time safe.
 */
static inline void scj_probe_release(const struct scj_probe *probe, const struct scj_probe *by,
                                     bool locked)
{
    SCJ_DO_IF_(release, scj_log_release_(probe, by ? by->name : "", locked));
}

/* The handler owes no further job. It may be started again. Real-time safe. */
static inline void scj_probe_done(const struct scj_probe *probe)
{
    SCJ_DO_(scj_log_done_(probe));
}

/*
 * An event on one of the application's own channels, with up to 8 values; `by` may be NULL. There
 * is room for 120 integers in sequences and 500 bytes of identifiers. A value that does not fit, or
 * an identifier with a tab in it, is recorded as unobserved. Real-time safe.
 */
static inline void scj_probe_event(const struct scj_probe *by, const char *channel,
                                   const struct scj_value *values, size_t count)
{
    SCJ_DO_IF_(event, scj_log_event_(by ? by->name : "", channel, values, count));
}

/* Values. Text and items are borrowed; a NULL identifier is `null`. All are real-time safe. */
static inline struct scj_value scj_int(int64_t number)
{
    struct scj_value value = {'i', number, NULL};
    return value;
}

static inline struct scj_value scj_bool(bool truth)
{
    struct scj_value value = {'b', truth, NULL};
    return value;
}

static inline struct scj_value scj_duration(int64_t nanoseconds)
{
    struct scj_value value = {'d', nanoseconds, NULL};
    return value;
}

static inline struct scj_value scj_id(const char *name)
{
    struct scj_value value = {'n', 0, name ? name : "null"};
    return value;
}

static inline struct scj_value scj_seq(const int64_t *items, size_t count)
{
    struct scj_value value = {'s', (int64_t)count, items};
    return value;
}

/* A timespec in nanoseconds. Real-time safe. */
static inline int64_t scj_ns(struct timespec time)
{
    return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

#ifdef __cplusplus
}
#endif

#endif
