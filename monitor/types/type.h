/* The types of values, and which of them go together. */
#ifndef TYPES_TYPE_H
#define TYPES_TYPE_H

#include "syntax/ast.h"

/*
 * The four numeric kinds mix freely, since the paper keeps times in variables of type nat. They are
 * told apart only to catch a bare number that is used as a time where no unit says what it counts.
 */
enum type_kind {
    TYPE_ANY, /* of `any`, of the items of an empty collection, and after an error */
    TYPE_ZERO,
    TYPE_COUNT,  /* certainly not a time */
    TYPE_NUMBER, /* declared nat, int or a range */
    TYPE_TIME,
    TYPE_BOOL,
    TYPE_NULL,
    TYPE_ID,
    TYPE_OBJECT,
    TYPE_SEQ,
    TYPE_SET
};

struct type {
    enum type_kind kind;
    const struct type *item; /* of a sequence or set */
    const struct ast *class; /* of an object */
};

const struct type *type_of_kind(enum type_kind kind) __attribute__((returns_nonnull));
const struct type *type_collection(struct arena *arena, enum type_kind kind,
                                   const struct type *item) __attribute__((returns_nonnull));

bool type_is_numeric(const struct type *type);
bool type_is_collection(const struct type *type);

/* Any type for TYPE_ANY. */
const struct type *type_item(const struct type *collection);

/* The type that holds the values of both, or NULL. */
const struct type *type_join(struct arena *arena, const struct type *a, const struct type *b);

/* Whether `given` has a bare number where `wanted` has a time. */
bool type_needs_unit(const struct type *given, const struct type *wanted);

/* For a message: "a sequence of numbers". */
const char *type_describe(struct arena *arena, const struct type *type);

#endif
