/* Reads a trace into the histories of its handlers. */
#ifndef INFER_SURVEY_H
#define INFER_SURVEY_H

#include "base/diag.h"
#include "infer/history.h"

enum {
    /* They are held in memory, so reading stops after this many events of possible handlers. */
    SURVEY_MAX_EVENTS = 20000000
};

struct survey {
    struct symbols *symbols;
    struct arena arena;
    histories handlers; /* in order of appearance; those from paired events last */
    uint64_t events;
    int64_t first, last; /* the events' times */
    bool cut_short;
    ARRAY(const char *) notes; /* the reader's */
};

/* Release the survey whatever this returns. */
bool survey_read(struct survey *survey, const char *const *paths, size_t count, struct diag *diag);
void survey_release(struct survey *survey);

#endif
