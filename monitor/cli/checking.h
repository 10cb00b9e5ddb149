/* What `check` and `run` have in common: reading traces, showing progress, and reporting. */
#ifndef CLI_CHECKING_H
#define CLI_CHECKING_H

#include "cli/command.h"
#include "record/recording.h"

struct checking {
    const struct model *model;
    struct checker_options options;
    const char *const *traces;
    size_t trace_count;
    const struct recording *recording; /* that made the trace just now, or NULL */
};

/* Writes the report as the invocation asks, and returns the exit status. */
int check_and_report(const struct invocation *invocation, struct checking checking);

#endif
