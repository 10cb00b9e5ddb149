/* scjmon run --live: checks a command while it runs. */
#ifndef CLI_RUN_LIVE_H
#define CLI_RUN_LIVE_H

#include "cli/watching.h"

/* clang-format off */
#define LIVE_OPTIONS \
    {"live", 0, NULL, "tell of findings as they happen, and keep the recording"}, \
    {"live-timer", 0, "TIME", "how often --live fetches the events (10ms)"}, \
    WATCHING_OPTIONS
/* clang-format on */

/* Sets the session's live timer, if --live is given. */
bool live_options_read(const struct invocation *invocation, struct session_options *session,
                       struct diag *diag);

/* Returns the exit status. */
int run_live(const struct invocation *invocation, const struct model *model,
             const struct recording_options *options);

#endif
