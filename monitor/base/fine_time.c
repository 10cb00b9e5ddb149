#include "base/fine_time.h"

#include "base/alloc.h"
#include "base/duration.h"
#include "base/printable.h"
#include "base/wide.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define PARTS (INT64_C(1) << 32)                          /* of a nanosecond */
#define MOST_TOP ((struct wide){UINT64_C(1) << 62, 0})    /* 2^126 */
#define MOST_BOTTOM ((struct wide){UINT64_C(1) << 30, 0}) /* leaves room for a rest in PARTS */

struct ratio {
    struct wide top, bottom;
};

/* Neither number exceeds PARTS. */
struct small_ratio {
    int64_t top, bottom;
};

static struct wide times(struct wide a, int64_t b)
{
    return wide_multiply(a, wide_of(b));
}

static bool is_in_range(struct wide nanoseconds)
{
    return !wide_is_less(nanoseconds, wide_of(-TIME_FOREVER)) &&
           !wide_is_less(wide_of(TIME_FOREVER), nanoseconds);
}

static bool round_up(struct ratio ratio, struct fine_time *time)
{
    struct wide_division division = wide_divide(ratio.top, ratio.bottom);
    int64_t parts = -(int64_t)wide_divide(times(division.rest, -PARTS), ratio.bottom).quotient.low;
    struct wide whole = wide_add(division.quotient, wide_of(parts / PARTS));
    *time = (struct fine_time){(int64_t)whole.low, (uint32_t)(parts % PARTS)};
    return is_in_range(whole);
}

/* The ratio with the least denominator between two others, by their continued fractions. */
static struct small_ratio simplest_between(struct small_ratio low, struct small_ratio high,
                                           bool includes_high)
{
    int64_t whole = low.top / low.bottom;
    int64_t first = whole + (includes_high || low.top % low.bottom);
    if (first * high.bottom < high.top + includes_high)
        return (struct small_ratio){first, 1};
    struct small_ratio rest = simplest_between(
        (struct small_ratio){high.bottom, high.top - whole * high.bottom},
        (struct small_ratio){low.bottom, low.top - whole * low.bottom}, !includes_high);
    return (struct small_ratio){whole * rest.top + rest.bottom, rest.top};
}

static struct ratio ratio_of(struct fine_time time)
{
    struct small_ratio rest = {0, 1};
    if (time.fraction)
        rest = simplest_between((struct small_ratio){time.fraction - 1, PARTS},
                                (struct small_ratio){time.fraction, PARTS}, true);
    return (struct ratio){wide_add(times(wide_of(time.whole), rest.bottom), wide_of(rest.top)),
                          wide_of(rest.bottom)};
}

static bool multiply(struct fine_time time, int64_t factor, struct fine_time *result)
{
    struct ratio exact = ratio_of(time);
    return is_in_range(times(wide_of(time.whole), factor)) &&
           round_up((struct ratio){times(exact.top, factor), exact.bottom}, result);
}

bool fine_time_calculate(enum fine_operation operation, struct fine_time a, struct fine_time b,
                         struct fine_time *result)
{
    if (!is_in_range(wide_of(a.whole)) || !is_in_range(wide_of(b.whole)))
        return false;
    if (operation == FINE_MULTIPLY)
        return b.fraction ? multiply(b, a.whole, result) : multiply(a, b.whole, result);
    struct ratio x = ratio_of(a), y = ratio_of(b);
    struct wide left = wide_multiply(x.top, y.bottom), right = wide_multiply(y.top, x.bottom);
    struct wide bottom = wide_multiply(x.bottom, y.bottom);
    if (operation == FINE_ADD)
        return round_up((struct ratio){wide_add(left, right), bottom}, result);
    if (operation == FINE_SUBTRACT)
        return round_up((struct ratio){wide_subtract(left, right), bottom}, result);
    if (wide_is_zero(right))
        return false;
    if (operation == FINE_DIVIDE)
        return round_up((struct ratio){left, right}, result);
    struct wide_division division = wide_divide(left, right);
    return round_up(operation == FINE_QUOTIENT ? (struct ratio){division.quotient, wide_of(1)}
                                               : (struct ratio){division.rest, bottom},
                    result);
}

