/*
 * Prints what a probe costs beside a bare tracepoint of the very same event: enabled if it is being
 * recorded, else disabled.
 */
#define LTTNG_UST_TRACEPOINT_DEFINE
#define LTTNG_UST_TRACEPOINT_PROBE_DYNAMIC_LINKAGE
#include "probes/tracepoints.h"

#include <scj/probe.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCHES = 101,
    /* Few enough, and far enough apart, that no event is discarded. */
    RECORDED_ROUNDS = 1000,
    PAUSE_US = 20000,
    SILENT_ROUNDS = 1000000
};

typedef void batch(int rounds);

static struct scj_probe probe = SCJ_PROBE("Control");

/* Keeps the compiler from merging rounds. */
#define BARRIER() __asm__ volatile("" ::: "memory")

static void probed_jobs(int rounds)
{
    for (int i = 0; i < rounds; i += 2) {
        scj_probe_call(&probe, i);
        BARRIER();
        scj_probe_return(&probe);
        BARRIER();
    }
}

static void bare_jobs(int rounds)
{
    for (int i = 0; i < rounds; i += 2) {
        lttng_ust_tracepoint(scj_v1, call, "Control", i, i, 0);
        BARRIER();
        lttng_ust_tracepoint(scj_v1, return, "Control", i, 0);
        BARRIER();
    }
}

static void probed_events(int rounds)
{
    for (int i = 0; i < rounds; i++) {
        struct scj_value values[] = {scj_int(i), scj_bool(true)};
        scj_probe_event(&probe, "sample", values, 2);
        BARRIER();
    }
}

static void bare_events(int rounds)
{
    for (int i = 0; i < rounds; i++) {
        int64_t numbers[] = {i, 1};
        lttng_ust_tracepoint(scj_v1, event, "sample", "Control", "ib", numbers, 2, "");
        BARRIER();
    }
}

static double time_round(batch *run, int rounds)
{
    struct timespec begin, end;
    clock_gettime(CLOCK_MONOTONIC, &begin);
    run(rounds);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return (double)(scj_ns(end) - scj_ns(begin)) / rounds;
}

static int by_size(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void compare(const char *title, batch *probed, batch *bare)
{
    bool recording = lttng_ust_tracepoint_enabled(scj_v1, call);
    batch *runs[] = {probed, bare};
    double times[2][BATCHES];
    for (int i = 0; i < BATCHES; i++) {
        if (recording)
            usleep(PAUSE_US);
        /* They take turns to go first, on the colder caches. */
        for (int turn = i; turn < i + 2; turn++)
            times[turn % 2][i] =
                time_round(runs[turn % 2], recording ? RECORDED_ROUNDS : SILENT_ROUNDS);
    }
    qsort(times[0], BATCHES, sizeof(double), by_size);
    qsort(times[1], BATCHES, sizeof(double), by_size);
    double ours = times[0][BATCHES / 2], theirs = times[1][BATCHES / 2];
    if (recording)
        printf("enabled %s: %.1f ns; bare tracepoint %.1f ns; ratio %.2f (target 1.15)\n", title,
               ours, theirs, ours / theirs);
    else
        printf("disabled %s: %.2f ns (target 2); bare tracepoint %.2f ns\n", title, ours, theirs);
}

int main(void)
{
    scj_probe_thread_init();
    scj_probe_start_periodic(&probe, 0, 1000000);
    compare("call or return", probed_jobs, bare_jobs);
    compare("application event", probed_events, bare_events);
    return 0;
}
