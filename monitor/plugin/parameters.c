#include "plugin/parameters.h"

#include "base/suggest.h"
#include "base/text.h"

#include <string.h>

struct inspection {
    const struct parameter *known;
    struct diag *diag;
};

static bool check_kind(const struct parameter *parameter, const bt_value *value, struct diag *diag)
{
    const char *name = parameter->name;
    if (parameter->kind == PARAMETER_TEXT)
        return (bt_value_is_string(value) && *bt_value_string_get(value)) ||
               diag_fail(diag, NOWHERE,
                         "the parameter '%s' must be a string that is not empty: %s=\"...\"", name,
                         name);
    if (parameter->kind == PARAMETER_FLAG)
        return bt_value_is_bool(value) ||
               diag_fail(diag, NOWHERE, "the parameter '%s' must be yes or no, without quotes",
                         name);
    return bt_value_is_unsigned_integer(value) ||
           (bt_value_is_signed_integer(value) && bt_value_integer_signed_get(value) >= 0) ||
           diag_fail(diag, NOWHERE, "the parameter '%s' must be a whole number, 0 or more", name);
}

static bool check_one(const struct inspection *inspection, const char *name, const bt_value *value)
{
    struct suggestion suggestion = {.wrong = name};
    for (const struct parameter *known = inspection->known; known->name; known++) {
        if (!strcmp(name, known->name))
            return check_kind(known, value, inspection->diag);
        suggestion_consider(&suggestion, known->name);
    }
    if (suggestion.nearest)
        return diag_fail(inspection->diag, NOWHERE,
                         "there is no parameter '%s': did you mean '%s'?", name,
                         suggestion.nearest);
    struct text names = {0};
    for (const struct parameter *known = inspection->known; known->name; known++)
        text_printf(&names, "%s%s", names.length ? ", " : "", known->name);
    diag_fail(inspection->diag, NOWHERE, "there is no parameter '%s': there are %s", name,
              text_borrow(&names));
    text_release(&names);
    return false;
}

static bt_value_map_foreach_entry_const_func_status visit(const char *name, const bt_value *value,
                                                          void *inspection)
{
    return check_one(inspection, name, value)
               ? BT_VALUE_MAP_FOREACH_ENTRY_CONST_FUNC_STATUS_OK
               : BT_VALUE_MAP_FOREACH_ENTRY_CONST_FUNC_STATUS_INTERRUPT;
}

bool parameters_check(const bt_value *given, const struct parameter *known, struct diag *diag)
{
    return bt_value_map_foreach_entry_const(given, visit, &(struct inspection){known, diag}) ==
           BT_VALUE_MAP_FOREACH_ENTRY_CONST_STATUS_OK;
}

const char *parameter_text(const bt_value *given, const char *name, const char *otherwise)
{
    const bt_value *value = bt_value_map_borrow_entry_value_const(given, name);
    return value ? bt_value_string_get(value) : otherwise;
}

bool parameter_flag(const bt_value *given, const char *name, bool otherwise)
{
    const bt_value *value = bt_value_map_borrow_entry_value_const(given, name);
    return value ? bt_value_bool_get(value) : otherwise;
}

size_t parameter_count(const bt_value *given, const char *name, size_t otherwise)
{
    const bt_value *value = bt_value_map_borrow_entry_value_const(given, name);
    if (!value)
        return otherwise;
    return bt_value_is_unsigned_integer(value) ? (size_t)bt_value_integer_unsigned_get(value)
                                               : (size_t)bt_value_integer_signed_get(value);
}
