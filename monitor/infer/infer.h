/*
 * Drafts a YAML spec from a trace. Kinds, periods and bindings are found here. All that depends on
 * which release a job served comes from the checker, which reads the trace again for each trial.
 *
 *   survey    keeps each handler's jobs        pairs    finds handlers in other people's events
 *   profile   tells its kind and period        beats    finds them in events without a partner
 *   tuning    settles its other keys           grid     measures a period
 *   trial     checks the trace with them       period   says how a person would write that
 *   draft     adds the comments                entry    writes a handler's keys
 *                                              sample   medians and spreads
 */
#ifndef INFER_INFER_H
#define INFER_INFER_H

#include "base/diag.h"
#include "base/text.h"

enum {
    INFER_DEFAULT_MARGIN = 50
};

/*
 * Adds to `draft` a spec whose bounds lie `margin` percent above the worst that `paths` show. It is
 * an error if they show no handler.
 */
bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag);

/*
 * Adds to `spec` the loops that `paths` show, without bounds or comments, and nothing if they show
 * none. The paths are read several times, so none may be a pipe.
 */
bool infer_loops(const char *const *paths, size_t count, struct text *spec, struct diag *diag);

#endif
