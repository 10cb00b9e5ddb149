/* How much a trace may hold. */
#ifndef TRACE_LIMITS_H
#define TRACE_LIMITS_H

#include "base/diag.h"
#include "base/symbols.h"

enum {
    /* Of an event in a recording, what lies beyond these two is left out. */
    MAX_FIELDS = 96,
    MAX_FIELD_BYTES = 4000,

    MAX_LINE_BYTES = 2 << 20,
    MAX_VALUE_DEPTH = 32,
    MAX_NAMES = 1000000
};

/* Names are kept for good, so a trace that makes them up as it goes would fill the memory. */
static inline bool names_are_within_limit(const struct symbols *symbols, struct place place,
                                          struct diag *diag)
{
    return symbols_count(symbols) <= MAX_NAMES ||
           diag_fail(diag, place, "the trace has more than %d different names", MAX_NAMES);
}

#endif
