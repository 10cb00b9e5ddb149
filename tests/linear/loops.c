/*
 * Long text traces for each way in which a handler can begin, to show that checking is linear.
 *
 *   loops                          lists the kinds of handler
 *   loops KIND HANDLERS            prints a spec
 *   loops KIND HANDLERS EVENTS     prints a trace of at least so many events
 *
 * The handlers take turns within one period. Their calls jitter, so that no call settles a phase.
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PERIOD_NS = 1000000000,
    JITTER_NS = 20000,
    JOB_NS = 30000,
    MAX_HANDLERS = PERIOD_NS / (2 * (JITTER_NS + JOB_NS))
};

struct kind {
    const char *name;
    bool has_start, states_release, is_aperiodic, is_bound;
    int clock_ppm;    /* by which each period is longer */
    const char *keys; /* of the spec */
};

static const struct kind KINDS[] = {
    {"started", .has_start = true, .keys = "period: 1s"},
    {"joined", .keys = "period: 1s"},
    {"joined-stated", .states_release = true, .keys = "period: 1s"},
    {"joined-aperiodic", .is_aperiodic = true, .keys = "kind: aperiodic, deadline: 1ms"},
    {"bound", .is_bound = true, .keys = "period: 1s"},
    {"bound-aperiodic", .is_bound = true, .is_aperiodic = true,
     .keys = "kind: aperiodic, deadline: 1ms"},
    {"drift-inside", .is_bound = true, .clock_ppm = 24,
     .keys = "period: 1s, start_by: 100us, drift: 50ppm"},
    {"drift-outside-slow", .is_bound = true, .clock_ppm = 200,
     .keys = "period: 1s, start_by: 100us, drift: 50ppm"},
    {"drift-outside-fast", .is_bound = true, .clock_ppm = -24,
     .keys = "period: 1s, start_by: 100us"},
};

static void print_binding(const char *role, const char *event, int64_t handler)
{
    printf("%s: {name: \"app:%s\", where: {n: %" PRId64 "}}", role, event, handler);
}

static void print_spec(const struct kind *kind, int64_t handlers)
{
    puts("handlers:");
    for (int64_t handler = 0; handler < handlers; handler++) {
        printf("  H%" PRId64 ": {%s", handler, kind->keys);
        if (kind->is_bound) {
            print_binding(", events: {call", "begin", handler);
            print_binding(", return", "end", handler);
            if (kind->is_aperiodic)
                print_binding(", release", "queued", handler);
            putchar('}');
        }
        puts("}");
    }
}

static void print_event(const struct kind *kind, int64_t time, const char *probe,
                        const char *tracepoint, int64_t handler)
{
    printf("%" PRId64 "ns %s%" PRId64, time, kind->is_bound ? tracepoint : probe, handler);
}

/* Returns the number of events. */
static int print_job(const struct kind *kind, int64_t handler, int64_t release, int64_t call)
{
    if (kind->is_aperiodic) {
        print_event(kind, release, "release H", "app:queued .n=", handler);
        putchar('\n');
    }
    print_event(kind, call, "handleAsyncEventCall H", "app:begin .n=", handler);
    if (kind->states_release)
        printf(" release=%" PRId64 "ns", release);
    putchar('\n');
    print_event(kind, call + JOB_NS, "handleAsyncEventRet H", "app:end .n=", handler);
    putchar('\n');
    return 2 + kind->is_aperiodic;
}

static void print_trace(const struct kind *kind, int64_t handlers, int64_t events)
{
    int64_t period = PERIOD_NS + (int64_t)kind->clock_ppm * (PERIOD_NS / 1000000);
    uint32_t noise = 1;
    for (int64_t job = 0; events > 0 && !ferror(stdout); job++) {
        int64_t handler = job % handlers;
        int64_t release = job / handlers * period + handler * (PERIOD_NS / MAX_HANDLERS / 4 * 3);
        if (kind->has_start && job < handlers)
            printf("%" PRId64 "ns start_peh H%" PRId64 "\n", release, handler);
        noise = noise * 1664525 + 1013904223;
        events -= print_job(kind, handler, release, release + 1 + (noise >> 8) % JITTER_NS);
    }
}

int main(int argc, char **argv)
{
    const struct kind *kind = NULL;
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++) {
        if (argc == 1)
            puts(KINDS[i].name);
        else if (!strcmp(argv[1], KINDS[i].name))
            kind = &KINDS[i];
    }
    if (argc == 1)
        return 0;
    int64_t handlers = argc > 2 ? strtoll(argv[2], NULL, 10) : 0;
    if (!kind || handlers < 1 || handlers > MAX_HANDLERS) {
        fprintf(stderr, "usage: loops [KIND HANDLERS [EVENTS]], with 1 to %d handlers\n",
                MAX_HANDLERS);
        return 2;
    }
    if (argc > 3)
        print_trace(kind, handlers, strtoll(argv[3], NULL, 10));
    else
        print_spec(kind, handlers);
    return 0;
}
