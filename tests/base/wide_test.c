/* Arithmetic on 128 bits. */
#include "base/wide.h"
#include "support/suite.h"

static bool same(struct wide a, struct wide b)
{
    return a.high == b.high && a.low == b.low;
}

static void products_carry_into_the_high_half(void)
{
    const struct wide most = {0, UINT64_MAX};
    CU_ASSERT(same(wide_multiply(most, most), (struct wide){UINT64_MAX - 1, 1}));
    CU_ASSERT(same(wide_multiply(most, wide_of(-1)), (struct wide){UINT64_MAX, 1}));
    CU_ASSERT(same(wide_multiply(wide_of(INT64_MIN), wide_of(-6)), (struct wide){3, 0}));
    CU_ASSERT(same(wide_add(most, wide_of(1)), (struct wide){1, 0}));
    CU_ASSERT(wide_is_less(wide_of(-1), wide_of(0)) && wide_is_less(most, (struct wide){1, 0}));
}

static void division_rounds_down(void)
{
    const struct wide sizes[] = {{0, 1}, {0, 7}, {0, UINT64_MAX}, {1, 0}, {12345, 6789}};
    for (unsigned i = 0; i < 5 * 4 * 2; i++) {
        struct wide divisor = i & 1 ? wide_negate(sizes[i / 8]) : sizes[i / 8];
        struct wide quotient = wide_of(i & 2 ? -987654321012 : 987654321012);
        struct wide rest = i & 4 ? wide_subtract(divisor, wide_of(i & 1 ? -1 : 1)) : wide_of(0);
        struct wide_division division =
            wide_divide(wide_add(wide_multiply(quotient, divisor), rest), divisor);
        CU_ASSERT(same(division.quotient, quotient) && same(division.rest, rest));
    }
}

int main(void)
{
    return RUN_SUITE("wide", TEST(products_carry_into_the_high_half), TEST(division_rounds_down));
}
