/* Seeded random processes. */
#ifndef TESTS_REFERENCE_GENERATOR_H
#define TESTS_REFERENCE_GENERATOR_H

#include "base/text.h"
#include "reference/interpreter.h"

struct sample_model {
    struct text text;
    int latency;
    const char *unobserved, *untraced; /* as in struct interpreter */
    bool may_have[FEATURE_COUNT];
    /* A plain variable may hold a `now` that a wait or a silent step leaves open. The monitor is
     * then allowed to miss a fault. */
    bool has_open_times;
};

/* The caller releases its text. */
struct sample_model generate_model(uint64_t *seed);

#endif
