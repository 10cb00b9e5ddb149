#include "base/drift.h"

#include "base/alloc.h"
#include "base/duration.h"
#include "base/printable.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    HALF = 500000000 /* from here on, two short periods could pass for one long one */
};

/* Parts per billion in the unit that is spelt so, or 0. */
static int64_t unit_named(const char *name, size_t length)
{
    static const struct {
        const char *name;
        int64_t size;
    } units[] = {{"ppb", 1}, {"ppm", 1000}, {"%", 10000000}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (length == strlen(units[i].name) && !strncasecmp(name, units[i].name, length))
            return units[i].size;
    return 0;
}

const char *drift_parse(const char *text, size_t length, uint32_t *drift)
{
    if (length && *text == '-')
        return "is negative: a drift counts both ways, so leave the sign out";
    size_t number = 0, points = 0;
    for (; number < length && text[number] && strchr("0123456789.", text[number]); number++)
        points += text[number] == '.';
    if (number == points || points > 1)
        return "is not a share: write a number and a unit, such as 50ppm";
    const char *name = text + number, *end = text + length;
    if (name < end && *name == ',')
        return "has a comma: write a decimal point, and no thousands separator";
    while (name < end && (*name == ' ' || *name == '\t'))
        name++;
    if (end - name > 1 && is_no_break_space(name))
        name += 2;
    int64_t unit = unit_named(name, (size_t)(end - name)), parts;
    if (name < end && !unit)
        return "has an unknown unit: write ppm, ppb or %";

    /* A count of units is scaled to a whole number just as a duration is. */
    if (duration_parse(text, number, unit, &parts)) {
        const char *point = memchr(text, '.', number);
        size_t digits = point ? (size_t)(point - text) : number;
        if (!unit)
            return "has no unit: write ppm, ppb or %";
        if (!digits || !duration_parse(text, digits, unit, &parts))
            return "is finer than a part per billion";
        parts = HALF;
    }
    if (parts >= HALF)
        return "is too large: a drift must be less than 50%";
    *drift = (uint32_t)parts;
    return NULL;
}

struct drift_text drift_format(uint32_t drift)
{
    struct drift_text out;
    int length =
        snprintf(out.text, sizeof out.text, "%" PRIu32 ".%03" PRIu32, drift / 1000, drift % 1000);
    while (out.text[length - 1] == '0')
        length--;
    length -= out.text[length - 1] == '.';
    memcpy(out.text + length, "ppm", sizeof "ppm");
    return out;
}
