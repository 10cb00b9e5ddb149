/*
 * probe_user values|fork|late: programs with the probe API. It is compiled as C and as C++, with
 * the probes and without.
 */
#include <scj/probe.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void run_jobs(struct scj_probe *probe, int count)
{
    for (int i = 0; i < count; i++) {
        scj_probe_call(probe, SCJ_UNKNOWN);
        scj_probe_return(probe);
    }
}

static int emit_values(void)
{
    static int64_t items[121] = {7, -8};
    static char long_name[502];
    memset(long_name, 'x', sizeof long_name - 1);
    struct scj_probe sender = SCJ_PROBE("Sender"), receiver = SCJ_PROBE_OPEN_ENDED("Receiver");
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    scj_probe_start_aperiodic(&receiver);
    scj_probe_start_periodic(&sender, scj_ns(now), 1000000000);
    scj_probe_call(&sender, scj_ns(now));

    struct scj_value every[] = {scj_int(INT64_MIN), scj_bool(true),    scj_duration(1500000),
                                scj_id("Left"),     scj_seq(items, 2), scj_id(NULL),
                                scj_seq(NULL, 0),   scj_id("a b"),     scj_int(9)};
    struct scj_value unfit[] = {scj_seq(items, 121), scj_id(long_name), scj_id("a\tb"), scj_int(4)};
    struct scj_value full[] = {scj_seq(items, 120), scj_seq(items, 1), scj_id(long_name + 1),
                               scj_id("y"), scj_int(5)};
    scj_probe_event(&sender, "every", every, 9);
    scj_probe_event(&sender, "unfit", unfit, 4);
    scj_probe_event(&sender, "full", full, 5);
    scj_probe_event(NULL, "bare", NULL, 0);

    scj_probe_release(&receiver, &sender, false);
    scj_probe_return(&sender);
    run_jobs(&receiver, 1);
    scj_probe_done(&sender);
    return 0;
}

static int run_both_sides_of_a_fork(void)
{
    pid_t child = fork();
    struct scj_probe probe = SCJ_PROBE(child == 0 ? "Child" : "Parent");
    scj_probe_thread_init();
    scj_probe_start_aperiodic(&probe);
    for (int i = 0; i < 3; i++) {
        scj_probe_release(&probe, NULL, true);
        run_jobs(&probe, 1);
    }
    scj_probe_done(&probe);
    int status = 0;
    return child < 0 || (child > 0 && (waitpid(child, &status, 0) != child || status != 0));
}

/* Runs 5 jobs, says so, and runs 300 more once it has read a line. */
static int run_before_and_after_a_line(void)
{
    struct scj_probe probe = SCJ_PROBE("Late");
    scj_probe_start_periodic(&probe, 1234, 5678);
    run_jobs(&probe, 5);
    puts("waiting");
    fflush(stdout);
    getchar();
    run_jobs(&probe, 300);
    return 0;
}

int main(int argc, char **argv)
{
    const char *program = argc == 2 ? argv[1] : "";
    scj_probe_thread_init();
    if (strcmp(program, "values") == 0)
        return emit_values();
    if (strcmp(program, "fork") == 0)
        return run_both_sides_of_a_fork();
    return strcmp(program, "late") == 0 ? run_before_and_after_a_line() : 2;
}
