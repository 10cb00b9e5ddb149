/* Durations, symbols, values and suggestions. */
#include "base/duration.h"
#include "base/suggest.h"
#include "base/value.h"
#include "support/suite.h"

#include <stdio.h>
#include <string.h>

static bool reads_as(const char *text, int64_t unit, int64_t expected)
{
    int64_t nanoseconds = -1;
    return !duration_parse(text, strlen(text), unit, &nanoseconds) && nanoseconds == expected;
}

static bool refused_for(const char *text, const char *cause)
{
    int64_t nanoseconds = 0;
    const char *error = duration_parse(text, strlen(text), 0, &nanoseconds);
    return error && strstr(error, cause);
}

static void durations_are_exact(void)
{
    CU_ASSERT(reads_as("4.000001ms", 0, 4000001));
    CU_ASSERT(reads_as("10 MS", 0, 10000000));
    CU_ASSERT(reads_as("3\xC2\xB5s", 0, 3000) && reads_as("3\xCE\xBCs", 0, 3000));
    CU_ASSERT(reads_as("0", 0, 0));
    CU_ASSERT(reads_as("2.5", 2000, 5000));
    CU_ASSERT_STRING_EQUAL(duration_format(4000001).text, "4.000001ms");
    CU_ASSERT_STRING_EQUAL(duration_format(-10000000000).text, "-10s");
    CU_ASSERT_STRING_EQUAL(duration_format(0).text, "0ns");
}

static void doubtful_durations_name_the_cause(void)
{
    CU_ASSERT(refused_for("10", "no unit"));
    CU_ASSERT(refused_for("1,5ms", "comma"));
    CU_ASSERT(refused_for("0.5ns", "finer"));
    CU_ASSERT(refused_for("3min", "unknown unit"));
    CU_ASSERT(refused_for("99999999999999999999s", "too long"));
    CU_ASSERT(refused_for("ms", "not a duration"));
}

static void symbols_survive_growth(void)
{
    struct symbols *symbols = symbols_create();
    char name[32];
    for (int pass = 0; pass < 2; pass++)
        for (symbol i = 1; i <= 2000; i++) {
            snprintf(name, sizeof name, "handler %u", i);
            CU_ASSERT_EQUAL(symbols_intern(symbols, name), i);
        }
    CU_ASSERT_STRING_EQUAL(symbols_name(symbols, 77), "handler 77");
    CU_ASSERT_EQUAL(symbols_find(symbols, "other", 5), NO_SYMBOL);
    symbols_destroy(symbols);
}

static void values_print_as_in_a_trace(void)
{
    struct symbols *symbols = symbols_create();
    struct value numbers[] = {value_of(VALUE_INT, 2), value_of(VALUE_INT, 1),
                              value_of(VALUE_INT, 2)};
    struct value items[] = {value_set(numbers, 3), UNKNOWN_VALUE,
                            value_of(VALUE_ID, symbols_intern(symbols, "true"))};
    struct text text = {0};
    value_format(&text, value_sequence(items, 3), symbols);
    CU_ASSERT_STRING_EQUAL(text_borrow(&text), "<{1,2},_,\"true\">");
    text_release(&text);
    symbols_destroy(symbols);
}

static void the_nearest_name_is_suggested(void)
{
    struct suggestion suggestion = {.wrong = "peroid"};
    suggestion_consider(&suggestion, "deadline");
    CU_ASSERT_PTR_NULL(suggestion.nearest);
    suggestion_consider(&suggestion, "period");
    CU_ASSERT(suggestion.nearest && !strcmp(suggestion.nearest, "period"));
}

int main(void)
{
    return RUN_SUITE("base", TEST(durations_are_exact), TEST(doubtful_durations_name_the_cause),
                     TEST(symbols_survive_growth), TEST(values_print_as_in_a_trace),
                     TEST(the_nearest_name_is_suggested));
}
