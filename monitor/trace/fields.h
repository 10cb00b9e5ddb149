/* Gets numbers and text out of libbabeltrace2's fields. */
#ifndef TRACE_FIELDS_H
#define TRACE_FIELDS_H

#include "trace/event.h"
#include "trace/limits.h"

#include <babeltrace2/babeltrace.h>

#define NO_MEMBER UINT64_MAX

/* The index of the structure's member of that name and type, or NO_MEMBER. It may be NULL. */
uint64_t member_index(const bt_field_class *structure, const char *name, bt_field_class_type type);

/* An integer member of either sign; `absent` if there is none. */
int64_t member_number(const bt_field *structure, const char *name, int64_t absent);

/* For an empty string the library gives an earlier event's text, but the right length. */
static inline const char *field_text(const bt_field *field, size_t *length)
{
    uint64_t whole = bt_field_string_get_length(field);
    *length = whole < MAX_FIELD_BYTES ? (size_t)whole : MAX_FIELD_BYTES;
    return whole ? bt_field_string_get_value(field) : "";
}

struct field_list {
    struct event_field items[MAX_FIELDS];
    uint32_t count;
    struct arena texts;
};

/*
 * Adds a structure's numbers and strings, also those of structures and optional fields within it.
 * An enumeration or a bit map gives its number and its labels. `structure` may be NULL.
 */
void field_list_add(struct field_list *list, struct symbols *symbols, const bt_field *structure);

#endif
