/*
 * Settles each handler's keys by trials. Without bounds, the trace has only the findings that no
 * bound can excuse. A queue or an overrun policy is drafted if it leaves fewer of those. The bounds
 * then come from the checker's figures, and tight ones are widened for as long as they add
 * findings.
 *
 * Handlers are checked each on its own, so one trial serves them all, wherever each has got to.
 */
#ifndef INFER_TUNING_H
#define INFER_TUNING_H

#include "infer/listing.h"
#include "infer/trial.h"

struct tuning {
    entries *listed;
    const struct symbols *symbols;
    struct trace_paths trace;
    unsigned margin; /* in percent */
    bool without_bounds;
};

/* Sets the entries' keys, and leaves in `last` the trial of exactly those if they have bounds. */
bool tuning_run(const struct tuning *tuning, struct trial *last, struct diag *diag);

#endif
