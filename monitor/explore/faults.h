/*
 * Plants one fault in a simulated trace, by moving, adding or changing an event.
 *
 * The simulation says which bound that breaks, and when. Since the model may have another way to
 * read the changed trace, a fault counts only if the checker's first finding is that very one.
 */
#ifndef EXPLORE_FAULTS_H
#define EXPLORE_FAULTS_H

#include "explore/simulation.h"

struct fault {
    size_t event; /* the index of the one that was moved, added or changed */
    struct judgement finding;
};

/* Whether the model has anything that a fault of this kind could break. */
bool fault_is_conceivable(const struct network *network, enum finding_kind kind);

/*
 * Changes the script, and cuts it short if the fault would lead to others. False if no place was
 * found. The provenances no longer fit afterwards.
 */
bool fault_plant(struct simulation *simulation, const struct model *model, enum finding_kind kind,
                 struct chance *chance, struct fault *fault);

#endif
