/* Runs the checker for what it can say without a spec of the user's. */
#ifndef CLI_OVERVIEW_H
#define CLI_OVERVIEW_H

#include "check/checker.h"
#include "record/recording.h"

struct overview {
    struct model *model;
    struct checker *checker;
};

/* `loops` is a handler list, or empty. Close the overview whatever it returns. */
bool overview_open(struct overview *overview, enum purpose purpose, const char *loops,
                   struct diag *diag);
void overview_close(struct overview *overview);

/* These print notes to stderr, and nothing if the trace cannot be read. */

/* For a trace in which no loop was found: why that may be, and its threads. */
void explain_lack_of_loops(const char *const *paths, size_t count);

/* The same, unless the recording's first events show jobs or the program's own tracepoints. */
void explain_if_without_jobs(const char *folder);

/* The busy or real-time threads of a run that left no trace. */
void name_unrecorded_threads(const struct recording *recording);

#endif
