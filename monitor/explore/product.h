/*
 * A network's automata as one, built only as far as a search goes. Its variables and timers are
 * theirs side by side, and its edges join theirs as the network's routes say.
 */
#ifndef EXPLORE_PRODUCT_H
#define EXPLORE_PRODUCT_H

#include "engine/network.h"

enum edge_role {
    EDGE_IS_VISIBLE,
    EDGE_IS_URGENT,  /* internal, and time does not pass while it is on offer */
    EDGE_IS_LAZY,    /* internal, at any time that its bounds allow */
    EDGE_IS_OUTSIDE, /* a release that no part of the model makes: once nothing is urgent */
    EDGE_IS_ABSENT
};

struct casting {
    void *context;
    enum edge_role (*role_of)(void *context, const struct edge *edge);
};

struct junction {
    struct location location;
    const enum edge_role *roles; /* by edge */
};

struct product;

/* Borrows the network. NULL if its automata have too many timers together. */
struct product *product_create(const struct network *network, struct casting casting,
                               struct diag *diag);
void product_destroy(struct product *product);

/* Its entries and sizes. It lists no locations. */
const struct automaton *product_outline(const struct product *product);

/* Valid as long as the product. */
const struct junction *product_junction(struct product *product, uint32_t location);

#endif
