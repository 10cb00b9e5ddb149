/*
 * An autopilot with the rates of the PapaBench benchmark: 14 periodic tasks on plain pthreads, with
 * rate-monotonic priorities on one CPU. It uses the probes and not the SCJ runtime.
 * Its delays are chosen against the bounds in specs/autopilot/.
 */
#include "autopilot/flight.h"
#include "common/load.h"
#include "common/options.h"
#include "common/power.h"
#include "runtime/system.h"

#include <scj/probe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CYCLE_MS = 25,
    LEAD_MS = 10, /* from when all threads are ready to the first releases */
    WORK_NS = 100000,
    TOP_PRIORITY = 70,
    STACK_BYTES = 256 * 1024
};

enum fault {
    NONE,
    HOG,
    LONG_JOB,
    BACKLOG,
    LATE_START,
    DRIFT,
    EARLY_CALL,
    DEAD_TASK,
    FAULT_COUNT
};

static const struct choice FAULTS[FAULT_COUNT + 1] = {
    [NONE] = {"none", "a healthy run"},
    [HOG] = {"hog", "Navigate has the highest priority, and once computes for 12 ms"},
    [LONG_JOB] = {"long-job", "DriveServos computes past its deadline"},
    [BACKLOG] = {"backlog", "Report blocks for three and a half periods, then catches up"},
    [LATE_START] = {"late-start", "Stabilise wakes late"},
    [DRIFT] = {"drift", "Stabilise's periods become too long"},
    [EARLY_CALL] = {"early-call", "Stabilise wakes before its release"},
    [DEAD_TASK] = {"dead-task", "CheckFailsafe's thread ends without a word"},
};

static const char *const VICTIMS[FAULT_COUNT] = {
    [NONE] = "",
    [HOG] = "Navigate",
    [LONG_JOB] = "DriveServos",
    [BACKLOG] = "Report",
    [LATE_START] = "Stabilise",
    [DRIFT] = "Stabilise",
    [EARLY_CALL] = "Stabilise",
    [DEAD_TASK] = "CheckFailsafe",
};

static const struct target TARGET = {
    .name = "scj-autopilot",
    .summary = "An autopilot of 14 periodic tasks on plain pthreads.",
    .cycles = 40,
    .at = 11,
    .faults = FAULTS,
};

struct autopilot {
    struct options options;
    atomic_bool fifo_refused;
    pthread_barrier_t ready, origin_is_set;
    int64_t origin;
    pthread_mutex_t lock;
    struct flight flight; /* under `lock` */
};

struct worker {
    struct autopilot *autopilot;
    const struct flight_task *task;
    struct scj_probe probe;
    pthread_t thread;
    int priority;
    int fault;
};

/* How long after its release the task wakes. The fault strikes in the job where `since` is 0. */
static int64_t injected_offset(const struct worker *worker, int64_t since)
{
    const struct options *options = &worker->autopilot->options;
    if (worker->fault == DRIFT && since >= 0)
        return options_ms(options, since + 1);
    if (worker->fault == LATE_START && since == 0)
        return options_ms(options, 10);
    return worker->fault == EARLY_CALL && since == 0 ? -options_ms(options, 15) : 0;
}

static void do_job(const struct worker *worker, int fault)
{
    struct autopilot *autopilot = worker->autopilot;
    const struct options *options = &autopilot->options;
    pthread_mutex_lock(&autopilot->lock);
    worker->task->step(&autopilot->flight);
    pthread_mutex_unlock(&autopilot->lock);
    load_compute(WORK_NS);

    if (fault == HOG)
        load_compute(options_ms(options, 12));
    if (fault == LONG_JOB)
        load_compute(options_ms(options, 22));
    if (fault == BACKLOG)
        load_block(options_ms(options, worker->task->period_ms * 7 / 2));
}

static void run_jobs(struct worker *worker)
{
    const struct options *options = &worker->autopilot->options;
    int64_t origin = worker->autopilot->origin;
    int64_t period = options_ms(options, worker->task->period_ms);
    int64_t cycles_per_job = worker->task->period_ms / CYCLE_MS;
    int64_t struck_job = (options->at - 1 + cycles_per_job - 1) / cycles_per_job;

    for (int64_t job = 0; job * cycles_per_job < options->cycles; job++) {
        int fault = job == struck_job ? worker->fault : NONE;
        if (fault == DEAD_TASK)
            return;
        int64_t release = origin + job * period;
        system_sleep_until(release + injected_offset(worker, job - struck_job));
        if (power_is_off())
            break;
        scj_probe_call(&worker->probe, release);
        do_job(worker, fault);
        scj_probe_return(&worker->probe);
    }
    scj_probe_done(&worker->probe);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct autopilot *autopilot = worker->autopilot;
    const struct options *options = &autopilot->options;
    system_set_priority(worker->priority, &autopilot->fifo_refused);
    scj_probe_thread_init();

    /* NOLINTNEXTLINE(bugprone-posix-return): this value is negative */
    if (pthread_barrier_wait(&autopilot->ready) == PTHREAD_BARRIER_SERIAL_THREAD)
        autopilot->origin = system_now() + options_ms(options, LEAD_MS);
    pthread_barrier_wait(&autopilot->origin_is_set);
    scj_probe_start_periodic(&worker->probe, autopilot->origin,
                             options_ms(options, worker->task->period_ms));
    run_jobs(worker);
    return NULL;
}

/* Threads inherit it. */
static void keep_to_this_cpu(void)
{
    int cpu = sched_getcpu();
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET((size_t)cpu, &cpus);
    if (cpu < 0 || sched_setaffinity(0, sizeof cpus, &cpus) != 0)
        perror("scj-autopilot: cannot keep to one CPU");
}

static void exit_on(int error)
{
    if (error) {
        fprintf(stderr, "%s: cannot start: %s\n", TARGET.name, strerror(error));
        exit(1);
    }
}

int main(int argc, char **argv)
{
    struct autopilot autopilot = {.options = options_parse(&TARGET, argc, argv)};
    int fault = autopilot.options.fault;
    power_on();
    system_lock_memory();
    keep_to_this_cpu();
    exit_on(system_mutex_init(&autopilot.lock));
    exit_on(pthread_barrier_init(&autopilot.ready, NULL, FLIGHT_TASK_COUNT));
    exit_on(pthread_barrier_init(&autopilot.origin_is_set, NULL, FLIGHT_TASK_COUNT));

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    struct worker workers[FLIGHT_TASK_COUNT];
    for (int i = 0; i < FLIGHT_TASK_COUNT; i++) {
        const struct flight_task *task = &FLIGHT_TASKS[i];
        bool is_victim = strcmp(task->name, VICTIMS[fault]) == 0;
        workers[i] = (struct worker){
            .autopilot = &autopilot,
            .task = task,
            .probe = SCJ_PROBE(task->name),
            .priority = is_victim && fault == HOG ? TOP_PRIORITY + 1 : TOP_PRIORITY - i,
            .fault = is_victim ? fault : NONE,
        };
        exit_on(pthread_create(&workers[i].thread, &attributes, work, &workers[i]));
    }
    pthread_attr_destroy(&attributes);

    for (int i = 0; i < FLIGHT_TASK_COUNT; i++)
        pthread_join(workers[i].thread, NULL);
    fprintf(stderr, "%s: %s\n", TARGET.name, autopilot.flight.telemetry);
    return 0;
}
