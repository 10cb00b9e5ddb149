#include "runtime/handler.h"

#include "runtime/system.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

enum {
    DEFAULT_STACK_BYTES = 256 * 1024,
    MAX_QUEUE = 65536
};

/* A century, which keeps every sum of times far from overflow. */
#define MAX_TIME (INT64_C(36525) * 86400 * 1000000000)

static bool suffers(const struct scj_handler *handler, enum scj_fault_kind kind)
{
    const struct program *program = handler->context.program;
    return program_has_fault(program, kind) &&
           strcmp(program->fault.handler, handler->config.name) == 0;
}

/* How long after its release the next job is to be called: 0, but for an injected fault. */
static int64_t injected_offset(const struct scj_handler *handler)
{
    const struct scj_fault *fault = &handler->context.program->fault;
    if (handler->probe.job + 1 != fault->job)
        return 0;
    if (suffers(handler, SCJ_FAULT_LATE_START))
        return fault->amount;
    return suffers(handler, SCJ_FAULT_EARLY_CALL) ? -fault->amount : 0;
}

static int64_t next_release(const struct scj_handler *handler)
{
    if (!handler->started)
        return NEVER;
    if (handler->config.period > 0)
        return handler->due;
    return handler->owed > 0 ? handler->releases[handler->oldest] : NEVER;
}

/* Periodic releases stay on their grid: after an overrun, the late jobs run back to back. */
static void take_release(struct scj_handler *handler)
{
    const struct scj_fault *fault = &handler->context.program->fault;
    if (handler->config.period > 0) {
        handler->due += handler->config.period;
        if (suffers(handler, SCJ_FAULT_DRIFT) && handler->probe.job + 1 >= fault->job)
            handler->due += fault->amount;
    } else {
        handler->oldest = (handler->oldest + 1) % handler->config.queue;
        handler->owed--;
    }
}

static void run_method(struct scj_handler *handler, scj_method *method)
{
    method(&handler->context, handler->config.data);
    area_clear(&handler->private_memory, 0);
    area_clear(&handler->per_release, 0);
}

/* Entered and left with the program's lock held. */
static void run_job(struct scj_handler *handler)
{
    struct program *program = handler->context.program;
    int64_t release = next_release(handler);
    take_release(handler);
    handler->running = true;
    scj_probe_call(&handler->probe, release);
    pthread_mutex_unlock(&program->lock);

    run_method(handler, handler->config.handle);

    pthread_mutex_lock(&program->lock);
    scj_probe_return(&handler->probe);
    handler->running = false;
    if (suffers(handler, SCJ_FAULT_SHIFTED_GRID) && system_now() > handler->due)
        handler->due = system_now();
}

static void *dispatch(void *argument)
{
    struct scj_handler *handler = argument;
    struct program *program = handler->context.program;
    char name[16] = {0};
    prctl(PR_SET_NAME, strncpy(name, handler->config.name, sizeof name - 1));
    prctl(PR_SET_TIMERSLACK, 1UL);
    system_set_priority(handler->config.priority, &program->fifo_refused);
    scj_probe_thread_init();
    sem_post(&handler->ready);

    pthread_mutex_lock(&program->lock);
    while (!atomic_load(&program->stopping)) {
        int64_t release = next_release(handler);
        int64_t call = release == NEVER ? NEVER : release + injected_offset(handler);
        if (call <= system_now()) {
            run_job(handler);
        } else {
            pthread_mutex_unlock(&program->lock);
            system_wait(&handler->wake, call);
            pthread_mutex_lock(&program->lock);
        }
    }
    if (suffers(handler, SCJ_FAULT_EXTRA_RUN) && next_release(handler) != NEVER) {
        int64_t release = next_release(handler);
        /* Another handler may need the lock to finish its last job. */
        pthread_mutex_unlock(&program->lock);
        system_sleep_until(release);
        pthread_mutex_lock(&program->lock);
        run_job(handler);
    }
    pthread_mutex_unlock(&program->lock);
    return NULL;
}

static const char *mistake_in(const struct scj_handler_config *config)
{
    if (!config->handle)
        return "it has no `handle`";
    if (config->period < 0 || config->period > MAX_TIME)
        return "`period` is out of range";
    if (config->start < 0 || config->start > MAX_TIME)
        return "`start` is out of range";
    if (config->period == 0 && config->start != 0)
        return "it has a `start` but no `period`";
    if (config->period > 0 && config->queue != 0)
        return "it has both a `period` and a `queue`";
    if (config->queue > MAX_QUEUE)
        return "`queue` is above 65536";
    if (!system_priority_is_valid(config->priority))
        return "`priority` is not from 0 to 99";
    return NULL;
}

