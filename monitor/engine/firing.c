#include "engine/firing.h"

#include <string.h>

/* One way through an edge. Where an operation has several outcomes, it is copied for each. */
struct attempt {
    const struct firing *firing;
    const struct edge *edge;
    struct reading *reading;
    struct value fields[FIELD_COUNT];
    struct evaluation evaluation;
};

static void proceed(struct attempt *attempt, uint32_t next);

static struct attempt fork_attempt(const struct attempt *attempt)
{
    struct attempt fork = *attempt;
    fork.reading = reading_copy(&attempt->firing->workspace->pool, attempt->reading);
    return fork;
}

static struct value compute(struct attempt *attempt, const struct expr *expr)
{
    bool only_copies = expr->kind <= EXPR_FIELD;
    if (attempt->firing->manner == MANNER_VAGUE && !only_copies)
        return UNKNOWN_VALUE;
    return expr_evaluate(expr, &attempt->evaluation);
}

static bool holds(struct attempt *attempt, const struct expr *expr)
{
    enum truth truth = truth_of(expr_evaluate(expr, &attempt->evaluation));
    attempt->reading->is_unfounded |= truth == MAYBE && attempt->firing->marks_unfounded;
    return truth != NO;
}

static void forget_variables(struct reading *reading, const struct expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        reading->variables[expr->index] = UNKNOWN_VALUE;
    for (uint32_t i = 0; i < expr->count; i++)
        forget_variables(reading, expr->operands[i]);
}

/* Gives an unknown variable its value, if `expr` is that variable, plus or minus what is known. */
static void learn(struct attempt *attempt, const struct expr *expr, struct value value)
{
    if (expr->kind == EXPR_VARIABLE)
        attempt->reading->variables[expr->index] = value;
    if ((expr->kind != EXPR_ADD && expr->kind != EXPR_SUBTRACT) ||
        attempt->firing->manner == MANNER_VAGUE)
        return;
    struct value left = compute(attempt, expr->operands[0]);
    bool left_is_known = value_is_known(left);
    struct value known = left_is_known ? left : compute(attempt, expr->operands[1]);
    if (known.kind != VALUE_INT || value.kind != VALUE_INT)
        return;
    int64_t *solution = &value.number;
    bool overflows = expr->kind == EXPR_ADD
                         ? __builtin_sub_overflow(value.number, known.number, solution)
                     : left_is_known ? __builtin_sub_overflow(known.number, value.number, solution)
                                     : __builtin_add_overflow(value.number, known.number, solution);
    if (!overflows)
        learn(attempt, expr->operands[left_is_known], value);
}

static bool match(struct attempt *attempt, const struct op *op)
{
    struct value *field = &attempt->fields[op->target];
    struct value wanted = compute(attempt, op->expr);
    if (values_equal(*field, wanted, attempt->evaluation.unit) != NO) {
        if (field->kind == VALUE_UNKNOWN)
            *field = wanted;
        else if (!value_is_known(wanted))
            learn(attempt, op->expr, *field);
        return true;
    }
    /* A trace has only whole nanoseconds, so the model knows the value better. */
    if (value_is_rounded_from(*field, wanted, attempt->evaluation.unit)) {
        *field = wanted;
        return true;
    }
    if (attempt->firing->manner < MANNER_KEEP_DATA || op->target == PERFORMER_FIELD)
        return false;
    if (attempt->firing->manner == MANNER_FORGET_DATA && expr_mentions(op->expr, EXPR_VARIABLE, -1))
        forget_variables(attempt->reading, op->expr);
    else
        *field = wanted;
    return true;
}

/* Returns whether this attempt goes on, with an unknown, rather than a fork for each value. */
static bool enumerate(struct attempt *attempt, uint32_t index)
{
    const struct op *op = &attempt->edge->ops[index];
    if (op->kind == OP_PICK)
        attempt->reading->variables[op->target] = UNKNOWN_VALUE;
    else if (attempt->fields[op->target].kind != VALUE_UNKNOWN)
        return true;
    struct value set = expr_evaluate(op->expr, &attempt->evaluation);
    if (attempt->firing->manner == MANNER_VAGUE || !value_is_collection(set))
        return true;
    for (uint32_t i = 0; i < set.count; i++) {
        struct attempt fork = fork_attempt(attempt);
        (op->kind == OP_PICK ? fork.reading->variables : fork.fields)[op->target] = set.items[i];
        proceed(&fork, index + 1);
    }
    return false;
}

static int64_t take_since(struct attempt *attempt, const struct op *op)
{
    int64_t since = expr_time(op->since, &attempt->evaluation);
    const int64_t *claimed = attempt->firing->claimed;
    if (attempt->reading->since != TIME_FOREVER)
        return since;
    attempt->reading->queued = since;
    if (claimed && (since == TIME_NONE || *claimed < since || attempt->firing->trusts_claim))
        since = *claimed;
    return attempt->reading->since = since;
}

