/* A compiled model: timed automata that run side by side, and which of them each event concerns. */
#ifndef ENGINE_NETWORK_H
#define ENGINE_NETWORK_H

#include "base/diag.h"
#include "base/duration.h"
#include "base/value.h"

struct network;

void network_destroy(struct network *network);

#endif
