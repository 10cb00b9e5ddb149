#include "engine/expression.h"

#include "engine/collection.h"

enum {
    MAX_CALL_DEPTH = 200,
    MAX_APPLICATIONS = 100000
};

struct value evaluation_fail(struct evaluation *evaluation, const struct expr *expr,
                             const char *fault)
{
    if (!evaluation->fault) {
        evaluation->fault = fault;
        evaluation->fault_place = expr->place;
    }
    return UNKNOWN_VALUE;
}

static struct value from_truth(enum truth truth)
{
    return truth == MAYBE ? UNKNOWN_VALUE : value_of(VALUE_BOOL, truth == YES);
}

static bool is_number(struct value value)
{
    return value.kind == VALUE_INT || value.kind == VALUE_TIME;
}

static bool make_time(struct value *value, int64_t unit)
{
    if (value->kind == VALUE_TIME)
        return true;
    if (value->kind != VALUE_INT || (value->number && !unit))
        return false;
    value->kind = VALUE_TIME;
    return !__builtin_mul_overflow(value->number, unit, &value->number);
}

static bool make_alike(struct value *a, struct value *b, int64_t unit)
{
    return a->kind == b->kind || (make_time(a, unit) && make_time(b, unit));
}

enum truth values_equal(struct value a, struct value b, int64_t unit)
{
    if (a.kind == VALUE_UNKNOWN || b.kind == VALUE_UNKNOWN)
        return MAYBE;
    if (!make_alike(&a, &b, unit))
        return NO;
    if (!value_is_collection(a))
        return a.number == b.number && a.fraction == b.fraction ? YES : NO;
    if (a.count != b.count)
        return NO;
    enum truth all = YES;
    for (uint32_t i = 0; i < a.count && all != NO; i++) {
        enum truth one = values_equal(a.items[i], b.items[i], unit);
        all = one == YES ? all : one;
    }
    return all;
}

bool value_is_rounded_from(struct value seen, struct value exact, int64_t unit)
{
    if (value_has_fraction(exact))
        return make_time(&seen, unit) && !seen.fraction && seen.number >= exact.number &&
               seen.number <= exact.number + 1;
    if (!value_is_collection(exact) || seen.kind != exact.kind || seen.count != exact.count)
        return false;
    for (uint32_t i = 0; i < exact.count; i++)
        if (values_equal(seen.items[i], exact.items[i], unit) == NO &&
            !value_is_rounded_from(seen.items[i], exact.items[i], unit))
            return false;
    return true;
}

static enum truth is_member(struct value item, struct value collection, int64_t unit)
{
    if (!value_is_collection(collection))
        return MAYBE;
    enum truth any = NO;
    for (uint32_t i = 0; i < collection.count && any != YES; i++) {
        enum truth one = values_equal(item, collection.items[i], unit);
        any = one == NO ? any : one;
    }
    return any;
}

/* Division rounds down, as in Z. */
static struct value divide(const struct expr *expr, struct value a, struct value b,
                           struct evaluation *evaluation)
{
    if (b.number == 0)
        return evaluation_fail(evaluation, expr, "a division by zero");
    if (b.number == -1 && a.number == INT64_MIN)
        return evaluation_fail(evaluation, expr, "a result beyond 64 bits");
    int64_t quotient = a.number / b.number, rest = a.number % b.number;
    if (rest && (rest < 0) != (b.number < 0)) {
        quotient--;
        rest += b.number;
    }
    if (expr->kind == EXPR_MODULO)
        return value_of(a.kind, rest);
    return value_of(b.kind == VALUE_TIME ? VALUE_INT : a.kind, quotient);
}

/* One operand at least is a time with a fraction. */
static struct value calculate_finely(const struct expr *expr, struct value a, struct value b,
                                     struct evaluation *evaluation)
{
    enum fine_operation operation = expr->kind == EXPR_ADD        ? FINE_ADD
                                    : expr->kind == EXPR_SUBTRACT ? FINE_SUBTRACT
                                    : expr->kind == EXPR_MULTIPLY ? FINE_MULTIPLY
                                    : expr->kind == EXPR_MODULO   ? FINE_MODULO
                                    : b.kind == VALUE_INT         ? FINE_DIVIDE
                                                                  : FINE_QUOTIENT;
    if (operation == FINE_MULTIPLY && a.kind == b.kind)
        return evaluation_fail(evaluation, expr, "a product of two times");
    if (operation >= FINE_DIVIDE && !b.number && !b.fraction)
        return evaluation_fail(evaluation, expr, "a division by zero");
    struct fine_time result;
    if (!fine_time_calculate(operation, value_amount(a), value_amount(b), &result))
        return evaluation_fail(evaluation, expr, "a time that is too long to keep its fraction");
    return operation == FINE_QUOTIENT ? value_of(VALUE_INT, result.whole) : value_of_time(result);
}

