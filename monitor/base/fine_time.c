#include "base/fine_time.h"

#include "base/alloc.h"
#include "base/duration.h"
#include "base/printable.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

__extension__ typedef __int128 wide;

#define PARTS ((wide)1 << 32) /* of a nanosecond */
#define MOST_TOP ((wide)1 << 126)
#define MOST_BOTTOM ((wide)1 << 94) /* leaves room to count a remainder in PARTS */

enum {
    SECOND = 1000000000
};

struct ratio {
    wide top, bottom;
};

static wide floor_divide(wide top, wide bottom)
{
    wide rest = top % bottom;
    return top / bottom - (rest && (rest < 0) != (bottom < 0));
}

static bool is_in_range(wide nanoseconds)
{
    return nanoseconds >= -TIME_FOREVER && nanoseconds <= TIME_FOREVER;
}

static bool round_up(struct ratio ratio, struct fine_time *time)
{
    wide whole = floor_divide(ratio.top, ratio.bottom);
    wide parts = -floor_divide((whole * ratio.bottom - ratio.top) * PARTS, ratio.bottom);
    whole += parts / PARTS;
    *time = (struct fine_time){(int64_t)whole, (uint32_t)(parts % PARTS)};
    return is_in_range(whole);
}

/* The ratio with the least denominator between two others, by their continued fractions. */
static struct ratio simplest_between(struct ratio low, struct ratio high, bool includes_high)
{
    wide whole = low.top / low.bottom;
    wide first = whole + (includes_high || low.top % low.bottom);
    if (first * high.bottom < high.top + includes_high)
        return (struct ratio){first, 1};
    struct ratio rest =
        simplest_between((struct ratio){high.bottom, high.top - whole * high.bottom},
                         (struct ratio){low.bottom, low.top - whole * low.bottom}, !includes_high);
    return (struct ratio){whole * rest.top + rest.bottom, rest.top};
}

static struct ratio ratio_of(struct fine_time time)
{
    struct ratio rest = {0, 1};
    if (time.fraction)
        rest = simplest_between((struct ratio){time.fraction - 1, PARTS},
                                (struct ratio){time.fraction, PARTS}, true);
    return (struct ratio){time.whole * rest.bottom + rest.top, rest.bottom};
}

static bool multiply(struct fine_time time, int64_t factor, struct fine_time *result)
{
    wide whole = (wide)time.whole * factor;
    struct ratio rest = ratio_of((struct fine_time){0, time.fraction});
    return is_in_range(whole) &&
           round_up((struct ratio){whole * rest.bottom + rest.top * factor, rest.bottom}, result);
}

bool fine_time_calculate(enum fine_operation operation, struct fine_time a, struct fine_time b,
                         struct fine_time *result)
{
    if (!is_in_range(a.whole) || !is_in_range(b.whole))
        return false;
    if (operation == FINE_MULTIPLY)
        return b.fraction ? multiply(b, a.whole, result) : multiply(a, b.whole, result);
    struct ratio x = ratio_of(a), y = ratio_of(b);
    wide left = x.top * y.bottom, right = y.top * x.bottom, bottom = x.bottom * y.bottom;
    if (operation == FINE_ADD || operation == FINE_SUBTRACT)
        return round_up((struct ratio){operation == FINE_ADD ? left + right : left - right, bottom},
                        result);
    if (!right)
        return false;
    if (operation == FINE_DIVIDE)
        return round_up((struct ratio){left, right}, result);
    wide quotient = floor_divide(left, right);
    return round_up(operation == FINE_QUOTIENT ? (struct ratio){quotient, 1}
                                               : (struct ratio){left - quotient * right, bottom},
                    result);
}

struct scanner {
    const char *at, *end;
    bool overflows;
};

static wide product(struct scanner *scanner, wide a, wide b)
{
    scanner->overflows |= b && a > MOST_TOP / b;
    return scanner->overflows ? 1 : a * b;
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
    for (*number = (struct ratio){0, 1}; scanner->at < scanner->end; scanner->at++) {
        char c = *scanner->at;
        if (c == '.' && !has_point) {
            has_point = true;
            continue;
        }
        if (c < '0' || c > '9')
            break;
        has_digit = true;
        number->top = product(scanner, number->top, 10) + (c - '0');
        number->bottom = product(scanner, number->bottom, has_point ? 10 : 1);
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
    struct ratio divisor = {1, 1};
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
    return number->bottom ? NULL : "divides by zero";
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
    if (is_rate && !number.top)
        return "has no period: a rate must be more than 0";
    struct ratio exact = {product(&scanner, is_rate ? number.bottom : number.top, unit),
                          is_rate ? number.top : number.bottom};
    if (scanner.overflows || exact.bottom > MOST_BOTTOM)
        return "has too many digits";
    if (exact.top && exact.top < exact.bottom)
        return "is shorter than a nanosecond";
    return round_up(exact, time) && time->whole <= TIME_LIMIT
               ? NULL
               : "is too long: the limit is 73 years";
}

/* A fraction in the largest unit that cancels. */
static void format_fraction(char *out, size_t size, const char *sign, struct ratio exact)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    size_t unit = 0;
    for (; unit + 1 < COUNT_OF(units) && exact.top % 1000 == 0; unit++)
        exact.top /= 1000;
    /* printf has no conversion for so wide a number, so it is given two halves. */
    const wide half = (wide)SECOND * SECOND;
    uint64_t high = (uint64_t)(exact.top / half);
    snprintf(out, size, "%s%.0" PRIu64 "%0*" PRIu64 "/%" PRIu64 "%s", sign, high, high ? 18 : 1,
             (uint64_t)(exact.top % half), (uint64_t)exact.bottom, units[unit]);
}

struct fine_time_text fine_time_format(struct fine_time time)
{
    struct fine_time_text out;
    if (!time.fraction) {
        snprintf(out.text, sizeof out.text, "%s", duration_format(time.whole).text);
        return out;
    }
    struct ratio exact = ratio_of(time);
    const char *sign = exact.top < 0 ? "-" : "";
    exact.top = exact.top < 0 ? -exact.top : exact.top;
    if (exact.bottom * SECOND % exact.top == 0)
        snprintf(out.text, sizeof out.text, "%s%" PRIu64 "Hz", sign,
                 (uint64_t)(exact.bottom * SECOND / exact.top));
    else
        format_fraction(out.text, sizeof out.text, sign, exact);
    return out;
}
