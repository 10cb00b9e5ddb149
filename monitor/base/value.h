/* The data that events carry and models compute with. Values are immutable. */
#ifndef BASE_VALUE_H
#define BASE_VALUE_H

#include "base/arena.h"
#include "base/fine_time.h"
#include "base/symbols.h"
#include "base/text.h"

#include <stdbool.h>

enum {
    MAX_EVENT_VALUES = 8
};

enum value_kind {
    VALUE_UNKNOWN, /* not observed, so it may be anything */
    VALUE_INT,
    VALUE_TIME, /* nanoseconds */
    VALUE_BOOL,
    VALUE_ID,  /* a symbol; NO_SYMBOL is null */
    VALUE_SEQ, /* also an object: its fields in order */
    VALUE_SET  /* in value_compare order, without duplicates */
};

struct value {
    enum value_kind kind;
    union {
        uint32_t count;    /* of items */
        uint32_t fraction; /* of a time: what it has beyond `number`, in 2^-32 ns, rounded up */
    };
    union {
        int64_t number;
        const struct value *items;
    };
};

#define UNKNOWN_VALUE ((struct value){.kind = VALUE_UNKNOWN})

static inline struct value value_of(enum value_kind kind, int64_t number)
{
    return (struct value){.kind = kind, .number = number};
}

static inline bool value_is_collection(struct value value)
{
    return value.kind >= VALUE_SEQ;
}

/* For a value of any kind, where `count` would be a time's fraction. */
static inline uint32_t value_item_count(struct value value)
{
    return value_is_collection(value) ? value.count : 0;
}

static inline bool value_has_fraction(struct value value)
{
    return value.kind == VALUE_TIME && value.fraction;
}

static inline struct value value_of_time(struct fine_time time)
{
    return (struct value){.kind = VALUE_TIME, .fraction = time.fraction, .number = time.whole};
}

/* Of what is no collection. Only a time has a fraction. */
static inline struct fine_time value_amount(struct value value)
{
    return (struct fine_time){value.number, value.fraction};
}

/* Borrow `items`. A set sorts them in place. */
struct value value_sequence(const struct value *items, size_t count);
struct value value_set(struct value *items, size_t count);

/* A total order on how values are written: an unknown equals an unknown and nothing else. */
int value_compare(struct value a, struct value b);

/* No part of it is unknown. */
bool value_is_known(struct value value);

struct value value_copy(struct arena *arena, struct value value);

/*
 * As in a text trace: 7, 10ms, true, null, Reader, "two words", <1,2>, {1,2}, and _ for unknown.
 * A time with a fraction, which no trace has, is as in a spec: 60Hz.
 */
void value_format(struct text *out, struct value value, const struct symbols *symbols);

#endif
