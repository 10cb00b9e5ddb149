/* Ways for a job to take time. */
#ifndef COMMON_LOAD_H
#define COMMON_LOAD_H

#include <stdint.h>

/* Computes for this many nanoseconds of the thread's own CPU time. */
void load_compute(int64_t duration);

/* Blocks, as on a slow device, for at least this many nanoseconds. */
void load_block(int64_t duration);

/* Steps a pseudo-random sequence, and returns its next 16 bits. */
uint32_t load_random(uint32_t *state);

#endif