/* An unknown length is any length, and an unknown instant any that it could be. */
static void start_timer(struct attempt *attempt, const struct op *op)
{
    struct zone *zone = reading_zone(attempt->reading);
    int64_t least = expr_time(op->expr, &attempt->evaluation);
    int64_t most = op->most ? expr_time(op->most, &attempt->evaluation) : least;
    if (most == TIME_NONE)
        most = TIME_FOREVER;
    if (least == TIME_NONE)
        least = 0;
    if (least < 0 || most < least) {
        evaluation_fail(&attempt->evaluation, op->expr,
                        "a negative time, or an empty range of them");
        least = 0;
        most = TIME_FOREVER;
    }
    if (op->use == USE_WAIT && least == most) {
        struct value length = expr_evaluate(op->expr, &attempt->evaluation);
        if (value_has_fraction(length))
            most = least += reading_carry(attempt->reading, length.fraction);
    }
    if (op->drift) {
        least -= drift_over(least, op->drift);
        most = time_add(most, drift_over(most, op->drift));
    }
    uint32_t source = op->source;
    if (op->since) {
        int64_t since = take_since(attempt, op);
        if (since == TIME_NONE)
            zone_set(zone, op->target, TIMER_NOW, -TIME_FOREVER,
                     op->may_be_ahead ? TIME_FOREVER : 0);
        else
            zone_fix(zone, op->target, since);
        source = op->target;
    }
    zone_set(zone, op->target, source, least, most);
    attempt->reading->waived &= ~TIMER_BIT(op->target);
}

static bool catch_up(struct attempt *attempt, uint32_t index)
{
    uint32_t mark = attempt->edge->ops[index].source;
    struct zone *zone = reading_zone(attempt->reading);
    if (zone_difference(zone, mark, TIMER_NOW) > 0) {
        struct attempt fork = fork_attempt(attempt);
        zone_limit(reading_zone(fork.reading), TIMER_NOW, mark, -1);
        zone_set(reading_zone(fork.reading), TIMER_NOW, mark, 0, 0);
        proceed(&fork, index + 1);
    }
    return zone_limit(zone, mark, TIMER_NOW, 0);
}

static bool perform(struct attempt *attempt, uint32_t index)
{
    const struct op *op = &attempt->edge->ops[index];
    struct value *variables = attempt->reading->variables;
    switch (op->kind) {
    case OP_REQUIRE:
        return holds(attempt, op->expr);
    case OP_MATCH:
        return match(attempt, op);
    case OP_ADMIT:
        return attempt->firing->manner >= MANNER_KEEP_DATA || holds(attempt, op->expr);
    case OP_CHOOSE:
    case OP_PICK:
        return enumerate(attempt, index);
    case OP_ASSIGN:
        variables[op->target] = compute(attempt, op->expr);
        return true;
    case OP_SWAP: {
        struct value held = variables[op->target];
        variables[op->target] = variables[op->source];
        variables[op->source] = held;
        return true;
    }
    case OP_START:
        start_timer(attempt, op);
        return true;
    case OP_ORDER:
        return zone_limit(reading_zone(attempt->reading), op->target, op->source, -op->distance);
    case OP_CATCH_UP:
        return catch_up(attempt, index);
    }
    return false;
}

static void proceed(struct attempt *attempt, uint32_t next)
{
    const struct firing *firing = attempt->firing;
    const struct edge *edge = attempt->edge;
    struct reading *reading = attempt->reading;
    struct zone *zone = reading_zone(reading);
    attempt->evaluation = workspace_evaluation(firing->workspace, reading, attempt->fields);
    if (!(zone->loose & TIMER_BIT(TIMER_NOW)))
        attempt->evaluation.now = value_of(VALUE_TIME, zone->at[TIMER_NOW].latest);
    for (; next < edge->op_count; next++) {
        if (!perform(attempt, next)) {
            reading_destroy(&firing->workspace->pool, reading);
            return;
        }
    }
    /* A fault counts only on a path that is taken, by a step that is real. */
    if (firing->manner == MANNER_EXACT)
        workspace_note(firing->workspace, &attempt->evaluation);

    zone_clear(zone, edge->clears);
    reading->location = edge->target;
    reading->waived &= ~edge->ends;
    reading->deferred &= reading->waived;
    firing->deliver(firing, edge, reading, attempt->fields);
}

void edge_fire(const struct firing *firing, const struct edge *edge, struct reading *reading,
               const struct value *fields)
{
    struct attempt attempt = {.firing = firing, .edge = edge, .reading = reading};
    reading->since = TIME_FOREVER;
    if (fields)
        memcpy(attempt.fields, fields, sizeof attempt.fields);
    proceed(&attempt, 0);
}

void edge_fire_pinned(const struct firing *firing, const struct edge *edge, struct reading *reading,
                      const struct value *fields)
{
    struct reading_pool *pool = &firing->workspace->pool;
    for (uint32_t rest = edge->pins; rest; rest &= rest - 1) {
        uint32_t latest = (uint32_t)__builtin_ctz(rest);
        struct reading *candidate = rest & (rest - 1) ? reading_copy(pool, reading) : reading;
        struct zone *zone = reading_zone(candidate);
        bool possible = true;
        for (uint32_t others = edge->pins; others; others &= others - 1)
            possible &= zone_limit(zone, (uint32_t)__builtin_ctz(others), latest, 0);
        if (possible) {
            zone_set(zone, TIMER_NOW, latest, 0, 0);
            edge_fire(firing, edge, candidate, fields);
        } else {
            reading_destroy(pool, candidate);
        }
    }
}
