/* Runs missions for the runtime's tests, and keeps a diary of what their methods did. */
#ifndef TESTS_INSTRUMENTATION_FIXTURE_H
#define TESTS_INSTRUMENTATION_FIXTURE_H

#include <scj/runtime.h>
#include <semaphore.h>

#define MS INT64_C(1000000)

enum {
    AREA_BYTES = 64 /* the size of immortal and of mission memory */
};

struct fixture {
    struct scj_mission missions[3]; /* up to the first without a name; `data` is filled in */
    scj_method *initialize_safelet, *before_mission;

    /* For the methods. */
    struct scj_handler *handler;
    struct scj_lock *lock;
    sem_t entered, proceed;
    int jobs;
    void *pointers[4];
    char diary[256];

    struct scj_sequencer sequencer;
    size_t given;
};

/* Returns what scj_run does. */
int fixture_run(struct fixture *fixture);

/*
 * Adds a word to the diary. CUnit is not thread-safe, so handlers write and the test compares.
 * Handlers that write at the same time are a mistake in the test, which ThreadSanitizer shows.
 */
void note(struct fixture *fixture, const char *word);
void note_truth(struct fixture *fixture, bool truth);

#endif
