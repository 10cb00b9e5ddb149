/* Two models as a refinement compares them: what each edge counts as, given both. */
#ifndef EXPLORE_IDEAL_H
#define EXPLORE_IDEAL_H

#include "check/model.h"
#include "explore/product.h"

struct ideal {
    struct model monitored; /* as `check` has it, but with the shared symbols */
    struct network *network;
    struct product *product;
    bool *instants; /* by variable of the product: see instants.h */

    const struct ideal *rival;
    unsigned *usage;         /* by the name of a channel; under NO_SYMBOL, of them all */
    bool lacks_a_supervisor; /* no mission stops its handlers */
};

struct ideal_pair {
    struct symbols *symbols;
    struct ideal abstract, concrete;
    ARRAY(symbol) visible; /* the channels that are compared */
};

/* NULL on error. */
struct ideal_pair *ideal_pair_load(const char *abstract, const char *concrete,
                                   const char *framework, struct diag *diag);
void ideal_pair_destroy(struct ideal_pair *pair);

/* Observed or not. NULL if the model does not declare it. */
const struct channel *ideal_channel(const struct ideal *ideal, symbol name);

/*
 * Makes true the framework's flags that the edge leaves open: a release holds its lock, and a
 * cleanup that does not say otherwise wants another mission.
 */
void ideal_set_flags(const struct ideal *ideal, const struct edge *edge, struct value *fields);

#endif
