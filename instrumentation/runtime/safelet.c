/* The safelet and its sequencer, in the order of SafeletFW.circus and SequencerFW.circus. */
#include "runtime/mission.h"
#include "runtime/system.h"

#include <errno.h>
#include <stdlib.h>

static bool is_named(const char *name)
{
    return name && name[0];
}

struct scj_context *scj_create(const struct scj_safelet *safelet)
{
    if (!is_named(safelet->name) || !safelet->get_sequencer) {
        errno = EINVAL;
        return NULL;
    }
    struct program *program = calloc(1, sizeof *program);
    if (!program)
        return NULL;
    int error = area_init(&program->immortal, safelet->immortal_bytes)
                    ? system_mutex_init(&program->lock)
                    : ENOMEM;
    if (error) {
        area_destroy(&program->immortal);
        free(program);
        errno = error;
        return NULL;
    }
    sem_init(&program->stop_requested, 0, 0);
    program->safelet = *safelet;
    program->context = (struct scj_context){.program = program,
                                            .name = safelet->name,
                                            .role = "safelet",
                                            .areas = {[SCJ_IMMORTAL] = &program->immortal}};
    return &program->context;
}

void scj_destroy(struct scj_context *context)
{
    if (!context)
        return;
    struct program *program = context->program;
    sem_destroy(&program->stop_requested);
    pthread_mutex_destroy(&program->lock);
    area_destroy(&program->immortal);
    free(program);
}

/* A mission that cannot run is logged as null, so that the trace still ends in good order. */
static const struct scj_mission *next_mission(struct scj_context *context,
                                              const struct scj_sequencer *sequencer)
{
    scj_log_step_(context->name, "getNextMissionCall", NULL, 0);
    const struct scj_mission *mission = sequencer->next_mission(context, sequencer->data);
    if (mission && (!is_named(mission->name) || !mission->initialize)) {
        program_fail(context->program, EINVAL, "a mission of %s has no name or no `initialize`",
                     sequencer->name);
        mission = NULL;
    }
    LOG_STEP(context->name, "getNextMissionRet", scj_id(mission ? mission->name : NULL));
    return mission;
}

static void run_sequencer(struct program *program, const struct scj_sequencer *sequencer)
{
    struct scj_context context = {
        .program = program,
        .name = sequencer->name,
        .role = "sequencer",
        .priority = sequencer->priority,
        .areas = {[SCJ_IMMORTAL] = &program->immortal, [SCJ_MISSION] = &program->mission_memory},
    };
    struct scheduling before = system_scheduling();
    if (sequencer->priority > 0)
        system_set_priority(sequencer->priority, &program->fifo_refused);

    scj_log_step_(program->safelet.name, "start_sequencer", NULL, 0);
    const struct scj_mission *mission;
    do
        mission = next_mission(&context, sequencer);
    while (mission && mission_run(&context, mission));
    scj_log_step_(sequencer->name, "done_sequencer", NULL, 0);

    if (sequencer->priority > 0)
        system_restore_scheduling(before);
    area_destroy(&program->mission_memory);
}

static void prepare_sequencer(struct program *program, const struct scj_sequencer *sequencer)
{
    if (!is_named(sequencer->name) || !sequencer->next_mission)
        program_fail(program, EINVAL, "the sequencer has no name or no `next_mission`");
    else if (!system_priority_is_valid(sequencer->priority))
        program_fail(program, EINVAL, "the `priority` of %s is not from 0 to 99", sequencer->name);
    else if (!area_init(&program->mission_memory, sequencer->mission_bytes))
        program_fail(program, ENOMEM, "no room for the mission memory of %s", sequencer->name);
}

int scj_run(struct scj_context *context)
{
    struct program *program = context->program;
    const struct scj_safelet *safelet = &program->safelet;
    if (program->has_run)
        return EALREADY;
    program->has_run = true;
    if (safelet->lock_memory)
        system_lock_memory();
    scj_probe_thread_init();

    struct scj_value self = scj_id(safelet->name);
    LOG_STEP(safelet->name, "safeletInitializeCall", self, self);
    if (safelet->initialize)
        safelet->initialize(context, safelet->data);
    LOG_STEP(safelet->name, "safeletInitializeRet", self, self);

    LOG_STEP(safelet->name, "getSequencerCall", self, self);
    const struct scj_sequencer *sequencer = safelet->get_sequencer(context, safelet->data);
    if (sequencer)
        prepare_sequencer(program, sequencer);
    if (program->error)
        sequencer = NULL;
    LOG_STEP(safelet->name, "getSequencerRet", self, self,
             scj_id(sequencer ? sequencer->name : NULL));

    if (sequencer)
        run_sequencer(program, sequencer);
    scj_log_step_(safelet->name, "end_safelet_app", NULL, 0);
    return program->error;
}
