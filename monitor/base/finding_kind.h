/* The ways in which a trace can depart from a model, and their names in specs and reports. */
#ifndef BASE_FINDING_KIND_H
#define BASE_FINDING_KIND_H

#include <stdbool.h>

enum finding_kind {
    FINDING_DEADLINE,
    FINDING_START_BY,
    FINDING_PERIOD,
    FINDING_BUDGET,
    FINDING_EARLY,
    FINDING_ORDER,
    FINDING_VALUE,
    FINDING_MEMORY,
    FINDING_KIND_COUNT
};

const char *finding_kind_name(enum finding_kind kind);
bool finding_kind_parse(const char *name, enum finding_kind *kind);

#endif
