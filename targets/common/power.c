#include "common/power.h"

#include "common/load.h"
#include "runtime/system.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

enum {
    OPERATOR_PRIORITY = 90,
    RETRY_NS = 1000000
};

/* Static, because a signal handler must reach them. */
static atomic_bool is_off;
static sem_t switched_off;

struct operator_task {
    struct scj_context *program;
    atomic_bool program_ended;
};

static void on_signal(int number)
{
    (void)number;
    power_off();
}

void power_on(void)
{
    sem_init(&switched_off, 0, 0);
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void power_off(void)
{
    atomic_store(&is_off, true);
    sem_post(&switched_off);
}

bool power_is_off(void)
{
    return atomic_load(&is_off);
}

static void *operate(void *argument)
{
    struct operator_task *task = argument;
    system_try_priority(OPERATOR_PRIORITY);
    scj_probe_thread_init();
    while (!power_is_off())
        system_wait(&switched_off, NEVER);
    /* A request between two missions reaches neither. */
    while (!atomic_load(&task->program_ended)) {
        if (!scj_termination_pending(task->program))
            scj_request_termination(task->program);
        load_block(RETRY_NS);
    }
    return NULL;
}

int power_run(const struct scj_safelet *safelet, struct scj_fault fault)
{
    struct operator_task task = {.program = scj_create(safelet)};
    if (!task.program) {
        perror(safelet->name);
        return 1;
    }
    scj_inject(task.program, fault);
    power_on();
    pthread_t thread;
    int error = pthread_create(&thread, NULL, operate, &task);
    if (error) {
        fprintf(stderr, "%s: cannot start a thread: %s\n", safelet->name, strerror(error));
    } else {
        error = scj_run(task.program);
        atomic_store(&task.program_ended, true);
        power_off();
        pthread_join(thread, NULL);
    }
    scj_destroy(task.program);
    return error ? 1 : 0;
}
