/*
 * A program to record: record_subject NAME STEP...
 * It has one aperiodic handler, NAME, and takes these steps in order:
 *
 *   jobs N      N jobs, back to back
 *   call        a release and a call
 *   return      the return from it
 *   say TEXT    an lttng_ust_tracef event
 *   clock       prints CLOCK_REALTIME, in nanoseconds
 *   sleep MS
 *   touch FILE
 *   await FILE  waits until it exists, for two minutes at most
 *   ignore SIGNAL, raise SIGNAL, exit STATUS
 */
#include <scj/probe.h>

#include <fcntl.h>
#include <inttypes.h>
#include <lttng/tracef.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void call(struct scj_probe *probe)
{
    scj_probe_release(probe, NULL, true);
    scj_probe_call(probe, SCJ_UNKNOWN);
}

static void print_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    dprintf(STDOUT_FILENO, "clock %" PRId64 "\n", scj_ns(now));
}

static void take_step(struct scj_probe *probe, const char *step, const char *argument)
{
    int number = (int)strtol(argument, NULL, 10);
    if (strcmp(step, "jobs") == 0) {
        for (int i = 0; i < number; i++) {
            call(probe);
            scj_probe_return(probe);
        }
    } else if (strcmp(step, "say") == 0) {
        lttng_ust_tracef("%s", argument);
    } else if (strcmp(step, "sleep") == 0) {
        poll(NULL, 0, number);
    } else if (strcmp(step, "touch") == 0) {
        close(creat(argument, 0644));
    } else if (strcmp(step, "await") == 0) {
        for (int i = 0; i < 12000 && access(argument, F_OK) != 0; i++)
            poll(NULL, 0, 10);
    } else if (strcmp(step, "ignore") == 0) {
        signal(number, SIG_IGN);
    } else if (strcmp(step, "raise") == 0) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (strcmp(step, "exit") == 0) {
        exit(number);
    } else {
        fprintf(stderr, "there is no step '%s'\n", step);
        exit(2);
    }
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    struct scj_probe probe = SCJ_PROBE(argv[1]);
    scj_probe_thread_init();
    scj_probe_start_aperiodic(&probe);
    for (int i = 2; i < argc; i++) {
        const char *step = argv[i];
        if (strcmp(step, "call") == 0)
            call(&probe);
        else if (strcmp(step, "return") == 0)
            scj_probe_return(&probe);
        else if (strcmp(step, "clock") == 0)
            print_clock();
        else
            take_step(&probe, step, ++i < argc ? argv[i] : "");
    }
    scj_probe_done(&probe);
    return 0;
}
