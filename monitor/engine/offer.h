/* Offers an event to readings, and collects what becomes of those that take it. */
#ifndef ENGINE_OFFER_H
#define ENGINE_OFFER_H

#include "engine/run.h"

struct offer {
    struct engine *engine;
    const struct run *run;
    const struct arrival *arrival;
    enum manner manner;
    bool untimed; /* a pinned event may come before its instant */

    reading_list taken; /* borrowed from the engine: end with offer_release */
    int64_t nominal;    /* the latest instant to which it was pinned, or TIME_NONE */
    uint32_t served;    /* waived limits that it brings to an end */
    uint32_t served_pins;
    bool on_grid;    /* some reading has it within the slack of a pin that has a cycle */
    int64_t skipped; /* whole cycles that went by since a waived pin */
    /* It claims an instant that the readings did not know, and is late for that. */
    const struct bound *missed;
    int64_t missed_due;

    struct offer_step *step; /* private */
};

struct offer offer_begin(struct engine *engine, const struct run *run,
                         const struct arrival *arrival);
void offer_release(struct offer *offer);

/* Leaves the reading as it is. Returns whether it takes the event. */
bool offer_to(struct offer *offer, const struct reading *reading);
bool offer_to_all(struct offer *offer, const reading_list *readings);

/* Whether any of them would take the event. */
bool readings_take(struct engine *engine, const struct run *run, const reading_list *readings,
                   const struct arrival *arrival);

#endif
