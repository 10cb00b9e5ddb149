/* What a recording says of its command and of the machine. */
#ifndef RECORD_RUN_FACTS_H
#define RECORD_RUN_FACTS_H

#include "base/arena.h"
#include "trace/fact.h"

/* Their texts belong to the arena. */

/* All that can be known before it runs. A very long command is cut short. */
struct fact command_fact(char *const *command, struct arena *arena);

struct fact kernel_fact(struct arena *arena);

#endif
