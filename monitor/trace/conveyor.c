/* Two tapes take turns: the reader records on one while the thread plays the other. */
#include "trace/conveyor.h"

#include "trace/tape.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    FULL_BYTES = 512 << 10,
    CACHE_LINE = 64
};

struct conveyor {
    /* The reader's. It comes first, so that the conveyor is the context of the tape's own sink. */
    struct tape recording;
    struct trace_sink recorder;
    struct symbols *symbols;
    size_t named; /* the symbols below it are known to the thread */
    bool drained;
    pthread_t thread;
    char apart[CACHE_LINE];

    /* The thread's from a post of `full` until its post of `played`. An empty tape ends it. */
    struct tape playing;
    struct tape_player player;
    bool stopped; /* by the sink */
    sem_t full, played;
};

static void *play(void *context)
{
    struct conveyor *conveyor = context;
    struct tape *tape = &conveyor->playing;
    while (!TEMP_FAILURE_RETRY(sem_wait(&conveyor->full)) && tape->length) {
        conveyor->stopped = conveyor->stopped ||
                            tape_play(&conveyor->player, tape->bytes, tape->length) == SIZE_MAX;
        sem_post(&conveyor->played);
    }
    return NULL;
}

/* Returns whether the sink wants more. */
static bool swap_tapes(struct conveyor *conveyor)
{
    TEMP_FAILURE_RETRY(sem_wait(&conveyor->played));
    bool wanted = !conveyor->stopped;
    struct tape spent = conveyor->playing;
    conveyor->playing = conveyor->recording;
    conveyor->recording = (struct tape){spent.bytes, 0, spent.capacity};
    sem_post(&conveyor->full);
    return wanted;
}

static bool pass_on_if_full(struct conveyor *conveyor)
{
    return conveyor->recording.length < FULL_BYTES || (!conveyor->drained && swap_tapes(conveyor));
}

static bool record_event(void *context, const struct event *event)
{
    struct conveyor *conveyor = context;
    for (size_t count = symbols_count(conveyor->symbols); conveyor->named < count;)
        tape_add_name(&conveyor->recording,
                      symbols_name(conveyor->symbols, (symbol)conveyor->named++));
    conveyor->recorder.event(context, event);
    return pass_on_if_full(conveyor);
}

/* A live session that is idle brings these alone, without end. */
static bool record_complete(void *context, int64_t time)
{
    struct conveyor *conveyor = context;
    conveyor->recorder.complete(context, time);
    return pass_on_if_full(conveyor);
}

/* Signals stay with the threads of the program that we are part of. */
static bool start_thread(struct conveyor *conveyor)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = !pthread_create(&conveyor->thread, NULL, play, conveyor);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

struct conveyor *conveyor_create(struct trace_request *request)
{
    struct conveyor *conveyor = xcalloc(1, sizeof *conveyor);
    conveyor->recorder = tape_sink(&conveyor->recording);
    conveyor->symbols = symbols_create();
    conveyor->named = symbols_count(request->symbols);
    for (symbol name = NO_SYMBOL + 1; name < conveyor->named; name++)
        symbols_intern(conveyor->symbols, symbols_name(request->symbols, name));
    conveyor->player = tape_player_for(request->sink, request->symbols);
    sem_init(&conveyor->full, 0, 0);
    sem_init(&conveyor->played, 0, 1);
    if (!start_thread(conveyor)) {
        conveyor->drained = true;
        conveyor_destroy(conveyor);
        return NULL;
    }
    request->symbols = conveyor->symbols;
    request->sink = conveyor->recorder;
    request->sink.event = record_event;
    request->sink.complete = record_complete;
    return conveyor;
}

void conveyor_drain(struct conveyor *conveyor)
{
    if (!conveyor || conveyor->drained)
        return;
    if (conveyor->recording.length)
        swap_tapes(conveyor);
    swap_tapes(conveyor);
    pthread_join(conveyor->thread, NULL);
    conveyor->drained = true;
}

void conveyor_destroy(struct conveyor *conveyor)
{
    if (!conveyor)
        return;
    conveyor_drain(conveyor);
    sem_destroy(&conveyor->full);
    sem_destroy(&conveyor->played);
    free(conveyor->player.names.items);
    free(conveyor->playing.bytes);
    free(conveyor->recording.bytes);
    symbols_destroy(conveyor->symbols);
    free(conveyor);
}
