/* The events around a finding and its bound, in the order in which they really happened. */
#ifndef REPORT_CONTEXT_H
#define REPORT_CONTEXT_H

#include "check/result.h"
#include "report/figures.h"

enum moment_kind {
    MOMENT_EVENT,
    MOMENT_DUE,
    MOMENT_OFFENDER /* the late, early or refused event */
};

struct moment {
    enum moment_kind kind;
    int64_t time;
    char *words; /* empty for the bound, and for a late event that is not known */
};

struct context {
    ARRAY(struct moment) moments;
    struct time_scale scale; /* it tells the bound and the offender from their neighbours */
};

/* What to call its bound: "due", or "allowed from here". */
const char *due_words(const struct finding *finding);

struct context context_of(const struct finding *finding);
void context_release(struct context *context);

#endif
