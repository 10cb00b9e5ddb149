/*
 * Lengths of time that need not be whole nanoseconds, such as the period of 60Hz.
 *
 * One is kept rounded up to 2^-32 ns, and stands for the simplest ratio that rounds to it. So
 * arithmetic is exact wherever a nanosecond is cut into fewer than 65,536 parts: three times 3kHz
 * is 1ms. Beyond that, each operand and each result is good to 2^-32 ns.
 */
#ifndef BASE_FINE_TIME_H
#define BASE_FINE_TIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct fine_time {
    int64_t whole;     /* nanoseconds, rounded down */
    uint32_t fraction; /* the rest, in 2^-32 ns */
};

/* Reads what duration_parse does, and in its manner also "60Hz", "29.97 Hz" and "256/48000s". */
const char *fine_time_parse(const char *text, size_t length, int64_t unit, struct fine_time *time);

/* Whether the word is Hz, with or without a prefix. */
bool is_rate_unit(const char *word, size_t length);

struct fine_time_text {
    char text[64];
};

/* What reads back as the same time: "10ms", "60Hz" or "7/3ms". */
struct fine_time_text fine_time_format(struct fine_time time);

/* The same as a rate, for a time above 0: "60Hz" or "3/7kHz". */
struct fine_time_text fine_time_format_rate(struct fine_time time);

static inline int fine_time_compare(struct fine_time a, struct fine_time b)
{
    if (a.whole != b.whole)
        return a.whole < b.whole ? -1 : 1;
    return (a.fraction > b.fraction) - (a.fraction < b.fraction);
}

enum fine_operation {
    FINE_ADD,
    FINE_SUBTRACT,
    FINE_MULTIPLY, /* one operand is whole, and is a plain number */
    FINE_DIVIDE,   /* by a plain number */
    FINE_QUOTIENT, /* how many whole times one time goes into another */
    FINE_MODULO
};

/* False for a division by zero, or if an operand or the result lies beyond TIME_FOREVER. */
bool fine_time_calculate(enum fine_operation operation, struct fine_time a, struct fine_time b,
                         struct fine_time *result);

#endif
