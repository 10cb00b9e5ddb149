#include "reference/data.h"

#include <stdlib.h>
#include <string.h>

struct datum datum_of(int number)
{
    if (number < INT8_MIN || number > INT8_MAX)
        abort();
    return (struct datum){.kind = DATUM_NUMBER, .items = {(int8_t)number}};
}

struct store store_after(struct store store, struct store changes)
{
    for (int i = 0; i < MAX_VARIABLES; i++)
        if (changes.values[i].kind != DATUM_NOT_GIVEN)
            store.values[i] = changes.values[i];
    return store;
}

static int variable(struct interpreter *interpreter, const char *name)
{
    for (int i = 0; i < MAX_VARIABLES; i++) {
        if (!interpreter->variables[i])
            interpreter->variables[i] = name;
        if (!strcmp(interpreter->variables[i], name))
            return i;
    }
    abort();
}

struct store store_setting(struct interpreter *interpreter, const char *name, struct datum value)
{
    struct store changes = {0};
    changes.values[variable(interpreter, name)] = value;
    return changes;
}

static int number_of(struct datum datum)
{
    if (datum.kind != DATUM_NUMBER)
        abort();
    return datum.items[0];
}

static int item_of(struct datum collection, int position)
{
    if (position < 1 || position > collection.count)
        abort();
    return collection.items[position - 1];
}

static bool contains(struct datum collection, int item)
{
    return memchr(collection.items, item, collection.count) != NULL;
}

static void include(struct datum *collection, int item)
{
    bool is_set = collection->kind == DATUM_SET;
    if (is_set && contains(*collection, item))
        return;
    if (collection->count == MAX_ITEMS)
        abort();
    int place = collection->count++;
    for (; is_set && place > 0 && collection->items[place - 1] > item; place--)
        collection->items[place] = collection->items[place - 1];
    collection->items[place] = (int8_t)item;
}

/* `to` with those of the items from `first` to `last` that `from` has. */
static struct datum with_items(struct datum to, struct datum from, int first, int last)
{
    for (int position = 1; position <= from.count; position++)
        if (position >= first && position <= last)
            include(&to, item_of(from, position));
    return to;
}

static const struct datum EMPTY_SEQUENCE = {.kind = DATUM_SEQUENCE},
                          EMPTY_SET = {.kind = DATUM_SET};

static struct datum filter(struct datum set, struct datum other, bool keeps_shared)
{
    struct datum kept = EMPTY_SET;
    for (int position = 1; position <= set.count; position++)
        if (contains(other, item_of(set, position)) == keeps_shared)
            include(&kept, item_of(set, position));
    return kept;
}

static struct datum reversed(struct datum sequence)
{
    struct datum result = EMPTY_SEQUENCE;
    for (int position = sequence.count; position > 0; position--)
        include(&result, item_of(sequence, position));
    return result;
}

static struct datum apply(const char *name, struct datum a, struct datum b)
{
    if (!strcmp(name, "head") || !strcmp(name, "last"))
        return datum_of(item_of(a, *name == 'h' ? 1 : a.count));
    if (!strcmp(name, "min") || !strcmp(name, "max"))
        return apply(name[1] == 'i' ? "head" : "last", with_items(EMPTY_SET, a, 1, a.count), b);
    if (!strcmp(name, "tail"))
        return with_items(EMPTY_SEQUENCE, a, 2, a.count);
    if (!strcmp(name, "front"))
        return with_items(EMPTY_SEQUENCE, a, 1, a.count - 1);
    if (!strcmp(name, "take"))
        return with_items(EMPTY_SEQUENCE, a, 1, number_of(b));
    if (!strcmp(name, "takeLast"))
        return with_items(EMPTY_SEQUENCE, a, a.count - number_of(b) + 1, a.count);
    if (!strcmp(name, "reverse"))
        return reversed(a);
    if (!strcmp(name, "elems"))
        return with_items(EMPTY_SET, a, 1, a.count);
    if (!strcmp(name, "card"))
        return datum_of(a.count);
    if (!strcmp(name, "union"))
        return with_items(a, b, 1, b.count);
    if (!strcmp(name, "inter") || !strcmp(name, "diff"))
        return filter(a, b, *name == 'i');
    abort();
}

static int calculate(enum ast_operator op, int a, int b)
{
    switch (op) {
    case OPERATOR_LESS:
        return a < b;
    case OPERATOR_AT_MOST:
        return a <= b;
    case OPERATOR_GREATER:
        return a > b;
    case OPERATOR_AT_LEAST:
        return a >= b;
    case OPERATOR_ADD:
        return a + b;
    case OPERATOR_SUBTRACT:
        return a - b;
    case OPERATOR_MULTIPLY:
        return a * b;
    case OPERATOR_MODULO:
        return b ? a % b : 0;
    default:
        abort();
    }
}

static struct datum operate(enum ast_operator op, struct datum a, struct datum b)
{
    switch (op) {
    case OPERATOR_EQUAL:
    case OPERATOR_UNEQUAL:
        return datum_of(!memcmp(&a, &b, sizeof a) == (op == OPERATOR_EQUAL));
    case OPERATOR_IN:
    case OPERATOR_NOT_IN:
        return datum_of(contains(b, number_of(a)) == (op == OPERATOR_IN));
    case OPERATOR_CONCAT:
        return with_items(a, b, 1, b.count);
    case OPERATOR_SIZE:
        return datum_of(a.count);
    default:
        return datum_of(calculate(op, number_of(a), number_of(b)));
    }
}

static struct datum evaluate_operands(struct interpreter *interpreter, const struct ast *ast,
                                      const struct store *store, int now)
{
    struct datum a = evaluate(interpreter, ast->kids[0], store, now), b = {0};
    if (ast->count > 1 && ast->kids[1])
        b = evaluate(interpreter, ast->kids[1], store, now);
    if (ast->kind == AST_OPERATOR)
        return operate(ast->op, a, b);
    if (ast->kind == AST_RANGE) {
        struct datum range = EMPTY_SET;
        for (int item = number_of(a); item <= number_of(b); item++)
            include(&range, item);
        return range;
    }
    if (strlen(ast->name) == 1)
        return datum_of(item_of(store->values[variable(interpreter, ast->name)], number_of(a)));
    return apply(ast->name, a, b);
}

struct datum evaluate(struct interpreter *interpreter, const struct ast *expression,
                      const struct store *store, int now)
{
    struct ast *const *kids = expression->kids;
    switch (expression->kind) {
    case AST_NUMBER:
    case AST_DURATION:
        return datum_of((int)expression->number);
    case AST_IDENTIFIER:
        return datum_of(expression->name[1] - '0');
    case AST_NAME:
        return !strcmp(expression->name, "now")
                   ? datum_of(now)
                   : store->values[variable(interpreter, expression->name)];
    case AST_CONDITIONAL:
        return evaluate(interpreter,
                        kids[evaluate_number(interpreter, kids[0], store, now) ? 1 : 2], store,
                        now);
    case AST_SEQ_OF:
    case AST_SET_OF: {
        struct datum collection = expression->kind == AST_SET_OF ? EMPTY_SET : EMPTY_SEQUENCE;
        for (size_t i = 0; i < expression->count; i++)
            include(&collection, evaluate_number(interpreter, kids[i], store, now));
        return collection;
    }
    default:
        return evaluate_operands(interpreter, expression, store, now);
    }
}

int evaluate_number(struct interpreter *interpreter, const struct ast *expression,
                    const struct store *store, int now)
{
    return number_of(evaluate(interpreter, expression, store, now));
}
