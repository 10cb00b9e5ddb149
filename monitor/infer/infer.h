/*
 * Drafts a YAML spec from a trace.
 *
 *   survey    keeps each handler's jobs        pairs   finds handlers in other people's events
 *   profile   works out one handler's timing   grid    fits a period and a phase to instants
 *   draft     writes the YAML                  beats   finds them in events without a partner
 */
#ifndef INFER_INFER_H
#define INFER_INFER_H

#include "base/diag.h"
#include "base/text.h"

/*
 * Adds to `draft` a spec whose bounds lie `margin` percent above the worst that `paths` show. It is
 * an error if they show no handler.
 */
bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag);

#endif
