/*
 * Drafts a YAML spec from a trace. Kinds, periods and bindings are found here. All that depends on
 * which release a job served comes from the checker, which reads the trace again for each trial.
 *
 *   survey    sums up each handler's jobs        history       holds that sum
 *   pairs     finds handlers in others' events   beats         and in events without a partner
 *   grid      guesses a period                   fitting       measures it
 *   profile   tells a handler's kind             period        says how a person would write one
 *   nesting   tells loops from inner waits       listing       picks, names and orders the entries
 *   tuning    settles their other keys           trial         checks the trace with them
 *   bounds    chooses tight or wide ones         housekeeping  finds the loops that need none
 *   draft     adds the comments                  entry         writes a handler's keys
 *   sample    medians and spreads
 */
#ifndef INFER_INFER_H
#define INFER_INFER_H

#include "base/diag.h"
#include "base/text.h"

enum {
    INFER_DEFAULT_MARGIN = 50
};

/*
 * Adds to `draft` a spec whose bounds lie `margin` percent above the worst that `paths` show, or
 * wider if those show too little. It is an error if they show no handler.
 */
bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag);

/*
 * Adds to `spec` the loops that `paths` show, without bounds or comments, and nothing if they show
 * none. The paths are read several times, so none may be a pipe.
 */
bool infer_loops(const char *const *paths, size_t count, struct text *spec, struct diag *diag);

#endif
