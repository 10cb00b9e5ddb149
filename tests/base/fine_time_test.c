/* Rates, fractions and shares: how they are read and written, and arithmetic on them. */
#include "base/drift.h"
#include "base/duration.h"
#include "base/value.h"
#include "support/suite.h"

#include <stdio.h>
#include <string.h>

static struct fine_time time_of(const char *text)
{
    struct fine_time time = {-1, 0};
    CU_ASSERT_PTR_NULL(fine_time_parse(text, strlen(text), 0, &time));
    return time;
}

static bool is(struct fine_time time, int64_t whole, uint32_t fraction)
{
    return time.whole == whole && time.fraction == fraction;
}

static bool refused_for(const char *text, const char *cause)
{
    struct fine_time time;
    const char *error = fine_time_parse(text, strlen(text), 0, &time);
    return error && strstr(error, cause);
}

static void a_fraction_is_rounded_up(void)
{
    const char *sixtieths[] = {"60Hz",     "60 Hz",   "60hz",        "60HZ",   "0.06kHz",
                               "60000mHz", "1/60s",   "1/60 s",      "50/3ms", "1 / 60 s",
                               "0.5/30S",  "120/2Hz", "60\xC2\xA0Hz"};
    for (size_t i = 0; i < sizeof sixtieths / sizeof *sixtieths; i++)
        CU_ASSERT(is(time_of(sixtieths[i]), 16666666, 0xAAAAAAAB));
    CU_ASSERT(is(time_of("256/48000s"), 5333333, 0x55555556));
    CU_ASSERT(is(time_of("3/2ns"), 1, 0x80000000));
    CU_ASSERT(is(time_of("1MHz"), 1000, 0) && is(time_of("1mHz"), 1000000000000, 0));
    CU_ASSERT(is(time_of("1GHz"), 1, 0) && is(time_of("10ms"), 10000000, 0));
    struct fine_time time;
    CU_ASSERT(!fine_time_parse("1/4", 3, 1000, &time) && is(time, 250, 0));
}

static void doubtful_rates_name_the_cause(void)
{
    CU_ASSERT(refused_for("0Hz", "more than 0"));
    CU_ASSERT(refused_for("1/0s", "divides by zero"));
    CU_ASSERT(refused_for("-60Hz", "negative") && refused_for("1/-60s", "negative"));
    CU_ASSERT(refused_for("2GHz", "shorter than a nanosecond"));
    CU_ASSERT(refused_for("1/3ns", "shorter than a nanosecond"));
    CU_ASSERT(refused_for("0.0000000001Hz", "too long"));
    CU_ASSERT(refused_for("1/1000000000000000000000000000000000000000000s", "too many digits"));
    CU_ASSERT(refused_for("1mhz", "MHz or mHz"));
    CU_ASSERT(refused_for("29,97Hz", "comma"));
    CU_ASSERT(refused_for("1/60", "no unit") && refused_for("1/60min", "unknown unit"));
    CU_ASSERT(refused_for("1s/60", "unit last") && refused_for("1/2/3s", "unit last"));
}

static void what_is_printed_reads_back(void)
{
    CU_ASSERT_STRING_EQUAL(fine_time_format(time_of("1/60s")).text, "60Hz");
    CU_ASSERT_STRING_EQUAL(fine_time_format(time_of("256/48000s")).text, "16/3ms");
    CU_ASSERT_STRING_EQUAL(fine_time_format(time_of("100Hz")).text, "10ms");
    CU_ASSERT_STRING_EQUAL(fine_time_format_rate(time_of("256/48000s")).text, "3/16kHz");
    const int64_t wholes[] = {1, 999, 16666666, TIME_LIMIT};
    uint32_t fraction = 1;
    for (int i = 0; i < 2000; i++, fraction = i == 1 ? UINT32_MAX : fraction * 1664525 + 12345) {
        struct fine_time time = {wholes[i % 4], fraction};
        CU_ASSERT(is(time_of(fine_time_format(time).text), time.whole, fraction));
        CU_ASSERT(is(time_of(fine_time_format_rate(time).text), time.whole, fraction));
    }
}

static struct fine_time ratio(int64_t top, int64_t bottom)
{
    char text[64];
    snprintf(text, sizeof text, "%lld/%lldns", (long long)top, (long long)bottom);
    return time_of(text);
}