struct scanner {
    const char *at, *end;
    bool overflows;
};

static struct wide product(struct scanner *scanner, struct wide a, struct wide b)
{
    scanner->overflows |= !wide_is_zero(b) && wide_is_less(wide_divide(MOST_TOP, b).quotient, a);
    return scanner->overflows ? wide_of(1) : wide_multiply(a, b);
}

static bool sees(const struct scanner *scanner, char c)
{
    return scanner->at < scanner->end && *scanner->at == c;
}

static void skip_spaces(struct scanner *scanner)
{
    for (;; scanner->at++) {
        if (scanner->end - scanner->at > 1 && is_no_break_space(scanner->at))
            scanner->at++;
        else if (!sees(scanner, ' ') && !sees(scanner, '\t'))
            return;
    }
}

/* Takes the spaces after it too. False if it has no digit. */
static bool scan_decimal(struct scanner *scanner, struct ratio *number)
{
    bool has_digit = false, has_point = false;
    *number = (struct ratio){wide_of(0), wide_of(1)};
    for (; scanner->at < scanner->end; scanner->at++) {
        char c = *scanner->at;
        if (c == '.' && !has_point) {
            has_point = true;
            continue;
        }
        if (c < '0' || c > '9')
            break;
        has_digit = true;
        number->top = wide_add(product(scanner, number->top, wide_of(10)), wide_of(c - '0'));
        number->bottom = product(scanner, number->bottom, wide_of(has_point ? 10 : 1));
    }
    skip_spaces(scanner);
    return has_digit;
}

static bool ends_in_hertz(const char *text, size_t length)
{
    return length >= 2 && !strncasecmp(text + length - 2, "hz", 2);
}

bool is_rate_unit(const char *word, size_t length)
{
    return ends_in_hertz(word, length) && (length == 2 || (length == 3 && strchr("mkKMgG", *word)));
}

/* Gives the period of one such unit. */
static const char *read_rate_unit(const char *word, size_t length, int64_t *period)
{
    if (!is_rate_unit(word, length))
        return "has an unknown unit: write Hz, kHz or MHz";
    if (*word == 'm' && word[1] != 'H')
        return "could be megahertz or millihertz: write MHz or mHz";
    *period = length == 2             ? SECOND
              : *word == 'm'          ? INT64_C(1000) * SECOND
              : *word == 'M'          ? 1000
              : (*word | 0x20) == 'k' ? 1000000
                                      : 1;
    return NULL;
}

static const char *read_time_unit(const char *word, size_t length, int64_t *unit)
{
    char one[8] = "1";
    if (!length)
        return *unit ? NULL : "has no unit: write ns, us, ms or s, as in 1/60s";
    bool fits = length < sizeof one - 1 && *word != '.';
    if (fits)
        memcpy(one + 1, word, length);
    return fits && !duration_parse(one, length + 1, 0, unit)
               ? NULL
               : "has an unknown unit: write ns, us, ms or s";
}

/* "N" or "N/M", up to the unit. */
static const char *scan_number(struct scanner *scanner, struct ratio *number)
{
    static const char malformed[] =
        "is not a rate or a fraction: write it like 60Hz or 256/48000s, with the unit last";
    struct ratio divisor = {wide_of(1), wide_of(1)};
    if (sees(scanner, '-'))
        return "is negative";
    if (!scan_decimal(scanner, number))
        return malformed;
    if (sees(scanner, '/')) {
        scanner->at++;
        skip_spaces(scanner);
        if (sees(scanner, '-'))
            return "is negative";
        if (!scan_decimal(scanner, &divisor))
            return malformed;
    }
    if (sees(scanner, ','))
        return "has a comma: write a decimal point, and no thousands separator";
    for (const char *rest = scanner->at; rest < scanner->end; rest++)
        if (*rest == '/')
            return malformed;
    *number = (struct ratio){product(scanner, number->top, divisor.bottom),
                             product(scanner, number->bottom, divisor.top)};
    return wide_is_zero(number->bottom) ? "divides by zero" : NULL;
}

