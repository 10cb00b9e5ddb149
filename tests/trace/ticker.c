/*
 * A program to record: ticker NAME PERIOD_MS STEP...
 * It has one periodic handler, NAME, and takes these steps in order:
 *
 *   jobs N       N jobs
 *   until FILE   jobs until the file exists, for two minutes at most
 *   slow MS      a job that lasts so long; prints its release, in nanoseconds since 1970
 *   noisy N      a job with N events on the channel `noise`
 *   killed MS    a job in which the process is killed after so long
 *   idle MS      no job for so long
 *   raise SIGNAL between two jobs
 *   daemon 1     goes on as a daemon that overwrites its environment, as a process title does
 *   open_ended 1 from now on, it need not say that it is done
 *   touch FILE
 *   fork N       a child that runs the handler afresh for N jobs
 *   foreign 1    from now on, jobs are also marked by lttng_ust_tracef events "begin" and "end"
 *   exit STATUS  without saying that the handler is done
 */
#include <scj/probe.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <lttng/tracef.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define MS INT64_C(1000000)
#define SECOND (1000 * MS)

struct ticker {
    struct scj_probe probe;
    int64_t period, release;
    bool foreign;
};

static int64_t now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return scj_ns(time);
}

static void start(struct ticker *ticker)
{
    scj_probe_thread_init();
    ticker->release = now(CLOCK_MONOTONIC);
    scj_probe_start_periodic(&ticker->probe, ticker->release, ticker->period);
}

static void begin_job(struct ticker *ticker)
{
    struct timespec release = {ticker->release / SECOND, ticker->release % SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &release, NULL) == EINTR)
        continue;
    scj_probe_call(&ticker->probe, ticker->release);
    if (ticker->foreign)
        lttng_ust_tracef("begin");
}

static void end_job(struct ticker *ticker)
{
    if (ticker->foreign)
        lttng_ust_tracef("end");
    scj_probe_return(&ticker->probe);
    ticker->release += ticker->period;
}

static void run_jobs(struct ticker *ticker, int64_t count, const char *until)
{
    for (; count > 0 && (!until || access(until, F_OK) != 0); count--) {
        begin_job(ticker);
        end_job(ticker);
    }
}

static void run_odd_job(struct ticker *ticker, const char *step, int number)
{
    begin_job(ticker);
    if (strcmp(step, "noisy") == 0) {
        for (int i = 0; i < number; i++)
            scj_probe_event(&ticker->probe, "noise", (struct scj_value[]){scj_int(i)}, 1);
    } else {
        dprintf(STDOUT_FILENO, "release %" PRId64 "\n",
                ticker->release + now(CLOCK_REALTIME) - now(CLOCK_MONOTONIC));
        poll(NULL, 0, number);
    }
    if (strcmp(step, "killed") == 0)
        raise(SIGKILL);
    end_job(ticker);
}

static void run_child(struct ticker *ticker, int jobs)
{
    if (fork() != 0)
        return;
    start(ticker);
    run_jobs(ticker, jobs, NULL);
    scj_probe_done(&ticker->probe);
    _exit(0);
}

static void become_daemon(struct ticker *ticker)
{
    scj_probe_done(&ticker->probe);
    if (daemon(1, 0) != 0)
        abort();
    for (char **setting = environ; *setting; setting++)
        memset(*setting, 0, strlen(*setting));
    start(ticker);
}

static void take_step(struct ticker *ticker, const char *step, const char *argument)
{
    int number = (int)strtol(argument, NULL, 10);
    if (strcmp(step, "jobs") == 0)
        run_jobs(ticker, number, NULL);
    else if (strcmp(step, "until") == 0)
        run_jobs(ticker, 120 * SECOND / ticker->period, argument);
    else if (strcmp(step, "slow") == 0 || strcmp(step, "noisy") == 0 || strcmp(step, "killed") == 0)
        run_odd_job(ticker, step, number);
    else if (strcmp(step, "touch") == 0)
        close(creat(argument, 0644));
    else if (strcmp(step, "idle") == 0)
        poll(NULL, 0, number);
    else if (strcmp(step, "raise") == 0)
        raise(number);
    else if (strcmp(step, "daemon") == 0)
        become_daemon(ticker);
    else if (strcmp(step, "open_ended") == 0)
        ticker->probe.open_ended = true;
    else if (strcmp(step, "fork") == 0)
        run_child(ticker, number);
    else if (strcmp(step, "foreign") == 0)
        ticker->foreign = true;
    else if (strcmp(step, "exit") == 0)
        exit(number);
    else
        abort();
}

int main(int argc, char **argv)
{
    if (argc < 3 || argc % 2 == 0)
        return 2;
    struct ticker ticker = {.probe = SCJ_PROBE(argv[1]), .period = strtol(argv[2], NULL, 10) * MS};
    /* Where this is allowed, the tests that run beside it cannot make it late. */
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 1});
    start(&ticker);
    for (int i = 3; i < argc; i += 2)
        take_step(&ticker, argv[i], argv[i + 1]);
    scj_probe_done(&ticker.probe);
    while (wait(NULL) > 0)
        continue;
    return 0;
}
