#include "runtime/mission.h"

#include "runtime/handler.h"
#include "runtime/system.h"

#include <errno.h>
#include <string.h>

/* The origin lies this far ahead, so that starting the handlers is no part of a job's latency. */
enum {
    LEAD_NS = 1000000,
    LEAD_NS_PER_HANDLER = 100000
};

/* Under the program's lock. A repeat changes nothing, but a model may be waiting to see it. */
static bool request_termination(struct program *program, const char *by)
{
    if (!program->mission)
        return false;
    LOG_STEP(by, "requestTermination", scj_id(program->mission));
    if (atomic_exchange(&program->stopping, true))
        return false;
    sem_post(&program->stop_requested);
    return true;
}

bool scj_request_termination(struct scj_context *context)
{
    struct program *program = context->program;
    pthread_mutex_lock(&program->lock);
    bool first = request_termination(program, context->name);
    pthread_mutex_unlock(&program->lock);
    return first;
}

bool scj_termination_pending(const struct scj_context *context)
{
    return atomic_load(&context->program->stopping);
}

struct scj_handler *scj_register(struct scj_context *context,
                                 const struct scj_handler_config *config)
{
    struct program *program = context->program;
    if (strcmp(context->role, "initialize") != 0) {
        errno = EPERM;
        return NULL;
    }
    if (!config->name || !config->name[0]) {
        errno = program_fail(program, EINVAL, "a handler of %s has no name", context->name);
        return NULL;
    }
    bool taken = strcmp(config->name, context->name) == 0;
    struct scj_handler **end = &program->handlers;
    for (; *end; end = &(*end)->next)
        taken |= strcmp((*end)->config.name, config->name) == 0;
    if (taken) {
        errno = program_fail(program, EEXIST, "cannot register %s: the name is taken in %s",
                             config->name, context->name);
        return NULL;
    }
    *end = handler_create(program, config);
    if (*end)
        LOG_STEP(context->name, "register", scj_id(config->name), scj_id(context->name));
    return *end;
}

/* Under the program's lock. */
static void start_handlers(struct program *program)
{
    int64_t lead = LEAD_NS;
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        lead += LEAD_NS_PER_HANDLER;
    int64_t origin = system_now() + lead;
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        handler_start(handler, origin);
}

static void initialize(struct scj_context context, const struct scj_mission *mission)
{
    struct program *program = context.program;
    struct area private_memory = {0};
    context.role = "initialize";
    context.areas[SCJ_PRIVATE] = &private_memory;

    pthread_mutex_lock(&program->lock);
    LOG_STEP(mission->name, "initializeCall", scj_id(mission->name));
    program->mission = mission->name;
    pthread_mutex_unlock(&program->lock);

    if (area_init(&private_memory, mission->private_bytes))
        mission->initialize(&context, mission->data);
    else
        program_fail(program, ENOMEM, "no room for the private memory of %s", mission->name);
    area_destroy(&private_memory);

    pthread_mutex_lock(&program->lock);
    /* A mission without handlers has nothing to wait for. */
    if (program->error || !program->handlers)
        request_termination(program, mission->name);
    bool early = program_has_fault(program, SCJ_FAULT_EARLY_START);
    if (!early)
        LOG_STEP(mission->name, "initializeRet", scj_id(mission->name));
    if (!atomic_load(&program->stopping))
        start_handlers(program);
    if (early)
        LOG_STEP(mission->name, "initializeRet", scj_id(mission->name));
    pthread_mutex_unlock(&program->lock);
}

/* None is done until all have stopped, since a job that is still running may release another. */
static void stop_handlers(struct program *program)
{
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        sem_post(&handler->wake);
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        handler_join(handler);
    pthread_mutex_lock(&program->lock);
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        handler_done(handler);
    pthread_mutex_unlock(&program->lock);
    for (struct scj_handler *handler = program->handlers; handler; handler = handler->next)
        handler_clean_up(handler);
}

static bool clean_up(struct scj_context *context, const struct scj_mission *mission)
{
    LOG_STEP(mission->name, "cleanupCall", scj_id(mission->name));
    bool again = !mission->cleanup || mission->cleanup(context, mission->data);
    again = again && !context->program->error;
    LOG_STEP(mission->name, "cleanupRet", scj_id(mission->name), scj_bool(again));
    return again;
}

bool mission_run(const struct scj_context *sequencer, const struct scj_mission *mission)
{
    struct program *program = sequencer->program;
    struct scj_context context = *sequencer;
    context.name = mission->name;
    context.role = "mission";

    LOG_STEP(sequencer->name, "start_mission", scj_id(mission->name));
    initialize(context, mission);
    while (sem_wait(&program->stop_requested) != 0)
        continue;

    bool again;
    if (program_has_fault(program, SCJ_FAULT_EARLY_CLEANUP)) {
        again = clean_up(&context, mission);
        stop_handlers(program);
    } else {
        stop_handlers(program);
        again = clean_up(&context, mission);
    }

    pthread_mutex_lock(&program->lock);
    LOG_STEP(mission->name, "done_mission", scj_id(mission->name), scj_bool(again));
    program->mission = NULL;
    atomic_store(&program->stopping, false);
    pthread_mutex_unlock(&program->lock);

    while (program->handlers) {
        struct scj_handler *handler = program->handlers;
        program->handlers = handler->next;
        handler_destroy(handler);
    }
    area_clear(&program->mission_memory, 0);
    return again;
}