static struct value calculate(const struct expr *expr, struct value a, struct value b,
                              struct evaluation *evaluation)
{
    if (!is_number(a) || !is_number(b))
        return evaluation_fail(evaluation, expr, "arithmetic on what is no number");
    bool scales = expr->kind == EXPR_MULTIPLY || (expr->kind == EXPR_DIVIDE && b.kind == VALUE_INT);
    if (!scales && !make_alike(&a, &b, evaluation->unit))
        return evaluation_fail(evaluation, expr, "a number without a unit where a time is wanted");
    bool is_less = fine_time_compare(value_amount(a), value_amount(b)) < 0;
    if (expr->kind == EXPR_LESS)
        return value_of(VALUE_BOOL, is_less);
    if (expr->kind == EXPR_MIN || expr->kind == EXPR_MAX)
        return is_less == (expr->kind == EXPR_MIN) ? a : b;
    if (a.fraction || b.fraction)
        return calculate_finely(expr, a, b, evaluation);
    struct value result = value_of(a.kind == VALUE_TIME ? VALUE_TIME : b.kind, 0);
    bool overflows;
    switch (expr->kind) {
    case EXPR_ADD:
        overflows = __builtin_add_overflow(a.number, b.number, &result.number);
        break;
    case EXPR_SUBTRACT:
        overflows = __builtin_sub_overflow(a.number, b.number, &result.number);
        break;
    case EXPR_MULTIPLY:
        overflows = __builtin_mul_overflow(a.number, b.number, &result.number);
        break;
    default:
        return divide(expr, a, b, evaluation);
    }
    return overflows ? evaluation_fail(evaluation, expr, "a result beyond 64 bits") : result;
}

static struct value apply(const struct expr *expr, struct evaluation *evaluation)
{
    struct value arguments[MAX_ARGUMENTS];
    for (uint32_t i = 0; i < expr->count; i++)
        arguments[i] = expr_evaluate(expr->operands[i], evaluation);
    if (evaluation->depth == MAX_CALL_DEPTH || evaluation->applications == MAX_APPLICATIONS)
        return evaluation_fail(evaluation, expr, "a function that does not come to an end");
    const struct value *outer = evaluation->arguments;
    evaluation->arguments = arguments;
    evaluation->applications++;
    evaluation->depth++;
    struct value result = expr_evaluate(expr->body, evaluation);
    evaluation->depth--;
    evaluation->arguments = outer;
    return result;
}

/* After an unknown left operand the right one might not have been reached, so it cannot fail. */
static struct value connect(const struct expr *expr, struct evaluation *evaluation)
{
    enum truth decisive = expr->kind == EXPR_OR ? YES : NO;
    enum truth left = truth_of(expr_evaluate(expr->operands[0], evaluation));
    if (left == decisive)
        return from_truth(left);
    const char *fault = evaluation->fault;
    enum truth right = truth_of(expr_evaluate(expr->operands[1], evaluation));
    if (left != MAYBE)
        return from_truth(right);
    evaluation->fault = fault;
    return from_truth(right == decisive ? right : MAYBE);
}

static struct value operate(const struct expr *expr, struct evaluation *evaluation)
{
    struct value operands[3] = {0};
    bool known = true;
    for (uint32_t i = 0; i < expr->count; i++) {
        operands[i] = expr_evaluate(expr->operands[i], evaluation);
        known &= operands[i].kind != VALUE_UNKNOWN;
    }
    if (expr->kind == EXPR_OBSERVED)
        return value_of(VALUE_BOOL, known);
    if (expr->kind == EXPR_EQUAL)
        return from_truth(values_equal(operands[0], operands[1], evaluation->unit));
    if (expr->kind == EXPR_IN)
        return from_truth(is_member(operands[0], operands[1], evaluation->unit));
    if (!known)
        return UNKNOWN_VALUE;
    if (expr->kind == EXPR_NOT)
        return value_of(VALUE_BOOL, !operands[0].number);
    if (expr->kind < EXPR_RANGE)
        return calculate(expr, operands[0], operands[1], evaluation);
    return collection_operate(expr, operands, evaluation);
}

struct value expr_compute(const struct expr *expr, struct evaluation *evaluation)
{
    switch (expr->kind) {
    case EXPR_CONSTANT:
    case EXPR_VARIABLE:
        return expr_evaluate(expr, evaluation);
    case EXPR_FIELD:
        return evaluation->fields[expr->index];
    case EXPR_NOW:
        return evaluation->now;
    case EXPR_ARGUMENT:
        return evaluation->arguments[expr->index];
    case EXPR_APPLY:
        return apply(expr, evaluation);
    case EXPR_IF: {
        enum truth truth = truth_of(expr_evaluate(expr->operands[0], evaluation));
        return truth == MAYBE ? UNKNOWN_VALUE
                              : expr_evaluate(expr->operands[truth == YES ? 1 : 2], evaluation);
    }
    case EXPR_AND:
    case EXPR_OR:
        return connect(expr, evaluation);
    case EXPR_SEQUENCE:
    case EXPR_SET:
        return collection_build(expr, evaluation);
    default:
        return operate(expr, evaluation);
    }
}

int64_t expr_time(const struct expr *expr, struct evaluation *evaluation)
{
    struct value value = expr_evaluate(expr, evaluation);
    if (value.kind == VALUE_UNKNOWN)
        return TIME_NONE;
    if (!make_time(&value, evaluation->unit)) {
        evaluation_fail(evaluation, expr, "a number without a unit where a time is wanted");
        return TIME_NONE;
    }
    return value.number > TIME_LIMIT    ? TIME_LIMIT
           : value.number < -TIME_LIMIT ? -TIME_LIMIT
                                        : value.number;
}

bool expr_mentions(const struct expr *expr, enum expr_kind kind, int64_t index)
{
    if (!expr)
        return false;
    if (expr->kind == kind && (index < 0 || expr->index == index))
        return true;
    for (uint32_t i = 0; i < expr->count; i++)
        if (expr_mentions(expr->operands[i], kind, index))
            return true;
    return false;
}
