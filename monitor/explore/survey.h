/* Questions about compiled automata that need no run. */
#ifndef EXPLORE_SURVEY_H
#define EXPLORE_SURVEY_H

#include "engine/network.h"

typedef ARRAY(const struct edge *) edge_list;
typedef ARRAY(struct value) value_list;

/* All its edges, the entries first. The caller frees the items. */
edge_list automaton_edges(const struct automaton *automaton);

/* Adds the constants of that kind which the automaton computes with, unless they are there. */
void automaton_add_constants(const struct automaton *automaton, enum value_kind kind,
                             value_list *constants);

/* Adds the value unless it is there. */
void values_include(value_list *list, struct value value);

/* Whether what the edge does depends on the field's value. */
bool edge_reads_field(const struct edge *edge, uint32_t field);

/* What the edge says that the field is, or NULL. */
const struct expr *edge_gives(const struct edge *edge, int field);

/*
 * The framework accepts events about any subject, such as the start of a handler that the model
 * does not describe. A trace may show them, but the model alone has no cause to make them up.
 * For an edge on one of the framework's channels.
 */
bool edge_awaits_a_stranger(const struct edge *edge);

bool channel_is(const struct network *network, const struct channel *channel, const char *name);

#endif
