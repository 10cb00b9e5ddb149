/* Reads a command's arguments, and prints its help. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"

/* Parses `arguments`, which end with NULL, and runs the command. Returns the exit status. */
int command_invoke(const struct command *command, char **arguments);

void command_print_help(const struct command *command);

#endif
