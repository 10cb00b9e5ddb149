#include "explore/domain.h"

#include <stdlib.h>

static bool list_numbers(const struct domain *domain, const struct field_type *type,
                         value_list *values)
{
    int64_t least = domain->least, most = domain->most;
    if (type->kind == VALUE_INT) {
        /* A type that lies beside the range is tried from its nearest end. */
        int64_t shift = least < type->least ? type->least : least > type->most ? type->most : least;
        least = shift;
        if (most < least)
            most = least + (domain->most - domain->least);
        most = most < type->most ? most : type->most;
    }
    for (int64_t i = 0; i <= most - least && values->count <= MOST_TRIED; i++) {
        struct value value = value_of(type->kind, least + i);
        if (type->kind == VALUE_INT ||
            (value.number >= 0 &&
             !__builtin_mul_overflow(value.number, domain->time_unit, &value.number)))
            PUSH(*values, value);
    }
    return values->count <= MOST_TRIED;
}

/* Each collection is a shorter one, which is listed already, and one item more. */
static bool list_collections(enum value_kind kind, const value_list *items, struct arena *arena,
                             value_list *values)
{
    size_t shorter = values->count;
    PUSH(*values, (struct value){.kind = kind});
    for (; shorter < values->count && values->count <= MOST_TRIED; shorter++) {
        struct value front = values->items[shorter];
        for (size_t i = 0; front.count < LONGEST_TRIED && i < items->count; i++) {
            if (kind == VALUE_SET && front.count &&
                value_compare(front.items[front.count - 1], items->items[i]) >= 0)
                continue;
            struct value *longer = ARENA_NEW(arena, struct value, front.count + 1);
            for (uint32_t j = 0; j < front.count; j++)
                longer[j] = front.items[j];
            longer[front.count] = items->items[i];
            PUSH(*values, (struct value){.kind = kind, .count = front.count + 1, .items = longer});
        }
    }
    return values->count <= MOST_TRIED;
}

bool domain_list(const struct domain *domain, const struct field_type *type, struct arena *arena,
                 value_list *values)
{
    if (type->members.kind == VALUE_SET) {
        for (uint32_t i = 0; i < type->members.count; i++)
            PUSH(*values, type->members.items[i]);
        return true;
    }
    if (type->kind == VALUE_INT || type->kind == VALUE_TIME)
        return list_numbers(domain, type, values);
    if (type->kind == VALUE_ID) {
        for (size_t i = 0; i < domain->identifiers.count; i++)
            PUSH(*values, domain->identifiers.items[i]);
        return true;
    }
    value_list items = {0};
    bool listed = type->item && domain_list(domain, type->item, arena, &items) &&
                  list_collections(type->kind, &items, arena, values);
    free(items.items);
    return listed;
}
