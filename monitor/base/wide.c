#include "base/wide.h"

struct wide wide_multiply(struct wide a, struct wide b)
{
    uint64_t a0 = a.low & UINT32_MAX, a1 = a.low >> 32, b0 = b.low & UINT32_MAX, b1 = b.low >> 32;
    uint64_t first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + (first & UINT32_MAX);
    return (struct wide){a1 * b1 + (first >> 32) + (second >> 32) + a.high * b.low + a.low * b.high,
                         a.low * b.low};
}

static struct wide doubled(struct wide a, uint64_t last_bit)
{
    return (struct wide){a.high << 1 | a.low >> 63, a.low << 1 | last_bit};
}

/* Neither operand is negative. */
static struct wide_division divide_sizes(struct wide dividend, struct wide divisor)
{
    if (!dividend.high && !divisor.high && divisor.low)
        return (struct wide_division){{0, dividend.low / divisor.low},
                                      {0, dividend.low % divisor.low}};
    struct wide_division result = {{0, 0}, {0, 0}};
    for (int bit = 0; bit < 128; bit++, dividend = doubled(dividend, 0)) {
        result.rest = doubled(result.rest, dividend.high >> 63);
        struct wide reduced = wide_subtract(result.rest, divisor);
        bool fits = !wide_is_negative(reduced);
        result.quotient = doubled(result.quotient, fits);
        if (fits)
            result.rest = reduced;
    }
    return result;
}

struct wide_division wide_divide(struct wide dividend, struct wide divisor)
{
    struct wide_division result = divide_sizes(wide_absolute(dividend), wide_absolute(divisor));
    if (wide_is_negative(dividend))
        result.rest = wide_negate(result.rest);
    if (wide_is_negative(dividend) == wide_is_negative(divisor))
        return result;
    result.quotient = wide_negate(result.quotient);
    if (wide_is_zero(result.rest))
        return result;
    return (struct wide_division){wide_subtract(result.quotient, wide_of(1)),
                                  wide_add(result.rest, divisor)};
}
