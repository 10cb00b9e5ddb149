#include "base/value.h"

#include "base/printable.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct value value_sequence(const struct value *items, size_t count)
{
    return (struct value){.kind = VALUE_SEQ, .count = (uint32_t)count, .items = items};
}

static int compare_items(const void *a, const void *b)
{
    return value_compare(*(const struct value *)a, *(const struct value *)b);
}

struct value value_set(struct value *items, size_t count)
{
    if (count > 1)
        qsort(items, count, sizeof *items, compare_items);
    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!kept || value_compare(items[kept - 1], items[i]))
            items[kept++] = items[i];
    return (struct value){.kind = VALUE_SET, .count = kept, .items = items};
}

int value_compare(struct value a, struct value b)
{
    if (a.kind != b.kind)
        return a.kind < b.kind ? -1 : 1;
    if (!value_is_collection(a))
        return fine_time_compare(value_amount(a), value_amount(b));
    if (a.count != b.count)
        return a.count < b.count ? -1 : 1;
    for (uint32_t i = 0; i < a.count && a.items != b.items; i++) {
        int order = value_compare(a.items[i], b.items[i]);
        if (order)
            return order;
    }
    return 0;
}

bool value_is_known(struct value value)
{
    for (uint32_t i = 0; i < value_item_count(value); i++)
        if (!value_is_known(value.items[i]))
            return false;
    return value.kind != VALUE_UNKNOWN;
}

struct value value_copy(struct arena *arena, struct value value)
{
    if (!value_is_collection(value))
        return value;
    struct value *items = ARENA_NEW(arena, struct value, value.count);
    for (uint32_t i = 0; i < value.count; i++)
        items[i] = value_copy(arena, value.items[i]);
    value.items = items;
    return value;
}

/* Whether a name reads back as that name without quotes. */
static bool is_plain_name(const char *name)
{
    static const char *const reserved[] = {"", "_", "true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (!strcmp(name, reserved[i]))
            return false;
    if (strchr("0123456789+-.", *name))
        return false;
    for (; *name; name++)
        if ((unsigned char)*name <= ' ' || strchr("\"\\#=<>{},\x7F", *name) ||
            is_no_break_space(name))
            return false;
    return true;
}

void value_format(struct text *out, struct value value, const struct symbols *symbols)
{
    switch (value.kind) {
    case VALUE_UNKNOWN:
        text_add(out, "_");
        break;
    case VALUE_INT:
        text_printf(out, "%" PRId64, value.number);
        break;
    case VALUE_TIME:
        text_add(out, fine_time_format(value_amount(value)).text);
        break;
    case VALUE_BOOL:
        text_add(out, value.number ? "true" : "false");
        break;
    case VALUE_ID: {
        const char *name = symbols_name(symbols, (symbol)value.number);
        if (value.number == NO_SYMBOL)
            text_add(out, "null");
        else if (is_plain_name(name))
            text_add(out, name);
        else
            text_add_quoted(out, name);
        break;
    }
    case VALUE_SEQ:
    case VALUE_SET:
        text_add(out, value.kind == VALUE_SEQ ? "<" : "{");
        for (uint32_t i = 0; i < value.count; i++) {
            text_add(out, i ? "," : "");
            value_format(out, value.items[i], symbols);
        }
        text_add(out, value.kind == VALUE_SEQ ? ">" : "}");
        break;
    }
}
