#include "engine/network.h"

#include <stdlib.h>

void network_destroy(struct network *network)
{
    if (network)
        arena_release(&network->arena);
    free(network);
}

static bool is_listed(struct value members, struct value value)
{
    for (uint32_t i = 0; i < members.count; i++)
        if (members.items[i].number == value.number)
            return true;
    return false;
}

bool field_type_admits(const struct field_type *type, struct value *value, int64_t unit)
{
    if (type->kind == VALUE_UNKNOWN || value->kind == VALUE_UNKNOWN)
        return true;
    if (type->kind == VALUE_TIME && value->kind == VALUE_INT && (unit || !value->number)) {
        value->kind = VALUE_TIME;
        return !__builtin_mul_overflow(value->number, unit, &value->number);
    }
    /* The paper counts time in `nat`. */
    if (type->kind == VALUE_INT && value->kind == VALUE_TIME)
        return type->most == INT64_MAX;
    if (type->kind != value->kind)
        return false;
    if (type->kind == VALUE_INT)
        return type->least <= value->number && value->number <= type->most;
    if (type->kind == VALUE_ID && type->members.kind == VALUE_SET)
        return is_listed(type->members, *value);
    for (uint32_t i = 0; type->item && i < value->count; i++) {
        struct value item = value->items[i];
        if (!field_type_admits(type->item, &item, unit))
            return false;
    }
    return true;
}

bool automaton_begins_timed(const struct automaton *automaton)
{
    for (uint32_t i = 0; i < automaton->entry_count; i++)
        if (automaton->locations[automaton->entries[i].target].timers)
            return true;
    return false;
}

bool automaton_begins_at(const struct automaton *automaton, uint32_t location)
{
    for (uint32_t i = 0; i < automaton->entry_count; i++)
        if (automaton->entries[i].target == location)
            return true;
    return false;
}
