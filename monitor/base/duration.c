#include "base/duration.h"

#include "base/alloc.h"
#include "base/printable.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Nanoseconds in the unit that is spelt so, or 0. */
static int64_t unit_named(const char *name, size_t length)
{
    if (length == 0 || (name[length - 1] | 0x20) != 's')
        return 0;
    if (length == 1)
        return 1000000000;
    if (length == 2) {
        int letter = name[0] | 0x20;
        return letter == 'm' ? 1000000 : letter == 'u' ? 1000 : letter == 'n' ? 1 : 0;
    }
    bool micro = length == 3 && (!memcmp(name, "\xC2\xB5", 2) || !memcmp(name, "\xCE\xBC", 2));
    return micro ? 1000 : 0;
}

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && is_digit(*at))
        at++;
    return at;
}

static const char *scale(const char *digits, const char *point, const char *end, int64_t unit,
                         int64_t *nanoseconds)
{
    static const char too_long[] = "is too long: the limit is 73 years";
    int64_t total = 0;
    for (; digits < point; digits++) {
        if (total > TIME_LIMIT / 10)
            return too_long;
        total = total * 10 + (*digits - '0');
    }
    if (__builtin_mul_overflow(total, unit, &total) || total > TIME_LIMIT)
        return too_long;
    /* From the last digit back: if the whole fraction is exact, each of its tails is too. */
    uint64_t fraction = 0;
    for (const char *digit = end - 1; digit > point; digit--) {
        if ((uint64_t)unit > UINT64_MAX / 10)
            return too_long;
        fraction += (uint64_t)(*digit - '0') * (uint64_t)unit;
        if (fraction % 10)
            return "is finer than a nanosecond";
        fraction /= 10;
    }
    *nanoseconds = total + (int64_t)fraction;
    return *nanoseconds > TIME_LIMIT ? too_long : NULL;
}

const char *duration_parse(const char *text, size_t length, int64_t unit, int64_t *nanoseconds)
{
    const char *end = text + length;
    if (length && *text == '-')
        return "is negative";
    const char *point = skip_digits(text, end);
    const char *number_end = point < end && *point == '.' ? skip_digits(point + 1, end) : point;
    if (point == text && number_end <= point + 1)
        return "is not a duration: write a number and a unit, such as 10ms";
    if (number_end < end && *number_end == ',')
        return "has a comma: write a decimal point, and no thousands separator";

    const char *name = number_end;
    while (name < end && (*name == ' ' || *name == '\t'))
        name++;
    if (end - name > 1 && is_no_break_space(name))
        name += 2;
    if (name < end) {
        unit = unit_named(name, (size_t)(end - name));
        if (!unit)
            return "has an unknown unit: write ns, us, ms or s";
    }
    if (unit)
        return scale(text, point, number_end, unit, nanoseconds);
    if (scale(text, point, number_end, 1, nanoseconds) || *nanoseconds)
        return "has no unit: write ns, us, ms or s";
    return NULL;
}

struct duration_text duration_format(int64_t nanoseconds)
{
    static const struct {
        const char *name;
        uint64_t size;
        int digits;
    } units[] = {{"s", 1000000000, 9}, {"ms", 1000000, 6}, {"us", 1000, 3}, {"ns", 1, 0}};
    struct duration_text out = {"forever"};
    if (nanoseconds >= TIME_FOREVER)
        return out;
    uint64_t size = nanoseconds < 0 ? -(uint64_t)nanoseconds : (uint64_t)nanoseconds;
    size_t u = 0;
    while (u + 1 < COUNT_OF(units) && size < units[u].size)
        u++;
    int length =
        snprintf(out.text, sizeof out.text, "%s%" PRIu64 ".%0*" PRIu64, nanoseconds < 0 ? "-" : "",
                 size / units[u].size, units[u].digits, size % units[u].size);
    while (out.text[length - 1] == '0')
        length--;
    if (out.text[length - 1] == '.')
        length--;
    memcpy(out.text + length, units[u].name, strlen(units[u].name) + 1);
    return out;
}
