#include "trace/fields.h"

#include "trace/library.h"

#include <string.h>

uint64_t member_index(const bt_field_class *structure, const char *name, bt_field_class_type type)
{
    uint64_t count = structure ? bt_field_class_structure_get_member_count(structure) : 0;
    for (uint64_t i = 0; i < count; i++) {
        const bt_field_class_structure_member *member =
            bt_field_class_structure_borrow_member_by_index_const(structure, i);
        const bt_field_class *class =
            bt_field_class_structure_member_borrow_field_class_const(member);
        if (strcmp(bt_field_class_structure_member_get_name(member), name) == 0 &&
            bt_field_class_type_is(bt_field_class_get_type(class), type))
            return i;
    }
    return NO_MEMBER;
}

static bool is_a(const bt_field *field, bt_field_class_type type)
{
    return bt_field_class_type_is(bt_field_get_class_type(field), type);
}

int64_t member_number(const bt_field *structure, const char *name, int64_t absent)
{
    const bt_field *field =
        structure ? bt_field_structure_borrow_member_field_by_name_const(structure, name) : NULL;
    if (!field || !is_a(field, BT_FIELD_CLASS_TYPE_INTEGER))
        return absent;
    return is_a(field, BT_FIELD_CLASS_TYPE_SIGNED_INTEGER)
               ? bt_field_integer_signed_get_value(field)
               : (int64_t)bt_field_integer_unsigned_get_value(field);
}

static void add_number(struct field_list *list, symbol name, enum field_kind kind, uint64_t number)
{
    if (list->count < MAX_FIELDS)
        list->items[list->count++] = (struct event_field){name, kind, .number = number};
}

static void add_text(struct field_list *list, symbol name, const char *text, size_t length)
{
    if (list->count < MAX_FIELDS)
        list->items[list->count++] = (struct event_field){
            name, FIELD_TEXT, .text = arena_strndup(&list->texts, text, length)};
}

static void add_integer(struct field_list *list, symbol name, const bt_field *field)
{
    bool is_signed = is_a(field, BT_FIELD_CLASS_TYPE_SIGNED_INTEGER);
    bool is_hex =
        bt_field_class_integer_get_preferred_display_base(bt_field_borrow_class_const(field)) ==
        BT_FIELD_CLASS_INTEGER_PREFERRED_DISPLAY_BASE_HEXADECIMAL;
    if (is_signed)
        add_number(list, name, FIELD_SIGNED, (uint64_t)bt_field_integer_signed_get_value(field));
    else
        add_number(list, name, is_hex ? FIELD_HEX : FIELD_UNSIGNED,
                   bt_field_integer_unsigned_get_value(field));
    if (!is_a(field, BT_FIELD_CLASS_TYPE_ENUMERATION))
        return;
    bt_field_class_enumeration_mapping_label_array labels;
    uint64_t count = 0;
    if (is_signed)
        bt_field_enumeration_signed_get_mapping_labels(field, &labels, &count);
    else
        bt_field_enumeration_unsigned_get_mapping_labels(field, &labels, &count);
    for (uint64_t i = 0; i < count; i++)
        add_text(list, name, labels[i], strnlen(labels[i], MAX_FIELD_BYTES));
}

static void add_bits(struct field_list *list, symbol name, const bt_field *field)
{
    add_number(list, name, FIELD_HEX, bt_field_bit_array_get_value_as_integer(field));
#if NEWEST_PROTOCOL > 0
    bt_field_class_bit_array_flag_label_array labels;
    uint64_t count = 0;
    if (bt_field_class_get_graph_mip_version(bt_field_borrow_class_const(field)) > 0)
        bt_field_bit_array_get_active_flag_labels(field, &labels, &count);
    for (uint64_t i = 0; i < count; i++)
        add_text(list, name, labels[i], strnlen(labels[i], MAX_FIELD_BYTES));
#endif
}

static void add_field(struct field_list *list, struct symbols *symbols, symbol name,
                      const bt_field *field)
{
    if (is_a(field, BT_FIELD_CLASS_TYPE_INTEGER)) {
        add_integer(list, name, field);
    } else if (is_a(field, BT_FIELD_CLASS_TYPE_STRING)) {
        size_t length;
        const char *text = field_text(field, &length);
        add_text(list, name, text, length);
    } else if (is_a(field, BT_FIELD_CLASS_TYPE_BOOL)) {
        add_number(list, name, FIELD_UNSIGNED, bt_field_bool_get_value(field) != 0);
    } else if (is_a(field, BT_FIELD_CLASS_TYPE_BIT_ARRAY)) {
        add_bits(list, name, field);
    } else if (is_a(field, BT_FIELD_CLASS_TYPE_STRUCTURE)) {
        field_list_add(list, symbols, field);
    } else if (is_a(field, BT_FIELD_CLASS_TYPE_OPTION)) {
        const bt_field *content = bt_field_option_borrow_field_const(field);
        if (content)
            add_field(list, symbols, name, content);
    }
}

void field_list_add(struct field_list *list, struct symbols *symbols, const bt_field *structure)
{
    if (!structure)
        return;
    const bt_field_class *class = bt_field_borrow_class_const(structure);
    uint64_t count = bt_field_class_structure_get_member_count(class);
    for (uint64_t i = 0; i < count; i++) {
        const bt_field *field = bt_field_structure_borrow_member_field_by_index_const(structure, i);
        const char *written = bt_field_class_structure_member_get_name(
            bt_field_class_structure_borrow_member_by_index_const(class, i));
        symbol name = symbols_intern_bytes(symbols, written, strnlen(written, MAX_FIELD_BYTES));
        add_field(list, symbols, name, field);
    }
}
