/* The types of expressions. */
#include "base/suggest.h"
#include "syntax/operators.h"
#include "types/typing.h"

#include <string.h>

static const struct type *fail_type(struct typing *typing, const struct ast *node,
                                    const struct type *given, const char *wanted, const char *what)
{
    if (typing->diag->failed)
        return type_of_kind(TYPE_ANY);
    return typing_fail(typing, node->place, "%s needs %s, but %s is %s", what, wanted,
                       typing_quote(typing, node), type_describe(typing->arena, given));
}

static void check_unit(struct typing *typing, const struct ast *node, const struct type *given,
                       const struct type *wanted)
{
    if (!typing->unit && type_needs_unit(given, wanted) && !typing->diag->failed)
        typing_fail(typing, node->place,
                    "%s is used as a time, but has no unit: write ns, us, ms or s, or say what "
                    "a bare number counts with 'unit:' in the YAML spec",
                    typing_quote(typing, node));
}

void typing_match(struct typing *typing, const struct ast *node, const struct type *given,
                  const struct type *wanted, const char *what)
{
    if (!type_join(typing->arena, given, wanted))
        fail_type(typing, node, given, type_describe(typing->arena, wanted), what);
    check_unit(typing, node, given, wanted);
}

void typing_expect(struct typing *typing, struct ast *node, const struct type *wanted,
                   const char *what)
{
    typing_match(typing, node, typing_expression(typing, node), wanted, what);
}

static bool check_arity(struct typing *typing, const struct ast *call, size_t wanted)
{
    if (call->count != wanted)
        typing_fail(typing, call->place, "'%s' takes %zu argument%s, not %zu", call->name, wanted,
                    wanted == 1 ? "" : "s", call->count);
    return call->count == wanted;
}

void typing_arguments(struct typing *typing, const struct ast *call, const struct ast *parameters)
{
    if (!check_arity(typing, call, parameters->count))
        return;
    for (size_t i = 0; i < call->count && !typing->diag->failed; i++) {
        const struct ast *parameter = parameters->kids[i];
        typing_expect(
            typing, call->kids[i], typing_declared_type(typing, parameter->kids[0]),
            arena_printf(typing->arena, "parameter '%s' of '%s'", parameter->name, call->name));
    }
}

/* The type of two values that must be alike. An error names `right`, unless only `left` can be
 * wrong. */
static const struct type *alike(struct typing *typing, const struct ast *left, const struct type *a,
                                const struct ast *right, const struct type *b, const char *what)
{
    typing_match(typing, right, b, a, what);
    check_unit(typing, left, a, b);
    const struct type *both = type_join(typing->arena, a, b);
    return both ? both : type_of_kind(TYPE_ANY);
}

static const struct type *numeric(struct typing *typing, struct ast *node, const char *what)
{
    const struct type *type = typing_expression(typing, node);
    if (type->kind == TYPE_ANY)
        return type_of_kind(TYPE_NUMBER);
    return type_is_numeric(type) ? type : fail_type(typing, node, type, "a number or a time", what);
}

/* `kind` is TYPE_SEQ, TYPE_SET, or TYPE_ANY for either. */
static const struct type *collection(struct typing *typing, struct ast *node, enum type_kind kind,
                                     const char *what)
{
    const struct type *type = typing_expression(typing, node);
    if (type->kind == TYPE_ANY || (type->item && (kind == TYPE_ANY || kind == type->kind)))
        return type;
    return fail_type(typing, node, type,
                     kind == TYPE_ANY   ? "a set or a sequence"
                     : kind == TYPE_SEQ ? "a sequence"
                                        : "a set",
                     what);
}

static const struct type *two_numbers(struct typing *typing, const struct ast *node,
                                      const char *what)
{
    const struct type *left = numeric(typing, node->kids[0], what);
    return alike(typing, node->kids[0], left, node->kids[1], numeric(typing, node->kids[1], what),
                 what);
}

static const struct type *two_collections(struct typing *typing, const struct ast *node,
                                          enum type_kind kind, const char *what)
{
    const struct type *left = collection(typing, node->kids[0], kind, what);
    return alike(typing, node->kids[0], left, node->kids[1],
                 collection(typing, node->kids[1], kind, what), what);
}

