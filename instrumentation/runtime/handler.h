/* A handler: its thread, and the dispatching of its jobs. See PEHFW.circus and APEHFW.circus. */
#ifndef RUNTIME_HANDLER_H
#define RUNTIME_HANDLER_H

#include "runtime/program.h"

struct scj_handler {
    struct scj_handler_config config;
    struct scj_context context;
    struct area per_release, private_memory;
    struct scj_handler *next;
    pthread_t thread;
    sem_t ready; /* the thread has prepared itself */
    sem_t wake;  /* something below, or the mission's `stopping`, has changed */

    /* Under the program's lock. */
    struct scj_probe probe;
    bool started; /* from its start event to its done_handler */
    bool running;
    int64_t due; /* periodic: the next release */
    /* Aperiodic: a ring of the instants of the releases that are owed a call. */
    unsigned oldest, owed;
    int64_t releases[];
};

/* Makes the handler and its waiting thread. NULL, after program_fail, if it cannot. */
struct scj_handler *handler_create(struct program *program,
                                   const struct scj_handler_config *config);

/* Under the program's lock. */
void handler_start(struct scj_handler *handler, int64_t origin);
void handler_done(struct scj_handler *handler);

/* Waits for its thread to end, once the mission is stopping and the handler has been woken. */
void handler_join(struct scj_handler *handler);

void handler_clean_up(struct scj_handler *handler);
void handler_destroy(struct scj_handler *handler);

#endif
