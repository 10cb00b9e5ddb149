/* Explores what an automaton can do unseen in a span of time: waits that run out, silent steps. */
#ifndef ENGINE_SEARCH_H
#define ENGINE_SEARCH_H

#include "engine/run.h"

struct search {
    struct engine *engine;
    const struct run *run;
    int64_t from, to;
    bool lossy;          /* any event may happen unseen */
    bool marks_restarts; /* see READING_RESTARTED */
    bool may_restart;
    uint16_t signal_flag; /* for readings that assume a broadcast */

    bool ignores_limits;
    bool keeps_clock; /* TIMER_CLOCK says how soon each reading is reached */
    size_t budget;    /* of readings beyond the first; 0 for the usual */

    reading_list seen; /* borrowed from the engine: end with search_release */
    size_t explored;
};

/* From where the run is; `lossy` is for a gap. */
struct search search_onwards(struct engine *engine, const struct run *run, int64_t to, bool lossy);

/* From copies of `start`. False if the budget ran out, which leaves `seen` incomplete. */
bool search_explore(struct search *search, struct reading *const *start, size_t count);

/* Moves into `out` the readings that can last until `to`. False if there is none that counts. */
bool search_keep_survivors(struct search *search, reading_list *out);

void search_release(struct search *search);

/* Explores, keeps and releases. False if no reading lasts, or if the budget ran out. */
bool search_survivors(struct search search, const reading_list *start, reading_list *out);

/* The last instant at which it can still be where it is, and the limits that end there. */
int64_t reading_last_instant(const struct location *location, const struct reading *reading,
                             uint32_t *limits);

/* Narrows it to the timings in which it is still there at `time`, which there must be. */
void reading_stay_until(const struct location *location, struct reading *reading, int64_t time);

#endif
