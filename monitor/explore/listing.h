/* Shows compiled automata: as a table, as a listing, and as a Graphviz graph. */
#ifndef EXPLORE_LISTING_H
#define EXPLORE_LISTING_H

#include "engine/network.h"

#include <stdio.h>

void network_print_table(FILE *out, const struct network *network);

/* Of the automata with that name, or of all for NO_SYMBOL. */
void network_print_listing(FILE *out, const struct network *network, symbol name);
void network_print_dot(FILE *out, const struct network *network, symbol name);

#endif