const char *fine_time_parse(const char *text, size_t length, int64_t unit, struct fine_time *time)
{
    bool is_rate = ends_in_hertz(text, length);
    time->fraction = 0;
    if (!is_rate && !memchr(text, '/', length))
        return duration_parse(text, length, unit, &time->whole);

    struct scanner scanner = {text, text + length, false};
    struct ratio number;
    const char *cause = scan_number(&scanner, &number);
    if (!cause)
        cause = (is_rate ? read_rate_unit
                         : read_time_unit)(scanner.at, (size_t)(scanner.end - scanner.at), &unit);
    if (cause)
        return cause;
    if (is_rate && wide_is_zero(number.top))
        return "has no period: a rate must be more than 0";
    struct ratio exact = {product(&scanner, is_rate ? number.bottom : number.top, wide_of(unit)),
                          is_rate ? number.top : number.bottom};
    if (scanner.overflows || wide_is_less(MOST_BOTTOM, exact.bottom))
        return "has too many digits";
    if (!wide_is_zero(exact.top) && wide_is_less(exact.top, exact.bottom))
        return "is shorter than a nanosecond";
    return round_up(exact, time) && time->whole <= TIME_LIMIT
               ? NULL
               : "is too long: the limit is 73 years";
}

/* A fraction in the largest unit of time that cancels, or its inverse as a rate. */
static struct fine_time_text format_fraction(const char *sign, struct ratio exact, bool as_rate)
{
    static const char *const units[][2] = {
        {"ns", "GHz"}, {"us", "MHz"}, {"ms", "kHz"}, {"s", "Hz"}};
    size_t unit = 0;
    for (; unit + 1 < COUNT_OF(units); unit++) {
        struct wide_division thousands = wide_divide(exact.top, wide_of(1000));
        if (!wide_is_zero(thousands.rest))
            break;
        exact.top = thousands.quotient;
    }
    /* printf has no conversion for so wide a number, so it is given two halves. */
    struct wide_division halves = wide_divide(exact.top, wide_of((int64_t)SECOND * SECOND));
    char top[40], bottom[21];
    snprintf(top, sizeof top, "%.0" PRIu64 "%0*" PRIu64, halves.quotient.low,
             halves.quotient.low ? 18 : 1, halves.rest.low);
    snprintf(bottom, sizeof bottom, "%" PRIu64, exact.bottom.low);
    struct fine_time_text out;
    snprintf(out.text, sizeof out.text, "%s%.29s/%.29s%s", sign, as_rate ? bottom : top,
             as_rate ? top : bottom, units[unit][as_rate]);
    return out;
}

static struct fine_time_text format_ratio(struct ratio exact, bool as_rate)
{
    const char *sign = wide_is_negative(exact.top) ? "-" : "";
    exact.top = wide_absolute(exact.top);
    struct wide_division rate = wide_divide(times(exact.bottom, SECOND), exact.top);
    if (!wide_is_zero(rate.rest))
        return format_fraction(sign, exact, as_rate);
    struct fine_time_text out;
    snprintf(out.text, sizeof out.text, "%s%" PRIu64 "Hz", sign, rate.quotient.low);
    return out;
}

struct fine_time_text fine_time_format(struct fine_time time)
{
    if (time.fraction)
        return format_ratio(ratio_of(time), false);
    struct fine_time_text out;
    snprintf(out.text, sizeof out.text, "%s", duration_format(time.whole).text);
    return out;
}

struct fine_time_text fine_time_format_rate(struct fine_time time)
{
    return format_ratio(ratio_of(time), true);
}
