/* Waits and limits: their timers, which events they pin, and what a finding says of them. */
#include "compile/elaborate.h"
#include "compile/lower.h"

/* A finding cites the user's text: the operator, else its length, else the component. */
static struct bound bound_at(struct compiler *compiler, struct place own, struct place of_length,
                             const struct setting *setting)
{
    bool is_own = !compiler_is_framework(compiler, own);
    bool from_framework = !is_own && compiler_is_framework(compiler, of_length);
    return (struct bound){.place = is_own           ? own
                                   : from_framework ? setting->subject_place
                                                    : of_length,
                          .from_framework = from_framework,
                          .subject = setting->subject};
}

/* The ideal model has one clock, as it has no latency. */
uint32_t drift_of(const struct compiler *compiler, const struct expr *length, struct site site)
{
    int64_t constant = constant_time(length);
    return compiler->ideal || constant == 0 || constant == TIME_FOREVER ? 0 : site.setting->drift;
}

struct node *elaborate_wait(struct compiler *compiler, const struct ast *ast, struct site site)
{
    const struct expr *least = lower_length(compiler, ast->kids[0], site.scope);
    const struct expr *most =
        ast->count > 1 && ast->kids[1] ? lower_length(compiler, ast->kids[1], site.scope) : NULL;
    int64_t shortest = constant_time(least), longest = most ? constant_time(most) : shortest;
    if (longest != TIME_NONE && longest < shortest)
        diag_fail(compiler->diag, ast->place, "this wait is from %s to %s, which is no time at all",
                  duration_format(shortest).text, duration_format(longest).text);
    compiler->last_wait_most = longest;
    struct bound bound = bound_at(compiler, ast->place, least->place, site.setting);
    bound.kind = labelled_kind(compiler, ast, FINDING_EARLY);
    bound.length = shortest;
    if (!most || (longest != TIME_NONE && longest == shortest))
        return node_wait(compiler, bound, least, NULL, drift_of(compiler, least, site));
    return node_wait(compiler, bound, rounded_down(compiler, least), rounded_down(compiler, most),
                     drift_of(compiler, longest == TIME_FOREVER ? least : most, site));
}

/* The constant time for which the action waits before it offers anything. */
static int64_t lead_of(const struct node *node, bool *is_all_waiting)
{
    *is_all_waiting =
        node->kind == NODE_WAIT && !node->op->most && constant_time(node->op->expr) >= 0;
    if (*is_all_waiting)
        return constant_time(node->op->expr);
    if (node->kind != NODE_SEQUENCE)
        return 0;
    int64_t lead = lead_of(node->left, is_all_waiting);
    return *is_all_waiting ? time_add(lead, lead_of(node->right, is_all_waiting)) : lead;
}

static struct fine_time fine_length(const struct expr *length)
{
    return (struct fine_time){constant_time(length),
                              value_has_fraction(length->value) ? length->value.fraction : 0};
}

/* The constant waits with which an action begins. */
struct lead {
    struct node *waits; /* in sequence, or NULL */
    struct fine_time length;
    bool has_fraction;
};

static struct node *in_sequence(struct compiler *compiler, struct node *first, struct node *second)
{
    return first && second ? node_create(compiler, NODE_SEQUENCE, first->place, first, second)
           : first         ? first
                           : second;
}

/* Adds the action's first waits to the lead. Returns what follows them, or NULL. */
static struct node *split_lead(struct compiler *compiler, struct node *node, struct lead *lead)
{
    if (node->kind == NODE_SEQUENCE) {
        struct node *rest = split_lead(compiler, node->left, lead);
        return !rest                ? split_lead(compiler, node->right, lead)
               : rest == node->left ? node
                                    : in_sequence(compiler, rest, node->right);
    }
    if (node->kind != NODE_WAIT || node->op->most || node->op->drift ||
        constant_time(node->op->expr) < 0 ||
        !fine_time_calculate(FINE_ADD, lead->length, fine_length(node->op->expr), &lead->length))
        return node;
    lead->has_fraction |= value_has_fraction(node->op->expr->value);
    lead->waits = in_sequence(compiler, lead->waits, node);
    return NULL;
}

/*
 * Only the waits know which whole nanosecond they end at. So if they have fractions,
 * `(wait d ; A) startby d` becomes `wait d ; (A startby 0)`. Returns those waits, or NULL.
 */
static struct node *lift_fine_lead(struct compiler *compiler, const struct expr *length,
                                   struct node **action)
{
    bool is_all_waiting;
    if (constant_time(length) <= 0 || !lead_of(*action, &is_all_waiting) || is_all_waiting)
        return NULL;
    struct lead lead = {0};
    struct node *rest = split_lead(compiler, *action, &lead);
    if (!rest || !lead.has_fraction || fine_time_compare(lead.length, fine_length(length)))
        return NULL;
    *action = rest;
    return lead.waits;
}