static const struct type *product(struct typing *typing, const struct ast *node, const char *what)
{
    const struct type *a = numeric(typing, node->kids[0], what);
    const struct type *b = numeric(typing, node->kids[1], what);
    if (node->op == OPERATOR_MULTIPLY && a->kind == TYPE_TIME && b->kind == TYPE_TIME)
        return typing_fail(typing, node->place, "two times cannot be multiplied");
    if (node->op != OPERATOR_MULTIPLY && node->kids[1]->kind == AST_NUMBER && b->kind == TYPE_ZERO)
        return typing_fail(typing, node->place, "this divides by zero");
    if (node->op == OPERATOR_DIVIDE && a->kind == TYPE_COUNT && !typing->unit &&
        node->kids[1]->kind == AST_DURATION)
        return typing_fail(typing, node->place,
                           "a number without a unit is divided by a time; write a fraction without "
                           "spaces, and after '*' in brackets: 2 * (1/60s)");
    if (node->op != OPERATOR_MULTIPLY)
        check_unit(typing, node->kids[0], a, b);
    if (node->op == OPERATOR_DIVIDE && b->kind == TYPE_TIME)
        return type_of_kind(TYPE_COUNT);
    if (a->kind == TYPE_ZERO || b->kind == TYPE_ZERO)
        return type_of_kind(a->kind == TYPE_TIME || b->kind == TYPE_TIME ? TYPE_TIME : TYPE_ZERO);
    return a->kind > b->kind ? a : b;
}

static const struct type *operation(struct typing *typing, const struct ast *node)
{
    const struct type *boolean = type_of_kind(TYPE_BOOL);
    struct ast *left = node->kids[0], *right = node->kids[node->count - 1];
    const char *what = arena_printf(typing->arena, "'%s'",
                                    expression_operator_of((enum ast_operator)node->op)->text);
    switch ((enum ast_operator)node->op) {
    case OPERATOR_OR:
    case OPERATOR_AND:
    case OPERATOR_NOT:
        for (size_t i = 0; i < node->count; i++)
            typing_expect(typing, node->kids[i], boolean, what);
        return boolean;
    case OPERATOR_EQUAL:
    case OPERATOR_UNEQUAL: {
        const struct type *type = typing_expression(typing, left);
        alike(typing, left, type, right, typing_expression(typing, right), what);
        return boolean;
    }
    case OPERATOR_IN:
    case OPERATOR_NOT_IN: {
        const struct type *type = typing_expression(typing, left);
        alike(typing, right, type_item(collection(typing, right, TYPE_ANY, what)), left, type,
              what);
        return boolean;
    }
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
        return two_numbers(typing, node, what);
    case OPERATOR_MULTIPLY:
    case OPERATOR_DIVIDE:
    case OPERATOR_MODULO:
        return product(typing, node, what);
    case OPERATOR_NEGATE:
        return numeric(typing, left, what);
    case OPERATOR_CONCAT:
        return two_collections(typing, node, TYPE_SEQ, what);
    case OPERATOR_SIZE:
        collection(typing, left, TYPE_ANY, what);
        return type_of_kind(TYPE_COUNT);
    default:
        two_numbers(typing, node, what);
        return boolean;
    }
}

enum signature {
    SEQ_TO_ITEM,
    SEQ_TO_SEQ,
    SEQ_TO_SET,
    SEQ_AND_COUNT,
    TWO_SETS,
    SIZE,
    EXTREME,
    NUMBER_TO_NUMBER,
    ANY_TO_BOOL
};

static const struct function {
    const char *name;
    enum signature signature;
} functions[] = {
    {"head", SEQ_TO_ITEM},     {"last", SEQ_TO_ITEM},
    {"tail", SEQ_TO_SEQ},      {"front", SEQ_TO_SEQ},
    {"reverse", SEQ_TO_SEQ},   {"elems", SEQ_TO_SET},
    {"take", SEQ_AND_COUNT},   {"takeLast", SEQ_AND_COUNT},
    {"union", TWO_SETS},       {"inter", TWO_SETS},
    {"diff", TWO_SETS},        {"card", SIZE},
    {"min", EXTREME},          {"max", EXTREME},
    {"abs", NUMBER_TO_NUMBER}, {"observed", ANY_TO_BOOL},
};

static void expect_count(struct typing *typing, struct ast *node, const char *what)
{
    const struct type *type = typing_expression(typing, node);
    if (!type_is_numeric(type) || type->kind == TYPE_TIME)
        fail_type(typing, node, type, "a number", what);
}

