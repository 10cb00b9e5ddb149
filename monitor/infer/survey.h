/* Reads a trace into the histories of its handlers. */
#ifndef INFER_SURVEY_H
#define INFER_SURVEY_H

#include "base/diag.h"
#include "infer/history.h"
#include "trace/aliases.h"

struct survey {
    struct symbols *symbols;
    histories handlers; /* in order of appearance; those from paired events last */
    struct aliases aliases;
    uint64_t events;
    int64_t first, last; /* the events' times */
};

/* Release the survey whatever this returns. */
bool survey_read(struct survey *survey, const char *const *paths, size_t count, struct diag *diag);
void survey_release(struct survey *survey);

#endif
