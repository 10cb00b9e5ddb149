#include "compile/lower.h"

#include "syntax/tree.h"

#include <string.h>

enum {
    MAX_WEIGHT = 100000
};

static const struct expr *keep(struct compiler *compiler, struct expr expr)
{
    return arena_copy(&compiler->network->arena, &expr, sizeof expr);
}

const struct expr *make_constant(struct compiler *compiler, struct value value, struct place place)
{
    return keep(compiler,
                (struct expr){.kind = EXPR_CONSTANT, .weight = 1, .value = value, .place = place});
}

const struct expr *make_leaf(struct compiler *compiler, enum expr_kind kind, uint32_t index)
{
    return keep(compiler, (struct expr){.kind = kind, .index = index, .weight = 1});
}

static const struct expr *make_integer(struct compiler *compiler, int64_t number)
{
    return make_constant(compiler, value_of(VALUE_INT, number), NOWHERE);
}

static const struct expr *unknown(struct compiler *compiler)
{
    return make_constant(compiler, UNKNOWN_VALUE, NOWHERE);
}

enum truth constant_truth(const struct expr *expr)
{
    return expr->kind == EXPR_CONSTANT ? truth_of(expr->value) : MAYBE;
}

int64_t constant_time(const struct expr *expr)
{
    return expr->kind == EXPR_CONSTANT && expr->value.kind == VALUE_TIME ? expr->value.number
                                                                         : TIME_NONE;
}

static struct evaluation without_state(struct compiler *compiler)
{
    return (struct evaluation){.unit = compiler->network->unit, .arena = &compiler->network->arena};
}

/* Copies the operands. What fails to fold may never be reached, so it is left to fail later. */
static const struct expr *fold(struct compiler *compiler, struct expr expr)
{
    enum truth first = expr.count ? constant_truth(expr.operands[0]) : MAYBE;
    if (first != MAYBE && expr.kind == EXPR_IF)
        return expr.operands[first == YES ? 1 : 2];
    if (first != MAYBE && (expr.kind == EXPR_AND || expr.kind == EXPR_OR))
        return expr.operands[(first == YES) == (expr.kind == EXPR_AND)];

    bool is_constant = expr.kind != EXPR_APPLY || !compiler->open_functions;
    size_t weight = 1;
    for (uint32_t i = 0; i < expr.count; i++) {
        is_constant &= expr.operands[i]->kind == EXPR_CONSTANT;
        weight += expr.operands[i]->weight;
    }
    if (weight > MAX_WEIGHT)
        diag_fail(compiler->diag, expr.place, "this expression has more than %d parts", MAX_WEIGHT);
    if (compiler->diag->failed)
        return unknown(compiler);
    if (is_constant) {
        struct evaluation evaluation = without_state(compiler);
        struct value value = expr_evaluate(&expr, &evaluation);
        if (!evaluation.fault)
            return make_constant(compiler, value, expr.place);
    }
    expr.weight = (uint32_t)weight;
    expr.operands =
        arena_copy(&compiler->network->arena, expr.operands, expr.count * sizeof *expr.operands);
    return keep(compiler, expr);
}

static const struct expr *operation_at(struct compiler *compiler, struct place place,
                                       enum expr_kind kind, const struct expr *a,
                                       const struct expr *b)
{
    const struct expr *operands[] = {a, b};
    return fold(
        compiler,
        (struct expr){.kind = kind, .count = b ? 2 : 1, .operands = operands, .place = place});
}

const struct expr *make_operation(struct compiler *compiler, enum expr_kind kind,
                                  const struct expr *a, const struct expr *b)
{
    return operation_at(compiler, a->place, kind, a, b);
}

static const struct expr *negation(struct compiler *compiler, const struct expr *expr)
{
    return make_operation(compiler, EXPR_NOT, expr, NULL);
}

