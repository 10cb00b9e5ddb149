#include "types/type.h"

const struct type *type_of_kind(enum type_kind kind)
{
    static const struct type types[] = {
        {.kind = TYPE_ANY},  {.kind = TYPE_ZERO}, {.kind = TYPE_COUNT}, {.kind = TYPE_NUMBER},
        {.kind = TYPE_TIME}, {.kind = TYPE_BOOL}, {.kind = TYPE_NULL},  {.kind = TYPE_ID}};
    return &types[kind];
}

const struct type *type_collection(struct arena *arena, enum type_kind kind,
                                   const struct type *item)
{
    return arena_copy(arena, &(struct type){.kind = kind, .item = item}, sizeof(struct type));
}

bool type_is_numeric(const struct type *type)
{
    return type->kind <= TYPE_TIME;
}

bool type_is_collection(const struct type *type)
{
    return type->kind == TYPE_ANY || type->item;
}

const struct type *type_item(const struct type *collection)
{
    return collection->item ? collection->item : type_of_kind(TYPE_ANY);
}

const struct type *type_join(struct arena *arena, const struct type *a, const struct type *b)
{
    if (a->kind > b->kind)
        return type_join(arena, b, a);
    if (a->kind == TYPE_ANY || type_is_numeric(b) ||
        (a->kind == TYPE_NULL && b->kind <= TYPE_OBJECT))
        return b;
    if (a->kind != b->kind || a->class != b->class)
        return NULL;
    if (!a->item)
        return a;
    const struct type *item = type_join(arena, a->item, b->item);
    return !item ? NULL : item == a->item ? a : type_collection(arena, a->kind, item);
}

bool type_needs_unit(const struct type *given, const struct type *wanted)
{
    if (given->item && wanted->item)
        return type_needs_unit(given->item, wanted->item);
    return given->kind == TYPE_COUNT && wanted->kind == TYPE_TIME;
}

static const char *describe(struct arena *arena, const struct type *type, bool plural)
{
    static const char *const words[][2] = {
        [TYPE_ANY] = {"a value", "values"},       [TYPE_ZERO] = {"a number", "numbers"},
        [TYPE_COUNT] = {"a number", "numbers"},   [TYPE_NUMBER] = {"a number", "numbers"},
        [TYPE_TIME] = {"a time", "times"},        [TYPE_BOOL] = {"a boolean", "booleans"},
        [TYPE_NULL] = {"null", "identifiers"},    [TYPE_ID] = {"an identifier", "identifiers"},
        [TYPE_OBJECT] = {"an object", "objects"}, [TYPE_SEQ] = {"a sequence", "sequences"},
        [TYPE_SET] = {"a set", "sets"},
    };
    const char *word = words[type->kind][plural];
    if (type->class)
        return arena_printf(arena, "%s of class %s", word, type->class->name);
    if (type->item && type->item->kind != TYPE_ANY)
        return arena_printf(arena, "%s of %s", word, describe(arena, type->item, true));
    return word;
}

const char *type_describe(struct arena *arena, const struct type *type)
{
    return describe(arena, type, false);
}
