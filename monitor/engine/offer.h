/* Offers an event to readings, and collects what becomes of those that take it. */
#ifndef ENGINE_OFFER_H
#define ENGINE_OFFER_H

#include "engine/run.h"

/* How one reading takes the event. */
struct taking {
    int rank; /* the higher, the less it assumes; 0 if no reading has taken it */
    bool is_pinned;
    bool is_as_claimed; /* the reading had queued the very instant that the event claims */
    struct account account;
    struct service service;
    uint32_t waived; /* the reading's */
};

bool taking_blames_less(const struct taking *a, const struct taking *b);

struct offer {
    struct engine *engine;
    const struct run *run;
    const struct arrival *arrival;
    enum manner manner;
    bool trusts_claim; /* its bounds count from its claim, whatever instant a reading had queued */
    bool untimed;      /* a pinned event may come before its instant */

    reading_list taken; /* borrowed from the engine: end with offer_release */
    struct taking best; /* the one that blames least */
    uint32_t served;    /* waived limits that it brings to an end */
    uint32_t served_pins;
    /* Some reading had queued an earlier instant than the event claims; and some had not. */
    bool is_passed_over, is_borne_out;

    struct dissent *promoted; /* of a reserve that has taken over */
    struct episode early;     /* if it has a serial, the event was refused as too early */

    struct taking *taking; /* private */
};

struct offer offer_begin(struct engine *engine, const struct run *run,
                         const struct arrival *arrival);
void offer_release(struct offer *offer);

/* Forgets that any reading has taken the event. */
void offer_withdraw(struct offer *offer);

/* Leaves the reading as it is. Returns whether it takes the event. */
bool offer_to(struct offer *offer, const struct reading *reading);
bool offer_to_all(struct offer *offer, const reading_list *readings);

/* A claim that is on time, or on the grid, in one reading refutes those in which it is not. */
void offer_drop_off_grid(struct offer *offer);

/* Whether one reading bears the claim out, and so shows the queue of another to be out of step. */
bool offer_should_trust_claim(const struct offer *offer);

/* Whether the event is punctual in a reading that assumes no new grid. */
bool offer_keeps_grid(const struct offer *offer);

/* For when the reserves that took the event take over. */
void offer_adopt_best(struct offer *offer, const struct offer *reserves);

/* Whether even the best reading has something to report: a claim that skips, moves or is late. */
bool offer_finds_fault(const struct offer *offer);

/* Whether any of them would take the event. */
bool readings_take(struct engine *engine, const struct run *run, const reading_list *readings,
                   const struct arrival *arrival);

#endif