static const struct type *built_in(struct typing *typing, const struct ast *node,
                                   enum signature signature)
{
    const char *what = arena_printf(typing->arena, "'%s'", node->name);
    bool two = signature == SEQ_AND_COUNT || signature == TWO_SETS ||
               (signature == EXTREME && node->count != 1);
    if (!check_arity(typing, node, two ? 2 : 1))
        return type_of_kind(TYPE_ANY);
    struct ast *first = node->kids[0];
    switch (signature) {
    case SEQ_TO_ITEM:
        return type_item(collection(typing, first, TYPE_SEQ, what));
    case SEQ_AND_COUNT:
        expect_count(typing, node->kids[1], what);
        return collection(typing, first, TYPE_SEQ, what);
    case SEQ_TO_SEQ:
        return collection(typing, first, TYPE_SEQ, what);
    case SEQ_TO_SET:
        return type_collection(typing->arena, TYPE_SET,
                               type_item(collection(typing, first, TYPE_SEQ, what)));
    case TWO_SETS:
        return two_collections(typing, node, TYPE_SET, what);
    case SIZE:
        collection(typing, first, TYPE_ANY, what);
        return type_of_kind(TYPE_COUNT);
    case EXTREME: {
        if (two)
            return two_numbers(typing, node, what);
        const struct type *all = collection(typing, first, TYPE_ANY, what);
        return type_is_numeric(type_item(all))
                   ? type_item(all)
                   : fail_type(typing, first, all, "numbers or times", what);
    }
    case NUMBER_TO_NUMBER:
        return numeric(typing, first, what);
    default:
        typing_expression(typing, first);
        return type_of_kind(TYPE_BOOL);
    }
}

static const struct type *value_named(struct typing *typing, const struct ast *node,
                                      const struct entry *entry)
{
    const struct ast *declaration = entry->node;
    if (!declaration && typing->constant && !strcmp(entry->name, "now"))
        return typing_fail(typing, node->place, "a constant cannot depend on 'now'");
    if (declaration && declaration->kind == AST_CONST && !declaration->kids[1])
        return typing_fail(typing, node->place,
                           "the constant '%s' has no value; give it one where it is declared, or "
                           "under 'constants:' in a YAML spec",
                           entry->name);
    if (declaration && declaration->kind == AST_FUNCTION)
        return typing_fail(typing, node->place, "'%s' is a function, so it needs its arguments",
                           entry->name);
    return entry->type;
}

static const struct type *application(struct typing *typing, const struct ast *node)
{
    const struct entry *entry = scope_find(&typing->scope, SPACE_VALUE, node->name);
    bool defined = entry && entry->node && entry->node->kind == AST_FUNCTION;
    for (size_t i = 0; !defined && i < COUNT_OF(functions); i++)
        if (!strcmp(node->name, functions[i].name))
            return built_in(typing, node, functions[i].signature);
    struct suggestion suggestion = {.wrong = node->name};
    for (size_t i = 0; !entry && i < COUNT_OF(functions); i++)
        suggestion_consider(&suggestion, functions[i].name);
    if (suggestion.nearest && suggestion.distance <= 2)
        return typing_fail(typing, node->place, "unknown function '%s'; did you mean '%s'?",
                           node->name, suggestion.nearest);
    entry = typing_resolve(typing, SPACE_VALUE, node);
    if (!entry)
        return type_of_kind(TYPE_ANY);
    if (defined) {
        typing_arguments(typing, node, entry->node->kids[0]);
        return entry->type;
    }
    const struct type *sequence = value_named(typing, node, entry);
    if (sequence->kind != TYPE_SEQ && sequence->kind != TYPE_ANY)
        return typing_fail(typing, node->place, "'%s' is %s, not a function or a sequence",
                           node->name, type_describe(typing->arena, sequence));
    if (check_arity(typing, node, 1))
        expect_count(typing, node->kids[0], "an index");
    return type_item(sequence);
}