static int start_thread(struct scj_handler *handler)
{
    const struct scj_handler_config *config = &handler->config;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    int error = pthread_attr_setstacksize(&attributes, config->stack_bytes);
    if (!error && config->cpus) {
        cpu_set_t cpus;
        CPU_ZERO(&cpus);
        for (size_t cpu = 0; cpu < 64; cpu++)
            if (config->cpus >> cpu & 1)
                CPU_SET(cpu, &cpus);
        error = pthread_attr_setaffinity_np(&attributes, sizeof cpus, &cpus);
    }
    if (!error)
        error = pthread_create(&handler->thread, &attributes, dispatch, handler);
    pthread_attr_destroy(&attributes);
    while (!error && sem_wait(&handler->ready) != 0)
        continue;
    return error;
}

static struct scj_handler *refuse(struct program *program, const char *name, int error,
                                  const char *cause)
{
    errno = program_fail(program, error, "cannot register %s: %s", name, cause);
    return NULL;
}

struct scj_handler *handler_create(struct program *program, const struct scj_handler_config *config)
{
    const char *mistake = mistake_in(config);
    if (mistake)
        return refuse(program, config->name, EINVAL, mistake);
    unsigned queue = config->queue ? config->queue : 1;
    struct scj_handler *handler = calloc(1, sizeof *handler + queue * sizeof *handler->releases);
    if (!handler)
        return refuse(program, config->name, ENOMEM, "out of memory");

    handler->config = *config;
    handler->config.queue = queue;
    if (config->stack_bytes == 0)
        handler->config.stack_bytes = DEFAULT_STACK_BYTES;
    handler->probe = (struct scj_probe)SCJ_PROBE(config->name);
    handler->context = (struct scj_context){
        .program = program,
        .name = config->name,
        .role = "handler",
        .priority = config->priority,
        .areas = {&program->immortal, &program->mission_memory, &handler->per_release,
                  &handler->private_memory},
    };
    sem_init(&handler->ready, 0, 0);
    sem_init(&handler->wake, 0, 0);

    if (!area_init(&handler->per_release, config->per_release_bytes) ||
        !area_init(&handler->private_memory, config->private_bytes)) {
        handler_destroy(handler);
        return refuse(program, config->name, ENOMEM, "no room for its memory areas");
    }
    int error = start_thread(handler);
    if (error) {
        handler_destroy(handler);
        return refuse(program, config->name, error,
                      error == EINVAL ? "`cpus` names no usable CPU, or `stack_bytes` is too small"
                                      : "no room for its thread");
    }
    return handler;
}

void handler_start(struct scj_handler *handler, int64_t origin)
{
    const struct scj_handler_config *config = &handler->config;
    const char *mission = handler->context.program->mission;
    handler->started = true;
    if (config->period > 0) {
        handler->due = origin + config->start;
        scj_log_start_(&handler->probe, mission, origin, config->start, config->period);
        sem_post(&handler->wake);
    } else {
        scj_log_start_(&handler->probe, mission, SCJ_UNKNOWN, SCJ_UNKNOWN, SCJ_UNKNOWN);
    }
}

/* Under the program's lock. */
static void enqueue(struct scj_handler *handler, int64_t now)
{
    bool merges = handler->running ? handler->owed == handler->config.queue : handler->owed > 0;
    if (merges || (handler->running && suffers(handler, SCJ_FAULT_LOST_RELEASE)))
        return;
    handler->releases[(handler->oldest + handler->owed++) % handler->config.queue] = now;
    if (!handler->running)
        sem_post(&handler->wake);
}

bool scj_release(struct scj_context *context, struct scj_handler *handler)
{
    if (!handler || handler->config.period > 0)
        return false;
    struct program *program = handler->context.program;
    pthread_mutex_lock(&program->lock);
    int64_t now = system_now();
    if (handler->started && *scj_recording_.release)
        scj_log_release_(&handler->probe, context->name, true);
    bool accepted = handler->started && !atomic_load(&program->stopping);
    if (accepted)
        enqueue(handler, now);
    pthread_mutex_unlock(&program->lock);
    return accepted;
}

void handler_join(struct scj_handler *handler)
{
    pthread_join(handler->thread, NULL);
}

void handler_done(struct scj_handler *handler)
{
    if (handler->started)
        scj_probe_done(&handler->probe);
    handler->started = false;
}

void handler_clean_up(struct scj_handler *handler)
{
    const char *name = handler->config.name;
    if (!handler->config.cleanup)
        return;
    LOG_STEP(name, "cleanupCall", scj_id(name));
    run_method(handler, handler->config.cleanup);
    LOG_STEP(name, "cleanupRet", scj_id(name));
}

void handler_destroy(struct scj_handler *handler)
{
    area_destroy(&handler->per_release);
    area_destroy(&handler->private_memory);
    sem_destroy(&handler->ready);
    sem_destroy(&handler->wake);
    free(handler);
}
