/* How far one clock may run from another: a share of each length, in parts per billion. */
#ifndef BASE_DRIFT_H
#define BASE_DRIFT_H

#include <stddef.h>
#include <stdint.h>

/*
 * Reads all of "50ppm", "0.5 PPM", "20ppb", "1%" or "0". Returns NULL, or the cause as a phrase
 * that can follow the quoted text.
 */
const char *drift_parse(const char *text, size_t length, uint32_t *drift);

struct drift_text {
    char text[16];
};

/* Exact, in ppm: "0.5ppm". */
struct drift_text drift_format(uint32_t drift);

#endif