static const struct type *name(struct typing *typing, struct ast *node)
{
    if (!scope_find(&typing->scope, SPACE_VALUE, node->name)) {
        const struct entry *type = scope_find(&typing->scope, SPACE_TYPE, node->name);
        const struct ast *members = type && ast_is(type->node, AST_TYPE_DEF, node->name) &&
                                            typing_resolve(typing, SPACE_TYPE, node)
                                        ? type->node->kids[0]
                                        : NULL;
        if (members && (members->kind == AST_RANGE || members->kind == AST_ENUM_TYPE)) {
            *node = (struct ast){.kind = members->kind == AST_RANGE ? AST_RANGE : AST_SET_OF,
                                 .place = node->place,
                                 .kids = members->kids,
                                 .count = members->count};
            return type_collection(typing->arena, TYPE_SET, type->type);
        }
    }
    const struct entry *entry = typing_resolve(typing, SPACE_VALUE, node);
    return entry ? value_named(typing, node, entry) : type_of_kind(TYPE_ANY);
}

int64_t typing_field_index(const struct ast *fields, const char *name)
{
    for (size_t i = 0; i < fields->count; i++)
        if (ast_is(fields->kids[i], AST_DECL, name))
            return (int64_t)i;
    return -1;
}

static const struct type *member(struct typing *typing, struct ast *node)
{
    struct ast *object = node->kids[0];
    const struct ast *fields = typing->state;
    if (!ast_is(object, AST_NAME, "this")) {
        const struct type *type = typing_expression(typing, object);
        if (!type->class)
            return fail_type(typing, object, type, "an object",
                             arena_printf(typing->arena, "'.%s'", node->name));
        fields = type->class->kids[0];
    } else if (!fields) {
        return typing_fail(typing, object->place, "there is no 'this' outside a process or class");
    }
    node->number = typing_field_index(fields, node->name);
    if (node->number >= 0)
        return typing_declared_type(typing, fields->kids[node->number]->kids[0]);
    struct suggestion suggestion = {.wrong = node->name};
    for (size_t i = 0; i < fields->count; i++)
        suggestion_consider(&suggestion, fields->kids[i]->name);
    return typing_fail(
        typing, node->place, "%s has no field '%s'%s", typing_quote(typing, object), node->name,
        suggestion.nearest ? arena_printf(typing->arena, "; did you mean '%s'?", suggestion.nearest)
                           : "");
}

static const struct type *creation(struct typing *typing, const struct ast *node)
{
    const struct entry *entry = typing_resolve(typing, SPACE_TYPE, node);
    if (!entry || !ast_is(entry->node, AST_CLASS, node->name))
        return typing_fail(typing, node->place, "'%s' is not a class", node->name);
    const struct ast *initial = entry->node->kids[1];
    typing_arguments(typing, node, (initial ? initial : entry->node)->kids[0]);
    return entry->type;
}

/* The type that the children of `node` share, from `first` on. */
static const struct type *common(struct typing *typing, const struct ast *node, size_t first,
                                 const char *what)
{
    const struct type *type = type_of_kind(TYPE_ANY);
    const struct ast *witness = node;
    for (size_t i = first; i < node->count; i++) {
        const struct type *wider = alike(typing, witness, type, node->kids[i],
                                         typing_expression(typing, node->kids[i]), what);
        witness = wider == type ? witness : node->kids[i];
        type = wider;
    }
    return type;
}

static const struct type *infer(struct typing *typing, struct ast *node)
{
    switch (node->kind) {
    case AST_NAME:
        return name(typing, node);
    case AST_NUMBER:
        return type_of_kind(node->number ? TYPE_COUNT : TYPE_ZERO);
    case AST_DURATION:
        return type_of_kind(TYPE_TIME);
    case AST_IDENTIFIER:
        return type_of_kind(TYPE_ID);
    case AST_OPERATOR:
        return operation(typing, node);
    case AST_APPLY:
        return application(typing, node);
    case AST_MEMBER:
        return member(typing, node);
    case AST_CONDITIONAL:
        typing_expect(typing, node->kids[0], type_of_kind(TYPE_BOOL), "'if'");
        return common(typing, node, 1, "'else'");
    case AST_SEQ_OF:
        return typing_collection(typing, TYPE_SEQ, common(typing, node, 0, "this sequence"),
                                 node->place);
    case AST_SET_OF:
        return typing_collection(typing, TYPE_SET, common(typing, node, 0, "this set"),
                                 node->place);
    case AST_RANGE:
        return type_collection(typing->arena, TYPE_SET, two_numbers(typing, node, "a range"));
    default:
        return creation(typing, node);
    }
}

const struct type *typing_expression(struct typing *typing, struct ast *node)
{
    if (typing->diag->failed)
        return type_of_kind(TYPE_ANY);
    typing->depth++;
    const struct type *type = infer(typing, node);
    typing->depth--;
    return type;
}
