/* One mission of one job, which takes at least a millisecond. It uses both libraries. */
#include <scj/probe.h>
#include <scj/runtime.h>

#include <time.h>

static void control(struct scj_context *context, void *data)
{
    (void)data;
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    scj_request_termination(context);
}

static void initialize(struct scj_context *context, void *data)
{
    (void)data;
    scj_register(context, &(struct scj_handler_config){
                              .name = "Control", .handle = control, .period = 1000000000});
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    static const struct scj_mission mission = {.name = "Cruise", .initialize = initialize};
    static int given;
    (void)context;
    (void)data;
    return given++ == 0 ? &mission : NULL;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    static const struct scj_sequencer sequencer = {.name = "Trip", .next_mission = next_mission};
    (void)context;
    (void)data;
    return &sequencer;
}

int main(void)
{
    scj_probe_thread_init();
    struct scj_context *program =
        scj_create(&(struct scj_safelet){.name = "Car", .get_sequencer = get_sequencer});
    int error = program ? scj_run(program) : 1;
    scj_destroy(program);
    return error != 0;
}
