/* Makes up a run of a model: a trace that conforms to it, the same for the same seed. */
#ifndef EXPLORE_SIMULATION_H
#define EXPLORE_SIMULATION_H

#include "explore/chance.h"
#include "explore/script.h"

struct simulation_options {
    uint64_t events;   /* not counting those that start and stop an SCJ program */
    uint64_t missions; /* among which they are shared out */
};

/* What held an event in its place. A bound that is absent is NULL. */
struct provenance {
    const struct channel *channel;
    const uint32_t *parties; /* the automata that took it */
    size_t party_count;
    const struct bound *limit, *wait;
    int64_t due, opens; /* of the limit and of the wait, whatever was chosen unseen */
};

struct simulation {
    struct script script;
    ARRAY(struct provenance) provenances; /* by event */
    const struct bound *unmet; /* a limit that no run was found to meet, where it ends early */
};

/* False if the model meets an expression that has no value. Release the result either way. */
bool simulation_run(struct simulation *simulation, const struct model *model,
                    struct simulation_options options, struct chance *chance, struct diag *diag);
void simulation_release(struct simulation *simulation);

#endif
