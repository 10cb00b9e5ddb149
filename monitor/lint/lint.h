/* What can be told of a spec before any run. */
#ifndef LINT_LINT_H
#define LINT_LINT_H

#include "spec/spec.h"

struct lint_message {
    struct place place;
    bool warning; /* otherwise a note */
    const char *text;
};

struct lint_report {
    struct arena arena;
    ARRAY(struct lint_message) messages; /* in the order of their places, which borrow the spec */
    size_t warnings;
};

/* With `may_overlap`, a chain of releases that can outlast its cycle is only a note. */
struct lint_report *lint_report_create(const struct spec *spec, bool may_overlap);
void lint_report_destroy(struct lint_report *report);

#endif
