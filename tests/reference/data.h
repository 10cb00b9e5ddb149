/* The interpreter's values and variables, and the value of an expression. */
#ifndef TESTS_REFERENCE_DATA_H
#define TESTS_REFERENCE_DATA_H

#include "reference/interpreter.h"

enum {
    MAX_ITEMS = 6
};

enum datum_kind {
    DATUM_NOT_GIVEN,
    DATUM_NUMBER, /* also a time, a truth or an identifier; it is the first item */
    DATUM_SEQUENCE,
    DATUM_SET /* its items ascend */
};

/* Unused items are 0, so equal values have equal bytes. */
struct datum {
    uint8_t kind, count;
    int8_t items[MAX_ITEMS];
};

struct store {
    struct datum values[MAX_VARIABLES];
};

struct datum datum_of(int number);

struct store store_after(struct store store, struct store changes);

/* A store that gives only this variable. */
struct store store_setting(struct interpreter *interpreter, const char *name, struct datum value);

struct datum evaluate(struct interpreter *interpreter, const struct ast *expression,
                      const struct store *store, int now);
int evaluate_number(struct interpreter *interpreter, const struct ast *expression,
                    const struct store *store, int now);

#endif
