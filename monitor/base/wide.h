/* Signed integers of 128 bits, which compilers for 32-bit machines lack. Results wrap around. */
#ifndef BASE_WIDE_H
#define BASE_WIDE_H

#include <stdbool.h>
#include <stdint.h>

/* Two's complement. */
struct wide {
    uint64_t high, low;
};

static inline struct wide wide_of(int64_t number)
{
    return (struct wide){number < 0 ? UINT64_MAX : 0, (uint64_t)number};
}

static inline bool wide_is_zero(struct wide a)
{
    return !a.high && !a.low;
}

static inline bool wide_is_negative(struct wide a)
{
    return a.high >> 63;
}

static inline bool wide_is_less(struct wide a, struct wide b)
{
    return a.high == b.high ? a.low < b.low : (int64_t)a.high < (int64_t)b.high;
}

static inline struct wide wide_add(struct wide a, struct wide b)
{
    return (struct wide){a.high + b.high + (a.low + b.low < a.low), a.low + b.low};
}

static inline struct wide wide_subtract(struct wide a, struct wide b)
{
    return (struct wide){a.high - b.high - (a.low < b.low), a.low - b.low};
}

static inline struct wide wide_negate(struct wide a)
{
    return wide_subtract(wide_of(0), a);
}

static inline struct wide wide_absolute(struct wide a)
{
    return wide_is_negative(a) ? wide_negate(a) : a;
}

struct wide wide_multiply(struct wide a, struct wide b);

struct wide_division {
    struct wide quotient; /* rounded down */
    struct wide rest;     /* 0, or of the divisor's sign */
};

/* The divisor is not 0. */
struct wide_division wide_divide(struct wide dividend, struct wide divisor);

#endif
