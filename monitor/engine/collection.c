#include "engine/collection.h"

#include <string.h>

static struct value too_large(const struct expr *expr, struct evaluation *evaluation)
{
    return evaluation_fail(evaluation, expr, "a sequence or set of more than 16384 values");
}

/* Nesting counts heavily, which bounds the depth of a value as well as its size. */
static size_t weigh(struct value value, size_t depth)
{
    size_t weight = depth > 64 ? MAX_COLLECTION : 0;
    for (uint32_t i = 0; i < value.count && weight <= MAX_COLLECTION; i++)
        weight += 1 + (value_item_count(value.items[i]) ? weigh(value.items[i], depth + 1) : 0);
    return weight;
}

static struct value finish(const struct expr *expr, enum value_kind kind, struct value *items,
                           size_t count, struct evaluation *evaluation)
{
    struct value sequence = value_sequence(items, count);
    if (weigh(sequence, 0) > MAX_COLLECTION)
        return too_large(expr, evaluation);
    if (kind == VALUE_SEQ)
        return sequence;
    return value_is_known(sequence) ? value_set(items, count) : UNKNOWN_VALUE;
}

struct value collection_build(const struct expr *expr, struct evaluation *evaluation)
{
    struct value *items = ARENA_NEW(evaluation->arena, struct value, expr->count);
    for (uint32_t i = 0; i < expr->count; i++)
        items[i] = expr_evaluate(expr->operands[i], evaluation);
    return finish(expr, expr->kind == EXPR_SET ? VALUE_SET : VALUE_SEQ, items, expr->count,
                  evaluation);
}

static struct value range(const struct expr *expr, struct value least, struct value most,
                          struct evaluation *evaluation)
{
    if (least.kind != VALUE_INT || most.kind != VALUE_INT)
        return evaluation_fail(evaluation, expr, "a range of what are no integers");
    uint64_t span = (uint64_t)most.number - (uint64_t)least.number;
    if (most.number >= least.number && span >= MAX_COLLECTION)
        return too_large(expr, evaluation);
    uint32_t count = most.number < least.number ? 0 : (uint32_t)span + 1;
    struct value *items = ARENA_NEW(evaluation->arena, struct value, count);
    for (uint32_t i = 0; i < count; i++)
        items[i] = value_of(VALUE_INT, least.number + i);
    return (struct value){.kind = VALUE_SET, .count = count, .items = items};
}

/* Both sets are in order, so one pass merges them. */
static struct value merge(const struct expr *expr, struct value a, struct value b,
                          struct evaluation *evaluation)
{
    struct value *items = ARENA_NEW(evaluation->arena, struct value, a.count + b.count);
    uint32_t count = 0;
    for (uint32_t i = 0, j = 0; i < a.count || j < b.count;) {
        int order = i == a.count ? 1 : j == b.count ? -1 : value_compare(a.items[i], b.items[j]);
        if (expr->kind == EXPR_UNION || (expr->kind == EXPR_INTER ? order == 0 : order < 0))
            items[count++] = order <= 0 ? a.items[i] : b.items[j];
        i += order <= 0;
        j += order >= 0;
    }
    if (count > MAX_COLLECTION)
        return too_large(expr, evaluation);
    return (struct value){.kind = VALUE_SET, .count = count, .items = items};
}

static struct value *copy_items(struct value from, size_t room, struct evaluation *evaluation)
{
    struct value *items = ARENA_NEW(evaluation->arena, struct value, from.count + room);
    if (from.count)
        memcpy(items, from.items, from.count * sizeof *items);
    return items;
}

static struct value combine(const struct expr *expr, struct value a, struct value b,
                            struct evaluation *evaluation)
{
    enum value_kind kind = expr->kind == EXPR_CONCAT ? VALUE_SEQ : VALUE_SET;
    if (a.kind != kind || b.kind != kind)
        return evaluation_fail(evaluation, expr, "an operand of the wrong type");
    if (kind == VALUE_SET)
        return merge(expr, a, b, evaluation);
    struct value *items = copy_items(a, b.count, evaluation);
    for (uint32_t i = 0; i < b.count; i++)
        items[a.count + i] = b.items[i];
    return finish(expr, VALUE_SEQ, items, a.count + b.count, evaluation);
}

static struct value slice(struct value of, uint32_t first, uint32_t count)
{
    return value_sequence(count ? of.items + first : NULL, count);
}

static struct value select_part(const struct expr *expr, const struct value *operands,
                                struct evaluation *evaluation)
{
    struct value of = operands[0];
    int64_t position = expr->count > 1 ? operands[1].number : 1;
    if (position < 1 || position > of.count)
        return evaluation_fail(evaluation, expr, "an item that the sequence does not have");
    switch (expr->kind) {
    case EXPR_LAST:
        return of.items[of.count - 1];
    case EXPR_TAIL:
    case EXPR_FRONT:
        return slice(of, expr->kind == EXPR_TAIL, of.count - 1);
    case EXPR_REPLACE: {
        struct value *items = copy_items(of, 0, evaluation);
        items[position - 1] = operands[2];
        return finish(expr, VALUE_SEQ, items, of.count, evaluation);
    }
    default:
        return of.items[position - 1];
    }
}

struct value collection_operate(const struct expr *expr, const struct value *operands,
                                struct evaluation *evaluation)
{
    struct value of = operands[0];
    if (expr->kind == EXPR_RANGE)
        return range(expr, of, operands[1], evaluation);
    if (!value_is_collection(of))
        return evaluation_fail(evaluation, expr, "a part of null, or of what has no parts");
    switch (expr->kind) {
    case EXPR_SIZE:
        return value_of(VALUE_INT, of.count);
    case EXPR_CONCAT:
    case EXPR_UNION:
    case EXPR_INTER:
    case EXPR_DIFF:
        return combine(expr, of, operands[1], evaluation);
    case EXPR_TAKE:
    case EXPR_TAKE_LAST: {
        int64_t wanted = operands[1].number;
        uint32_t count = wanted < 0 ? 0 : wanted > of.count ? of.count : (uint32_t)wanted;
        return slice(of, expr->kind == EXPR_TAKE ? 0 : of.count - count, count);
    }
    case EXPR_REVERSE: {
        struct value *items = ARENA_NEW(evaluation->arena, struct value, of.count);
        for (uint32_t i = 0; i < of.count; i++)
            items[i] = of.items[of.count - 1 - i];
        return value_sequence(items, of.count);
    }
    case EXPR_ELEMS:
        return finish(expr, VALUE_SET, copy_items(of, 0, evaluation), of.count, evaluation);
    default:
        return select_part(expr, operands, evaluation);
    }
}
