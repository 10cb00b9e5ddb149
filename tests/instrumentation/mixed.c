/*
 * mixed [dies]: the runtime and the probes in one program. A plain thread, Watchdog, releases the
 * runtime's Worker, whose jobs release a plain thread, Logger. Both plain threads outlive the two
 * missions. With an argument there is one, and the Watchdog then stops without saying so.
 */
#include <pthread.h>
#include <scj/runtime.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    PERIOD_NS = 200000000,
    JOBS_PER_MISSION = 2,
    JOBS_AFTERWARDS = 5
};

struct mixed {
    struct scj_context *program;
    struct scj_sequencer sequencer;
    struct scj_mission mission;
    bool dies;
    atomic_int missions;
    atomic_bool ended, logger_stops;
    int worker_jobs;
    pthread_mutex_t lock;
    struct scj_handler *worker; /* under `lock` */
    struct scj_probe logger;
    sem_t to_log, logged;
};

static void set_worker(struct mixed *mixed, struct scj_handler *worker)
{
    pthread_mutex_lock(&mixed->lock);
    mixed->worker = worker;
    pthread_mutex_unlock(&mixed->lock);
}

static void work(struct scj_context *context, void *data)
{
    struct mixed *mixed = data;
    scj_probe_release(&mixed->logger, NULL, false);
    sem_post(&mixed->to_log);
    sem_wait(&mixed->logged);
    if (++mixed->worker_jobs % JOBS_PER_MISSION == 0)
        scj_request_termination(context);
}

static void initialize(struct scj_context *context, void *data)
{
    struct scj_handler_config worker = {.name = "Worker", .handle = work, .data = data};
    set_worker(data, scj_register(context, &worker));
}

static bool clean_up(struct scj_context *context, void *data)
{
    (void)context;
    struct mixed *mixed = data;
    set_worker(mixed, NULL);
    return ++mixed->missions < (mixed->dies ? 1 : 2);
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    (void)context;
    return &((struct mixed *)data)->mission;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    return &((struct mixed *)data)->sequencer;
}

static void *run_logger(void *data)
{
    struct mixed *mixed = data;
    scj_probe_thread_init();
    while (sem_wait(&mixed->to_log) == 0 && !mixed->logger_stops) {
        scj_probe_call(&mixed->logger, SCJ_UNKNOWN);
        scj_probe_return(&mixed->logger);
        sem_post(&mixed->logged);
    }
    scj_probe_done(&mixed->logger);
    return NULL;
}

static void *run_watchdog(void *data)
{
    struct mixed *mixed = data;
    struct scj_probe probe = SCJ_PROBE("Watchdog");
    struct timespec now;
    scj_probe_thread_init();
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t release = scj_ns(now) + PERIOD_NS;
    scj_probe_start_periodic(&probe, release, PERIOD_NS);
    for (int left = JOBS_AFTERWARDS; left > 0; left -= mixed->ended, release += PERIOD_NS) {
        struct timespec next = {release / 1000000000, release % 1000000000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &next, NULL);
        if (mixed->dies && mixed->ended)
            continue;
        scj_probe_call(&probe, release);
        pthread_mutex_lock(&mixed->lock);
        scj_release(mixed->program, mixed->worker);
        pthread_mutex_unlock(&mixed->lock);
        scj_probe_return(&probe);
    }
    if (!mixed->dies)
        scj_probe_done(&probe);
    return NULL;
}

int main(int argc, char **argv)
{
    (void)argv;
    struct mixed mixed = {
        .sequencer = {.name = "Sequencer", .next_mission = next_mission, .data = &mixed},
        .mission = {"Mission", initialize, clean_up, &mixed, 0},
        .dies = argc > 1,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .logger = SCJ_PROBE("Logger"),
    };
    sem_init(&mixed.to_log, 0, 0);
    sem_init(&mixed.logged, 0, 0);
    mixed.program = scj_create(
        &(struct scj_safelet){.name = "Safelet", .get_sequencer = get_sequencer, .data = &mixed});
    scj_probe_start_aperiodic(&mixed.logger);
    pthread_t logger, watchdog;
    if (!mixed.program || pthread_create(&logger, NULL, run_logger, &mixed) != 0 ||
        pthread_create(&watchdog, NULL, run_watchdog, &mixed) != 0)
        _exit(1);
    int error = scj_run(mixed.program);
    mixed.ended = true;
    pthread_join(watchdog, NULL);
    mixed.logger_stops = true;
    sem_post(&mixed.to_log);
    pthread_join(logger, NULL);
    scj_destroy(mixed.program);
    return error != 0;
}