/* Lowers each child as an operand of `expr`. */
static const struct expr *lower_children(struct compiler *compiler, struct expr expr,
                                         const struct ast *ast, const struct scope *scope)
{
    expr.place = ast->place;
    expr.count = (uint32_t)ast->count;
    expr.operands = ARENA_NEW(&compiler->arena, const struct expr *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        expr.operands[i] = lower(compiler, ast->kids[i], scope);
    return fold(compiler, expr);
}

static const struct expr *lower_global(struct compiler *compiler, const struct ast *ast,
                                       struct global *global)
{
    const struct ast *value = global->value->kids[1];
    if (!value)
        diag_fail(compiler->diag, ast->place, "the constant '%s' has no value", ast->name);
    else if (global->is_being_compiled)
        diag_fail(compiler->diag, ast->place, "the constant '%s' depends on itself", ast->name);
    if (compiler->diag->failed)
        return unknown(compiler);
    if (!global->compiled) {
        global->is_being_compiled = true;
        global->compiled = lower(compiler, value, NULL);
        global->is_being_compiled = false;
    }
    struct expr used = *global->compiled;
    used.place = ast->place;
    return keep(compiler, used);
}

static const struct expr *identifier(struct compiler *compiler, const struct ast *ast)
{
    symbol name = symbols_intern(compiler->network->symbols, ast->name);
    return make_constant(compiler, value_of(VALUE_ID, name), ast->place);
}

static const struct expr *lower_name(struct compiler *compiler, const struct ast *ast,
                                     const struct scope *scope)
{
    static const struct {
        const char *name;
        struct value value;
    } literals[] = {{"true", {.kind = VALUE_BOOL, .number = 1}},
                    {"false", {.kind = VALUE_BOOL}},
                    {"null", {.kind = VALUE_ID}},
                    {"any", {.kind = VALUE_UNKNOWN}},
                    {"forever", {.kind = VALUE_TIME, .number = TIME_FOREVER}}};
    const struct scope *local = scope_find_value(scope, ast);
    if (local && local->value)
        return local->value;
    struct global *global = compiler_global(compiler, ast->name);
    if (global->value && global->value->kind == AST_CONST)
        return lower_global(compiler, ast, global);
    for (size_t i = 0; i < COUNT_OF(literals); i++)
        if (!strcmp(ast->name, literals[i].name))
            return make_constant(compiler, literals[i].value, ast->place);
    if (!strcmp(ast->name, "now"))
        return make_leaf(compiler, EXPR_NOW, 0);
    return identifier(compiler, ast); /* of an enumeration */
}

const struct expr *lower_membership(struct compiler *compiler, const struct expr *item,
                                    const struct ast *set, const struct scope *scope)
{
    if (set->kind != AST_RANGE)
        return operation_at(compiler, set->place, EXPR_IN, item, lower(compiler, set, scope));
    const struct expr *least = lower(compiler, set->kids[0], scope);
    const struct expr *most = lower(compiler, set->kids[1], scope);
    return negation(compiler,
                    operation_at(compiler, set->place, EXPR_OR,
                                 operation_at(compiler, set->place, EXPR_LESS, item, least),
                                 operation_at(compiler, set->place, EXPR_LESS, most, item)));
}

static const struct expr *lower_operator(struct compiler *compiler, const struct ast *ast,
                                         const struct scope *scope)
{
    static const struct {
        enum expr_kind kind;
        bool swapped, negated;
    } meanings[] = {
        [OPERATOR_OR] = {.kind = EXPR_OR},
        [OPERATOR_AND] = {.kind = EXPR_AND},
        [OPERATOR_NOT] = {.kind = EXPR_NOT},
        [OPERATOR_EQUAL] = {.kind = EXPR_EQUAL},
        [OPERATOR_UNEQUAL] = {.kind = EXPR_EQUAL, .negated = true},
        [OPERATOR_LESS] = {.kind = EXPR_LESS},
        [OPERATOR_AT_MOST] = {.kind = EXPR_LESS, .swapped = true, .negated = true},
        [OPERATOR_GREATER] = {.kind = EXPR_LESS, .swapped = true},
        [OPERATOR_AT_LEAST] = {.kind = EXPR_LESS, .negated = true},
        [OPERATOR_IN] = {.kind = EXPR_IN},
        [OPERATOR_NOT_IN] = {.kind = EXPR_IN, .negated = true},
        [OPERATOR_ADD] = {.kind = EXPR_ADD},
        [OPERATOR_SUBTRACT] = {.kind = EXPR_SUBTRACT},
        [OPERATOR_MULTIPLY] = {.kind = EXPR_MULTIPLY},
        [OPERATOR_DIVIDE] = {.kind = EXPR_DIVIDE},
        [OPERATOR_MODULO] = {.kind = EXPR_MODULO},
        [OPERATOR_NEGATE] = {.kind = EXPR_SUBTRACT, .swapped = true},
        [OPERATOR_CONCAT] = {.kind = EXPR_CONCAT},
        [OPERATOR_SIZE] = {.kind = EXPR_SIZE},
    };
    enum expr_kind kind = meanings[ast->op].kind;
    const struct expr *a = lower(compiler, ast->kids[0], scope), *result;
    if (kind == EXPR_IN) {
        result = lower_membership(compiler, a, ast->kids[1], scope);
    } else {
        const struct expr *b = ast->op == OPERATOR_NEGATE ? make_integer(compiler, 0)
                               : ast->count > 1 && ast->kids[1]
                                   ? lower(compiler, ast->kids[1], scope)
                                   : NULL;
        bool swapped = meanings[ast->op].swapped && b;
        result = operation_at(compiler, ast->place, kind, swapped ? b : a, swapped ? a : b);
    }
    return meanings[ast->op].negated ? negation(compiler, result) : result;
}

static const struct expr *function_body(struct compiler *compiler, struct global *global)
{
    if (global->compiled)
        return global->compiled;
    const struct ast *parameters = global->value->kids[0];
    if (parameters->count > MAX_ARGUMENTS)
        diag_fail(compiler->diag, global->value->place, "a function has at most %d parameters",
                  MAX_ARGUMENTS);
    const struct scope *scope = NULL;
    for (uint32_t i = 0; i < parameters->count; i++)
        scope = scope_extend(compiler, scope,
                             (struct scope){.name = parameters->kids[i]->name,
                                            .value = make_leaf(compiler, EXPR_ARGUMENT, i)});
    /* Its place is fixed first, since it may apply itself. */
    struct expr *body = ARENA_NEW(&compiler->network->arena, struct expr, 1);
    global->compiled = body;
    compiler->open_functions++;
    *body = *lower(compiler, global->value->kids[1], scope);
    compiler->open_functions--;
    return body;
}

static const struct expr *lower_built_in(struct compiler *compiler, const struct ast *ast,
                                         const struct scope *scope)
{
    static const struct {
        const char *name;
        enum expr_kind kind;
    } functions[] = {
        {"head", EXPR_HEAD},         {"tail", EXPR_TAIL},       {"last", EXPR_LAST},
        {"front", EXPR_FRONT},       {"reverse", EXPR_REVERSE}, {"elems", EXPR_ELEMS},
        {"union", EXPR_UNION},       {"inter", EXPR_INTER},     {"diff", EXPR_DIFF},
        {"card", EXPR_SIZE},         {"min", EXPR_MIN},         {"max", EXPR_MAX},
        {"observed", EXPR_OBSERVED}, {"take", EXPR_TAKE},       {"takeLast", EXPR_TAKE_LAST}};
    const char *name = ast->name;
    if (ast->count == 1 && (!strcmp(name, "min") || !strcmp(name, "max"))) {
        const struct expr *sorted =
            lower_children(compiler, (struct expr){.kind = EXPR_ELEMS}, ast, scope);
        return make_operation(compiler, name[1] == 'i' ? EXPR_HEAD : EXPR_LAST, sorted, NULL);
    }
    if (ast->count == 1 && !strcmp(name, "abs")) {
        const struct expr *number = lower(compiler, ast->kids[0], scope);
        return operation_at(
            compiler, ast->place, EXPR_MAX, number,
            operation_at(compiler, ast->place, EXPR_SUBTRACT, make_integer(compiler, 0), number));
    }
    for (size_t i = 0; i < COUNT_OF(functions) && ast->count <= 2; i++)
        if (!strcmp(name, functions[i].name))
            return lower_children(compiler, (struct expr){.kind = functions[i].kind}, ast, scope);
    diag_fail(compiler->diag, ast->place, "there is no function '%s'", name);
    return unknown(compiler);
}

static const struct expr *lower_application(struct compiler *compiler, const struct ast *ast,
                                            const struct scope *scope)
{
    struct ast name = {.kind = AST_NAME, .name = ast->name, .place = ast->place};
    struct global *global = compiler_global(compiler, ast->name);
    bool is_value =
        scope_find_value(scope, &name) || (global->value && global->value->kind == AST_CONST);
    if (is_value && ast->count == 1)
        return operation_at(compiler, ast->place, EXPR_ITEM, lower(compiler, &name, scope),
                            lower(compiler, ast->kids[0], scope));
    if (!global->value || global->value->kind != AST_FUNCTION)
        return lower_built_in(compiler, ast, scope);
    struct expr expr = {.kind = EXPR_APPLY,
                        .body = function_body(compiler, global),
                        .name = arena_strdup(&compiler->network->arena, ast->name)};
    return lower_children(compiler, expr, ast, scope);
}

const struct scope *lower_target(struct compiler *compiler, const struct ast *target,
                                 const struct scope *scope, const struct expr **value)
{
    const struct scope *entry = scope_find_value(scope, target);
    if (entry || target->kind != AST_MEMBER)
        return entry;
    const struct expr *operands[] = {lower(compiler, target->kids[0], scope),
                                     make_integer(compiler, target->number + 1), *value};
    *value = fold(compiler, (struct expr){.kind = EXPR_REPLACE,
                                          .count = COUNT_OF(operands),
                                          .operands = operands,
                                          .place = target->place});
    return lower_target(compiler, target->kids[0], scope, value);
}

/* Runs a class's `initial` on expressions, by changing what the fields' names stand for. */
static void initialize(struct compiler *compiler, const struct ast *action,
                       const struct scope *scope)
{
    if (action->kind == AST_SEQUENCE) {
        initialize(compiler, action->kids[0], scope);
        initialize(compiler, action->kids[1], scope);
    } else if (action->kind == AST_ASSIGN) {
        const struct expr *value = lower(compiler, action->kids[1], scope);
        struct scope *field =
            (struct scope *)lower_target(compiler, action->kids[0], scope, &value);
        if (field)
            field->value = value;
    } else if (action->kind != AST_SKIP) {
        diag_fail(compiler->diag, action->place, "a class's 'initial' can only assign its fields");
    }
}

static const struct expr *lower_new(struct compiler *compiler, const struct ast *ast,
                                    const struct scope *scope)
{
    const struct ast *class = compiler_global(compiler, ast->name)->type;
    const struct ast *fields = class->kids[0], *initial = class->count > 1 ? class->kids[1] : NULL;
    struct scope **entries = ARENA_NEW(&compiler->arena, struct scope *, fields->count);
    const struct scope *inner = NULL;
    for (size_t i = 0; i < fields->count; i++) {
        const struct expr *value =
            !initial && i < ast->count ? lower(compiler, ast->kids[i], scope) : unknown(compiler);
        inner = entries[i] = scope_extend(
            compiler, inner,
            (struct scope){.name = fields->kids[i]->name, .is_state = true, .value = value});
    }
    for (size_t i = 0; initial && i < ast->count && i < initial->kids[0]->count; i++)
        inner = scope_extend(compiler, inner,
                             (struct scope){.name = initial->kids[0]->kids[i]->name,
                                            .value = lower(compiler, ast->kids[i], scope)});
    if (initial)
        initialize(compiler, initial->kids[1], inner);
    struct expr object = {.kind = EXPR_SEQUENCE,
                          .count = (uint32_t)fields->count,
                          .operands =
                              ARENA_NEW(&compiler->arena, const struct expr *, fields->count),
                          .place = ast->place};
    for (size_t i = 0; i < fields->count; i++)
        object.operands[i] = entries[i]->value;
    return fold(compiler, object);
}

static const struct expr *lower_node(struct compiler *compiler, const struct ast *ast,
                                     const struct scope *scope)
{
    switch (ast->kind) {
    case AST_NUMBER:
        return make_constant(compiler, value_of(VALUE_INT, ast->number), ast->place);
    case AST_DURATION:
        return make_constant(
            compiler, value_of_time((struct fine_time){ast->number, ast->fraction}), ast->place);
    case AST_IDENTIFIER:
        return identifier(compiler, ast);
    case AST_NAME:
        return lower_name(compiler, ast, scope);
    case AST_OPERATOR:
        return lower_operator(compiler, ast, scope);
    case AST_APPLY:
        return lower_application(compiler, ast, scope);
    case AST_MEMBER:
        if (scope_find_value(scope, ast))
            return lower_name(compiler, ast, scope);
        return operation_at(compiler, ast->place, EXPR_ITEM, lower(compiler, ast->kids[0], scope),
                            make_integer(compiler, ast->number + 1));
    case AST_CONDITIONAL:
        return lower_children(compiler, (struct expr){.kind = EXPR_IF}, ast, scope);
    case AST_SEQ_OF:
        return lower_children(compiler, (struct expr){.kind = EXPR_SEQUENCE}, ast, scope);
    case AST_SET_OF:
        return lower_children(compiler, (struct expr){.kind = EXPR_SET}, ast, scope);
    case AST_RANGE:
        return lower_children(compiler, (struct expr){.kind = EXPR_RANGE}, ast, scope);
    case AST_NEW:
        return lower_new(compiler, ast, scope);
    default:
        diag_fail(compiler->diag, ast->place, "this is not an expression");
        return unknown(compiler);
    }
}

const struct expr *lower(struct compiler *compiler, const struct ast *ast,
                         const struct scope *scope)
{
    if (!compiler_descend(compiler, ast->place))
        return unknown(compiler);
    const struct expr *expr = lower_node(compiler, ast, scope);
    compiler_leave(compiler);
    return expr;
}

static bool depends_on_a_run(const struct expr *expr)
{
    return expr_mentions(expr, EXPR_VARIABLE, -1) || expr_mentions(expr, EXPR_FIELD, -1) ||
           expr_mentions(expr, EXPR_NOW, -1);
}

/* What depends on nothing and yet did not fold has a fault. */
static void report_fault(struct compiler *compiler, const struct expr *expr)
{
    struct evaluation evaluation = without_state(compiler);
    if (!compiler->diag->failed && expr->kind != EXPR_CONSTANT && !depends_on_a_run(expr))
        expr_compute(expr, &evaluation);
    if (evaluation.fault)
        diag_fail(compiler->diag, evaluation.fault_place, "this has no value: it meets %s",
                  evaluation.fault);
}

struct value lower_constant(struct compiler *compiler, const struct ast *ast,
                            const struct scope *scope, const char *what)
{
    const struct expr *expr = lower(compiler, ast, scope);
    if (expr->kind == EXPR_CONSTANT)
        return expr->value;
    report_fault(compiler, expr);
    diag_fail(compiler->diag, ast->place, "%s must be constant to be monitored exactly", what);
    return UNKNOWN_VALUE;
}

const struct expr *lower_length(struct compiler *compiler, const struct ast *ast,
                                const struct scope *scope)
{
    const struct expr *expr = lower(compiler, ast, scope);
    report_fault(compiler, expr);
    if (expr->kind != EXPR_CONSTANT || expr->value.kind == VALUE_UNKNOWN ||
        constant_time(expr) == TIME_FOREVER)
        return expr;
    struct evaluation evaluation = without_state(compiler);
    int64_t length = expr_time(expr, &evaluation);
    if (evaluation.fault)
        diag_fail(compiler->diag, expr->place,
                  "this time has no unit: write ns, us, ms or s, or give the YAML a 'unit'");
    else if (length < 0)
        diag_fail(compiler->diag, expr->place, "this time is negative");
    struct fine_time time = {length < 0 ? 0 : length, 0};
    if (value_has_fraction(expr->value) && time.whole == expr->value.number)
        time.fraction = expr->value.fraction;
    return make_constant(compiler, value_of_time(time), expr->place);
}

const struct expr *rounded_down(struct compiler *compiler, const struct expr *length)
{
    if (length->kind != EXPR_CONSTANT || !value_has_fraction(length->value))
        return length;
    return make_constant(compiler, value_of(VALUE_TIME, length->value.number), length->place);
}
