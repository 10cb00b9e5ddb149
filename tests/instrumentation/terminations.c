/*
 * terminations RUNS SEED: forks that many SCJ programs, a few at a time. Each runs two missions,
 * which a handler and a thread outside ask to end at random times, from initialisation to cleanup.
 * With RUNS of 0 it runs one program without forking.
 */
#include <pthread.h>
#include <scj/runtime.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PERIOD_NS = 300000,
    AT_ONCE = 4
};

struct run {
    struct scj_context *program;
    atomic_uint random;
    atomic_bool ended;
    int missions_given;
    struct scj_mission mission;
    struct scj_handler *first, *second;
};

static unsigned below(struct run *run, unsigned limit)
{
    unsigned bits = atomic_fetch_add(&run->random, 0x9e3779b9U);
    bits = (bits ^ bits >> 16) * 0x85ebca6bU;
    return (bits ^ bits >> 13) % limit;
}

static void dawdle(struct scj_context *context, void *data)
{
    if (below(data, 3) == 0)
        usleep(below(data, 250));
    if (below(data, 40) == 0)
        scj_request_termination(context);
}

static void tick(struct scj_context *context, void *data)
{
    struct run *run = data;
    for (unsigned i = below(run, 4); i > 0; i--) {
        scj_release(context, below(run, 2) ? run->first : run->second);
        dawdle(context, run);
    }
}

static void relay(struct scj_context *context, void *data)
{
    struct run *run = data;
    dawdle(context, run);
    scj_new(context, SCJ_PER_RELEASE, 8);
    scj_release(context, run->second);
}

static void initialize(struct scj_context *context, void *data)
{
    struct run *run = data;
    struct scj_handler_config handlers[] = {
        {.name = "First", .handle = relay, .cleanup = tick, .per_release_bytes = 8},
        {.name = "Second", .handle = dawdle, .queue = 2},
        {.name = "Fast", .handle = tick, .cleanup = dawdle, .period = PERIOD_NS},
        {.name = "Late", .handle = tick, .start = 3 * PERIOD_NS, .period = 2 * PERIOD_NS},
    };
    struct scj_handler *registered[4];
    for (int i = 0; i < 4; i++) {
        handlers[i].data = run;
        registered[i] = scj_register(context, &handlers[i]);
    }
    run->first = registered[0];
    run->second = registered[1];
    tick(context, run);
}

static bool clean_up(struct scj_context *context, void *data)
{
    tick(context, data);
    return below(data, 4) != 0;
}

static const struct scj_mission *next_mission(struct scj_context *context, void *data)
{
    struct run *run = data;
    dawdle(context, run);
    run->mission =
        (struct scj_mission){run->missions_given ? "Two" : "One", initialize, clean_up, run, 0};
    return run->missions_given++ < 2 ? &run->mission : NULL;
}

static const struct scj_sequencer *get_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    return data;
}

static void *interrupt(void *data)
{
    struct run *run = data;
    while (!atomic_load(&run->ended)) {
        usleep(below(run, 6000));
        scj_request_termination(run->program);
    }
    return NULL;
}

static int run_program(unsigned seed)
{
    struct run run = {.random = seed * 2654435761U};
    struct scj_sequencer sequencer = {
        .name = "Sequencer", .next_mission = next_mission, .data = &run};
    run.program = scj_create(&(struct scj_safelet){
        .name = "Safelet", .get_sequencer = get_sequencer, .data = &sequencer});
    pthread_t outsider;
    if (!run.program || pthread_create(&outsider, NULL, interrupt, &run) != 0)
        return 1;
    int error = scj_run(run.program);
    atomic_store(&run.ended, true);
    pthread_join(outsider, NULL);
    scj_destroy(run.program);
    return error != 0;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    unsigned runs = (unsigned)strtoul(argv[1], NULL, 10);
    unsigned seed = (unsigned)strtoul(argv[2], NULL, 10);
    if (runs == 0)
        return run_program(seed);
    for (unsigned i = 0; i < runs + AT_ONCE; i++) {
        int status;
        if (i >= AT_ONCE && (wait(&status) < 0 || status != 0))
            return 1;
        if (i < runs && fork() == 0)
            _exit(run_program(seed + i));
    }
    return 0;
}
