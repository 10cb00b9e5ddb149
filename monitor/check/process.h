/* One traced process, which is checked on its own by an engine of its own. */
#ifndef CHECK_PROCESS_H
#define CHECK_PROCESS_H

#include "check/activity.h"
#include "check/track.h"
#include "check/waits.h"

struct process {
    struct checker *checker;
    int64_t id;
    struct engine *engine;
    int64_t advanced;   /* the engine's time */
    int64_t last_alive; /* its last event of any kind, or when it was last seen to live */
    struct activity activity;
    waiters waiters;
    symbol release_channel;

    struct history history;
    size_t block_size;
    ARRAY(struct event_details) instant; /* of the history's last events, not yet stepped */
    ARRAY(struct account) accounts;      /* for the engine to fill, as it steps them */
    ARRAY(struct track *) tracks;        /* as the result's handlers; NULL until one appears */

    ARRAY(struct entry *) kept; /* in the ledger, by serial */
    ARRAY(struct entry *) held; /* see silence.h; owned */
};

/* The engine starts at `time`, and is told of the gaps since. */
struct process *process_create(struct checker *checker, int64_t id, enum engine_start start,
                               int64_t time);

/* Adds an event at `checker->now` that the spec speaks of. */
void process_add(struct process *process, const struct event *event);

/* Gives the engine the events of this instant. */
void process_step(struct process *process);

/* These need the events before `time` or `from` to have been stepped. */
void process_advance(struct process *process, int64_t time);
void process_lose(struct process *process, int64_t from, int64_t to);

/* Settles the process's findings, and destroys it. */
void process_close(struct process *process, int64_t time);

/* NULL unless `name` is a handler that has appeared in this process. */
static inline struct track *process_track(const struct process *process, symbol name)
{
    size_t place = meaning_of(process->checker, name).handler;
    return place && place <= process->tracks.count ? process->tracks.items[place - 1] : NULL;
}

/* For a handler at `place` in the result's, from 1, that has no track yet. */
static inline struct track *process_add_track(struct process *process, size_t place)
{
    struct checker *checker = process->checker;
    while (process->tracks.count < place)
        PUSH(process->tracks, NULL);
    return process->tracks.items[place - 1] = track_create(
               checker->result.handlers.items[place - 1], process->id, current_trace(checker));
}

#endif
