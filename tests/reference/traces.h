/* Seeded random events and traces, and random changes to traces. */
#ifndef TESTS_REFERENCE_TRACES_H
#define TESTS_REFERENCE_TRACES_H

#include "reference/interpreter.h"

/* From 0 to `count` - 1. */
int below(uint64_t *seed, int count);

/* The channels are a, b, u and, with a value, c, d, e, w. Only u and w may be unobserved. */
bool channel_has_data(char channel);

/* None of these makes an event on a channel whose letter is in `untraced`. */
struct sample_event random_event(uint64_t *seed, int time, const char *untraced);
struct sample_trace random_trace(uint64_t *seed, const char *untraced);

/* Moves, drops, adds or alters an event, or moves the end. */
void mutate_trace(uint64_t *seed, struct sample_trace *trace, const char *untraced);

#endif