/* An upper bound on the action's waits, each rounded up. A loop uses up the budget of nodes, and
 * has none. */
static int64_t most_waiting(const struct node *node, int *budget)
{
    if (!node)
        return 0;
    if (--*budget < 0 || (node->kind == NODE_JUMP && !node->left))
        return TIME_FOREVER;
    if (node->kind == NODE_WAIT) {
        struct fine_time most = fine_length(node->op->most ? node->op->most : node->op->expr);
        return most.whole < 0 ? TIME_FOREVER : time_add(most.whole, most.fraction != 0);
    }
    int64_t left = most_waiting(node->left, budget);
    int64_t right = most_waiting(node->right, budget);
    return node->kind == NODE_SEQUENCE || node->kind == NODE_INTERRUPT ||
                   node->kind == NODE_PARALLEL
               ? time_add(left, right)
               : time_max(left, right);
}

static struct bound pin_bound(struct compiler *compiler, const struct ast *ast,
                              const struct setting *setting, enum finding_kind kind,
                              int64_t wait_before)
{
    const struct ast *latency = setting->latency_operator;
    struct bound bound = bound_at(
        compiler, ast->place, latency ? latency->place : compiler->spec->latency_place, setting);
    bound.pins = true;
    bound.slack = compiler->ideal && setting->latency < TIME_FOREVER ? 0 : setting->latency;
    bound.kind = latency && !ast->label ? labelled_kind(compiler, latency, kind) : kind;
    bound.missed_kind = bound.kind;
    bound.overrun = setting->overrun;
    bound.length = bound.slack;
    /* A budget is the wait before it, seen from its end. */
    if (bound.kind == FINDING_BUDGET)
        bound.length = wait_before == TIME_NONE ? TIME_NONE : time_add(wait_before, bound.slack);
    compiler->has_slack |= bound.slack > 0 && !compiler->ideal;
    return bound;
}

struct node *elaborate_limit(struct compiler *compiler, const struct ast *ast, struct site site)
{
    int64_t wait_before = compiler->last_wait_most;
    const struct expr *exact = lower_length(compiler, ast->kids[1], site.scope);
    struct op start = {
        .kind = OP_START, .source = TIMER_NOW, .expr = rounded_down(compiler, exact)};
    const struct ast *since = ast->count > 2 ? ast->kids[2] : NULL;
    const struct scope *mark = since ? scope_find_value(site.scope, since) : NULL;
    if (mark && !mark->value)
        start.source = mark->mark;
    else if (since)
        start.since = lower(compiler, since, site.scope);

    struct node *action = elaborate(compiler, ast->kids[0], site);
    struct node *lead = since ? NULL : lift_fine_lead(compiler, exact, &action);
    if (lead)
        exact = start.expr = make_constant(compiler, value_of(VALUE_TIME, 0), exact->place);
    int64_t length = constant_time(start.expr);
    /* Such a limit holds nothing back, but still says which instant the action serves. */
    bool only_counts = length == TIME_FOREVER && start.since && ast->kind == AST_ENDBY;
    if (length == TIME_FOREVER && (!only_counts || compiler->ideal))
        return action;
    enum finding_kind kind = labelled_kind(
        compiler, ast, ast->kind == AST_STARTBY ? FINDING_START_BY : FINDING_DEADLINE);
    bool is_all_waiting;
    struct bound bound;
    if (length == 0 || (!since && length == lead_of(action, &is_all_waiting) && !is_all_waiting)) {
        bound = pin_bound(compiler, ast, site.setting, kind, wait_before);
    } else {
        bound = bound_at(compiler, ast->place, start.expr->place, site.setting);
        bound.kind = kind;
        bound.length = length;
        bound.has_since = start.since != NULL;
        if (bound.from_framework && start.expr->kind == EXPR_VARIABLE)
            bound.steady_length = start.expr;
    }
    if (only_counts) {
        start.expr = make_constant(compiler, value_of(VALUE_TIME, 0), ast->place);
        bound.length = 0;
        bound.slack = TIME_FOREVER;
    }
    start.target = compiler_add_timer(compiler, ast->kind == AST_STARTBY ? "startby" : "endby",
                                      arena_copy(&compiler->network->arena, &bound, sizeof bound));
    /* The engine rounds it down too. Left in, the fraction shows exactness.c what is at risk. */
    int budget = MAX_DEPTH;
    if (start.expr != exact && !compiler->ideal && most_waiting(action, &budget) > length)
        start.expr = exact;
    struct node *node = node_with_op(compiler, NODE_LIMIT, ast->place, start, action);
    node->ends_at_start = ast->kind == AST_STARTBY;
    return in_sequence(compiler, lead, node);
}