static bool gives(enum fine_operation operation, struct fine_time a, struct fine_time b,
                  struct fine_time expected)
{
    struct fine_time result;
    return fine_time_calculate(operation, a, b, &result) && !fine_time_compare(result, expected);
}

static void arithmetic_is_that_of_the_ratios(void)
{
    for (int64_t p = 2; p < 65536; p += 1 + p / 7) {
        int64_t q = 3 + p % 11, m = 1000003 * p + 1, n = 7 * q + 2;
        struct fine_time a = ratio(m, p), b = ratio(n, q), five = {5, 0};
        CU_ASSERT(gives(FINE_ADD, a, b, ratio(m * q + n * p, p * q)));
        CU_ASSERT(gives(FINE_SUBTRACT, a, b, ratio(m * q - n * p, p * q)));
        CU_ASSERT(gives(FINE_MULTIPLY, (struct fine_time){p, 0}, a, (struct fine_time){m, 0}));
        CU_ASSERT(gives(FINE_DIVIDE, a, five, ratio(m, 5 * p)));
        CU_ASSERT(gives(FINE_QUOTIENT, a, b, (struct fine_time){m * q / (n * p), 0}));
    }
    struct fine_time third = time_of("3kHz"), zero = {0, 0}, result;
    CU_ASSERT(gives(FINE_MODULO, time_of("1ms"), third, zero));
    CU_ASSERT(gives(FINE_SUBTRACT, zero, third, (struct fine_time){-333334, 0xAAAAAAAB}));
    CU_ASSERT(gives(FINE_DIVIDE, third, (struct fine_time){-1, 0},
                    (struct fine_time){-333334, 0xAAAAAAAB}));
    CU_ASSERT(!fine_time_calculate(FINE_DIVIDE, third, zero, &result));
    CU_ASSERT(
        !fine_time_calculate(FINE_MULTIPLY, third, (struct fine_time){TIME_LIMIT, 0}, &result));
}

static void a_fraction_is_no_count_of_items(void)
{
    struct value items[] = {value_of_time(time_of("3kHz")), value_of(VALUE_TIME, 333333),
                            value_of_time(time_of("1/3ms"))};
    struct value set = value_set(items, 3);
    CU_ASSERT(set.count == 2 && value_is_known(set));
    struct arena arena = {0};
    struct text text = {0};
    value_format(&text, value_copy(&arena, set), NULL);
    CU_ASSERT_STRING_EQUAL(text_borrow(&text), "{333.333us,3000Hz}");
    text_release(&text);
    arena_release(&arena);
}

static bool drift_is(const char *text, uint32_t expected)
{
    uint32_t drift = 1;
    return !drift_parse(text, strlen(text), &drift) && drift == expected;
}

static bool drift_refused_for(const char *text, const char *cause)
{
    uint32_t drift;
    const char *error = drift_parse(text, strlen(text), &drift);
    return error && strstr(error, cause);
}

static void a_drift_is_parts_per_billion(void)
{
    CU_ASSERT(drift_is("50ppm", 50000) && drift_is("50 PPM", 50000) && drift_is("0.5ppm", 500));
    CU_ASSERT(drift_is("1%", 10000000) && drift_is("20ppb", 20) && drift_is("0", 0));
    CU_ASSERT(drift_is("49.9999999 %", 499999999));
    CU_ASSERT_STRING_EQUAL(drift_format(500).text, "0.5ppm");
    CU_ASSERT_STRING_EQUAL(drift_format(10000000).text, "10000ppm");
    CU_ASSERT(drift_refused_for("50", "no unit") && drift_refused_for("0.5", "no unit"));
    CU_ASSERT(drift_refused_for("50us", "unknown unit") && drift_refused_for("-5ppm", "negative"));
    CU_ASSERT(drift_refused_for("50%", "less than 50%"));
    CU_ASSERT(drift_refused_for("99999999999999999999999ppm", "less than 50%"));
    CU_ASSERT(drift_refused_for("0.0001ppm", "finer") && drift_refused_for("0,5ppm", "comma"));
    CU_ASSERT(drift_refused_for("ppm", "not a share"));
}

int main(void)
{
    return RUN_SUITE("fine_time", TEST(a_fraction_is_rounded_up),
                     TEST(doubtful_rates_name_the_cause), TEST(what_is_printed_reads_back),
                     TEST(arithmetic_is_that_of_the_ratios), TEST(a_fraction_is_no_count_of_items),
                     TEST(a_drift_is_parts_per_billion));
}
