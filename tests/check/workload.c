/*
 * Long traces of periodic handlers, for the benchmarks and the tests of limits.
 *
 *   workload spec HANDLERS            prints their spec
 *   workload text HANDLERS EVENTS     prints a text trace that meets it
 *   workload late HANDLERS EVENTS     prints one in which every job misses its deadline
 *   workload run HANDLERS EVENTS      runs them through the probes, for a recording
 *
 * The handlers take turns: each has a slot of its own in the common period.
 */
#include <scj/probe.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLOT_NS = 2000,
    MAX_HANDLERS = 10000,
    NAME_SIZE = 24
};

static char names[MAX_HANDLERS][NAME_SIZE];

static void print_spec(int64_t handlers)
{
    puts("handlers:");
    for (int64_t h = 0; h < handlers; h++)
        printf("  %s: {period: %" PRId64 "ns, deadline: %dns}\n", names[h], handlers * SLOT_NS,
               SLOT_NS * 3 / 4);
}

/* By hand, since printf would be several times slower than the reader at the pipe's other end. */
static void print_event(int64_t time, const char *rest, const char *handler)
{
    char line[96], *start = line + 24, *end = start;
    do
        *--start = (char)('0' + time % 10);
    while (time /= 10);
    end = stpcpy(stpcpy(end, rest), handler);
    *end++ = '\n';
    fwrite_unlocked(start, 1, (size_t)(end - start), stdout);
}

static void print_trace(int64_t handlers, int64_t events, bool late)
{
    static char buffer[1 << 16];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    uint32_t noise = 1;
    for (int64_t job = 0; job < (events - handlers) / 2 && !ferror(stdout); job++) {
        noise = noise * 1664525 + 1013904223;
        int64_t release = job * SLOT_NS, jitter = noise >> 24;
        if (job < handlers)
            print_event(release, "ns start_peh ", names[job]);
        print_event(release + 1 + jitter, "ns handleAsyncEventCall ", names[job % handlers]);
        print_event(release + (late ? SLOT_NS - 300 : 500) + jitter, "ns handleAsyncEventRet ",
                    names[job % handlers]);
    }
}

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return scj_ns(time);
}

/* After a stall of the host the handlers start afresh, so that nearly all jobs are punctual. */
static void run(int64_t handlers, int64_t events)
{
    static struct scj_probe probes[MAX_HANDLERS];
    int64_t period = handlers * SLOT_NS;
    scj_probe_thread_init();
    while (events > 0) {
        int64_t release = now() + 2 * period;
        for (int64_t h = 0; h < handlers; h++) {
            probes[h] = (struct scj_probe)SCJ_PROBE(names[h]);
            scj_probe_start_periodic(&probes[h], release + h * SLOT_NS, period);
        }
        events -= 2 * handlers;
        for (int64_t job = 0; events > 0 && now() < release + period; job++) {
            while (now() < release)
                continue;
            scj_probe_call(&probes[job % handlers], release);
            scj_probe_return(&probes[job % handlers]);
            release += SLOT_NS;
            events -= 2;
        }
        for (int64_t h = 0; h < handlers; h++)
            scj_probe_done(&probes[h]);
    }
}

int main(int argc, char **argv)
{
    int64_t handlers = argc > 2 ? strtoll(argv[2], NULL, 10) : 0;
    int64_t events = argc > 3 ? strtoll(argv[3], NULL, 10) : 0;
    if (handlers < 1 || handlers > MAX_HANDLERS) {
        fputs("usage: workload spec|text|late|run HANDLERS [EVENTS]\n", stderr);
        return 2;
    }
    for (int64_t h = 0; h < handlers; h++)
        snprintf(names[h], NAME_SIZE, "Task%04" PRId64, h);
    if (!strcmp(argv[1], "spec"))
        print_spec(handlers);
    else if (!strcmp(argv[1], "run"))
        run(handlers, events);
    else
        print_trace(handlers, events, !strcmp(argv[1], "late"));
    return 0;
}
