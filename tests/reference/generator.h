/* Seeded random processes, and random changes to traces. */
#ifndef TESTS_REFERENCE_GENERATOR_H
#define TESTS_REFERENCE_GENERATOR_H

#include "base/text.h"
#include "reference/interpreter.h"

/* From 0 to `count` - 1. */
int below(uint64_t *seed, int count);

/* The channels are a, b, u and, with a value, c, d, w. Only u and w may be unobserved. */
bool channel_has_data(char channel);

void generate_model(uint64_t *seed, struct text *out);

struct sample_event random_event(uint64_t *seed, int time, const char *unobserved);
struct sample_trace random_trace(uint64_t *seed, const char *unobserved);

/* Moves, drops, adds or alters an event, or moves the end. */
void mutate_trace(uint64_t *seed, struct sample_trace *trace, const char *unobserved);

#endif
