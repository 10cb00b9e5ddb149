/* Writes a draft: the entries, with comments on what `check` makes of the trace with them. */
#ifndef INFER_DRAFT_H
#define INFER_DRAFT_H

#include "check/result.h"
#include "infer/listing.h"

/* `result` is that of the trial with the entries' final keys. */
void draft_write(struct text *text, const struct survey *survey, const struct listing *listing,
                 unsigned margin, const struct result *result);

#endif
