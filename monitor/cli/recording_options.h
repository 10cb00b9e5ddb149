/* What `record`, `run` and `stats` have in common. */
#ifndef CLI_RECORDING_OPTIONS_H
#define CLI_RECORDING_OPTIONS_H

#include "cli/command.h"
#include "record/recording.h"

/* clang-format off */
#define RECORDING_OPTIONS \
    {"auto", 0, NULL, "trace the loops of an unmodified program"}, \
    {"follow", 0, NULL, "record until the command's descendants have ended too, such as a daemon"}, \
    {"event", 0, "NAME", "also record this LTTng-UST event; may hold *, may be repeated"}, \
    {"context", 0, "NAME", "also record this context, such as procname; may be repeated"}, \
    {"buffer", 0, "SIZE", "the buffer for each CPU, such as 512K or 64M (16M)"}
/* clang-format on */

/* Reads those and --output. Release the options whatever it returns. */
bool recording_options_read(const struct invocation *invocation, struct recording_options *options,
                            struct diag *diag);
void recording_options_release(struct recording_options *options);

/* For a command that left no trace: says why, with how it ended, and returns the exit status. */
int fail_for_want_of_trace(const struct recording *recording,
                           const struct recording_options *options);

/* Records the command until it ends. NULL on an error, which has been printed; no trace is one. */
struct recording *record_to_the_end(const struct recording_options *options);

void say_where_recorded(const char *folder);

#endif
