/* Runs the user's command for each finding, without ever making the monitor wait for it. */
#ifndef CLI_REACTIONS_H
#define CLI_REACTIONS_H

#include "check/result.h"

struct reactions;

/* Borrows `command`, a shell line. */
struct reactions *reactions_create(const char *command);

/* Gives the commands a moment to end, leaves running those that do not, and says what it left. */
void reactions_finish(struct reactions *reactions);

void reactions_add(struct reactions *reactions, const struct finding *finding);

/* Passes on what the commands have printed, and starts those whose turn has come. */
void reactions_poll(struct reactions *reactions);

#endif
