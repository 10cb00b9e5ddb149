/* Times and durations: 64-bit nanoseconds, and how people write them. */
#ifndef BASE_DURATION_H
#define BASE_DURATION_H

#include <stddef.h>
#include <stdint.h>

#define MILLISECOND INT64_C(1000000)
#define SECOND (1000 * MILLISECOND)

/* Inputs stay within TIME_LIMIT (73 years) either way, so that their sums cannot overflow. */
#define TIME_LIMIT ((INT64_C(1) << 61) - 1)
#define TIME_FOREVER ((INT64_C(1) << 62) - 1)
#define TIME_NONE INT64_MIN

/*
 * Reads all of "10ms", "0.5 s", "10MS" or "0". A bare number counts `unit`s, and is an error when
 * `unit` is 0. Returns NULL, or the cause as a phrase that can follow the quoted text.
 */
const char *duration_parse(const char *text, size_t length, int64_t unit, int64_t *nanoseconds);

struct duration_text {
    char text[32];
};

/* Exact, in the largest unit that leaves a whole part: "4.000001ms". */
struct duration_text duration_format(int64_t nanoseconds);

static inline int64_t time_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t time_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Saturates at TIME_FOREVER either way. Both operands must lie in that range. */
static inline int64_t time_add(int64_t a, int64_t b)
{
    if (a >= TIME_FOREVER || b >= TIME_FOREVER)
        return TIME_FOREVER;
    int64_t sum = a + b;
    return sum > TIME_FOREVER ? TIME_FOREVER : sum < -TIME_FOREVER ? -TIME_FOREVER : sum;
}

#endif
