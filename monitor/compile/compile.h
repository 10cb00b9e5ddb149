/* Compiles a spec's meaning, whose names and types have been checked, to timed automata. */
#ifndef COMPILE_COMPILE_H
#define COMPILE_COMPILE_H

#include "engine/network.h"
#include "spec/spec.h"

/*
 * NULL on error, or for a model that cannot be monitored exactly. The network borrows `symbols`
 * and the spec's file names. Free it with network_destroy.
 */
struct network *network_compile(const struct spec *spec, struct symbols *symbols,
                                struct diag *diag);

/*
 * The ideal model, which has no latency. In a plain process, an event that some component performs
 * happens only when one does.
 */
struct network *network_compile_ideal(const struct spec *spec, struct symbols *symbols,
                                      struct diag *diag);

#endif
