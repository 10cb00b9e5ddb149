#include "compile/exactness.h"

#include <stdlib.h>
#include <string.h>

static const char *channel_name(const struct compiler *compiler, const struct edge *edge)
{
    return symbols_name(compiler->network->symbols, edge->channel->name);
}

/* An unobserved value is tried as each that it can be, which a type such as `nat` does not allow.
 */
static void refuse_open_values(struct compiler *compiler, const struct edge *edge)
{
    for (uint32_t field = 0; field < edge->channel->count; field++) {
        bool given = false, used = false;
        for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
            given |= (op->kind == OP_MATCH || op->kind == OP_CHOOSE) && op->target == field;
            given |= expr_mentions(op->expr, EXPR_OBSERVED, -1);
            used |= expr_mentions(op->expr, EXPR_FIELD, field);
        }
        if (used && !given && !edge->channel->from_framework)
            diag_fail(compiler->diag, edge->place,
                      "'%s' is unobserved, and the model uses its value, which could be any of too "
                      "many to monitor exactly: give it a small type such as 0..9, or observe it",
                      channel_name(compiler, edge));
    }
}

static bool grows(const struct op *op)
{
    if (op->kind != OP_ASSIGN)
        return false;
    enum expr_kind kind = op->expr->kind;
    return (kind == EXPR_ADD || kind == EXPR_SUBTRACT || kind == EXPR_CONCAT) &&
           op->expr->operands[0]->kind == EXPR_VARIABLE &&
           op->expr->operands[0]->index == op->target &&
           op->expr->operands[1]->kind == EXPR_CONSTANT;
}

/* Whether it can always be taken unseen, and leaves the variable to `growth` alone. */
static bool is_free(const struct edge *edge, const struct op *growth)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (op->kind == OP_REQUIRE || op->kind == OP_ADMIT || op->kind == OP_SWAP ||
            (op != growth && (op->kind == OP_ASSIGN || op->kind == OP_PICK) &&
             op->target == growth->target))
            return false;
    return edge->kind == EDGE_SILENT;
}

static bool leads_freely(const struct automaton *automaton, uint32_t from, uint32_t to,
                         const struct op *growth)
{
    bool *seen = xcalloc(automaton->location_count, sizeof *seen);
    ARRAY(uint32_t) stack = {0};
    PUSH(stack, from);
    seen[from] = true;
    while (stack.count && !seen[to]) {
        const struct location *location = &automaton->locations[stack.items[--stack.count]];
        for (uint32_t i = location->event_count; i < location->edge_count; i++) {
            const struct edge *edge = &location->edges[i];
            if (!seen[edge->target] && is_free(edge, growth)) {
                seen[edge->target] = true;
                PUSH(stack, edge->target);
            }
        }
    }
    bool found = seen[to];
    free(stack.items);
    free(seen);
    return found;
}

static void refuse_endless_counting(struct compiler *compiler, const struct automaton *automaton,
                                    uint32_t source, const struct edge *edge)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (grows(op) && is_free(edge, op) && leads_freely(automaton, edge->target, source, op))
            diag_fail(compiler->diag, edge->place,
                      "'%s' is unobserved and can repeat at once, so '%s' could have any value, "
                      "which cannot be monitored exactly: bound it with a guard, or observe '%s'",
                      channel_name(compiler, edge), automaton->variable_names[op->target],
                      channel_name(compiler, edge));
}

/* What may have a fraction of a nanosecond in one automaton. */
struct fractions {
    bool *variables;
    ARRAY(const struct bound *) bounds;
    bool has_grown;
    bool fields[FIELD_COUNT];          /* of the edge in hand */
    ARRAY(const struct expr *) bodies; /* of the functions met, which may be recursive */
};

static bool has_bound(const struct fractions *found, const struct bound *bound)
{
    for (size_t i = 0; i < found->bounds.count; i++)
        if (found->bounds.items[i] == bound)
            return true;
    return false;
}

static void note_variable(struct fractions *found, uint32_t variable)
{
    found->has_grown |= !found->variables[variable];
    found->variables[variable] = true;
}

static void note_timer(struct fractions *found, const struct location *location, uint32_t timer)
{
    for (uint32_t i = 0; i < location->running_count; i++)
        if (location->running[i].timer == timer && !has_bound(found, location->running[i].bound))
            PUSH(found->bounds, location->running[i].bound);
}

static bool holds_fraction(struct value value)
{
    for (uint32_t i = 0; value_is_collection(value) && i < value.count; i++)
        if (holds_fraction(value.items[i]))
            return true;
    return value_has_fraction(value);
}

static bool is_new_body(struct fractions *found, const struct expr *body)
{
    for (size_t i = 0; i < found->bodies.count; i++)
        if (found->bodies.items[i] == body)
            return false;
    PUSH(found->bodies, body);
    return true;
}

/* A trace has whole nanoseconds, and so has what is worked out from them alone. */
static bool draws_on_fraction(struct fractions *found, const struct expr *expr)
{
    if (expr->kind == EXPR_CONSTANT)
        return holds_fraction(expr->value);
    if (expr->kind == EXPR_VARIABLE)
        return found->variables[expr->index];
    if (expr->kind == EXPR_FIELD)
        return found->fields[expr->index];
    for (uint32_t i = expr->kind == EXPR_IF; i < expr->count; i++)
        if (draws_on_fraction(found, expr->operands[i]))
            return true;
    return expr->body && is_new_body(found, expr->body) && draws_on_fraction(found, expr->body);
}

static void follow_edge(struct fractions *found, const struct automaton *automaton,
                        const struct edge *edge)
{
    memset(found->fields, 0, sizeof found->fields);
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
        if (op->kind == OP_SWAP && (found->variables[op->target] || found->variables[op->source])) {
            note_variable(found, op->target);
            note_variable(found, op->source);
        }
        found->bodies.count = 0;
        if (!op->expr || !draws_on_fraction(found, op->expr))
            continue;
        if (op->kind == OP_MATCH || op->kind == OP_CHOOSE)
            found->fields[op->target] = true;
        else if (op->kind == OP_ASSIGN || op->kind == OP_PICK)
            note_variable(found, op->target);
        else if (op->kind == OP_START && !op->most)
            note_timer(found, &automaton->locations[edge->target], op->target);
    }
}

static struct fractions find_fractions(const struct automaton *automaton)
{
    struct fractions found = {.variables = xcalloc(automaton->variable_count + 1, sizeof(bool))};
    do {
        found.has_grown = false;
        for (uint32_t i = 0; i < automaton->entry_count; i++)
            follow_edge(&found, automaton, &automaton->entries[i]);
        for (uint32_t i = 0; i < automaton->location_count; i++)
            for (uint32_t j = 0; j < automaton->locations[i].edge_count; j++)
                follow_edge(&found, automaton, &automaton->locations[i].edges[j]);
    } while (found.has_grown);
    return found;
}

static void refuse_pair(struct compiler *compiler, const struct bound *a, const struct bound *b)
{
    const struct bound *own = b->from_framework ? a : b, *other = own == a ? b : a;
    diag_fail(compiler->diag, own->place,
              "this wait and the %s at line %d run at the same time, and both may have a fraction "
              "of a nanosecond, which cannot be monitored exactly: give one of them whole "
              "nanoseconds, or put them in separate processes that are in parallel from the start",
              other->from_framework ? "period of the handler" : "one", other->place.line);
}

/* A wait carries its fraction to the next, and an automaton keeps only one such remainder. */
static void refuse_shared_carry(struct compiler *compiler, const struct fractions *found,
                                const struct location *location)
{
    const struct bound *other = NULL;
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct bound *bound = location->running[i].bound;
        if (!bound->is_wait || !has_bound(found, bound))
            continue;
        if (other)
            refuse_pair(compiler, other, bound);
        other = bound;
    }
}

/* A constant limit still has its fraction here only if its waits may fill it. */
static void refuse_carry_past_limit(struct compiler *compiler, const struct fractions *found,
                                    const struct location *location, const struct edge *edge)
{
    if (edge->kind != EDGE_EXPIRY || !has_bound(found, edge->wait.bound))
        return;
    for (uint32_t i = 0; i < location->running_count; i++) {
        const struct running *limit = &location->running[i];
        if ((edge->beneath & TIMER_BIT(limit->timer)) && has_bound(found, limit->bound))
            diag_fail(compiler->diag, limit->bound->place,
                      "this limit drops its fraction of a nanosecond, so the wait at line %d, "
                      "which keeps its own, could outlast it: give the limit whole nanoseconds, "
                      "or limit what follows, as in 'wait P ; (A startby 0)'",
                      edge->wait.bound->place.line);
    }
}

void refuse_inexact_steps(struct compiler *compiler, const struct automaton *automaton)
{
    struct fractions found = find_fractions(automaton);
    for (uint32_t i = 0; i < automaton->location_count && !compiler->diag->failed; i++) {
        const struct location *location = &automaton->locations[i];
        refuse_shared_carry(compiler, &found, location);
        for (uint32_t j = location->event_count; j < location->edge_count; j++) {
            refuse_carry_past_limit(compiler, &found, location, &location->edges[j]);
            if (location->edges[j].kind != EDGE_SILENT)
                continue;
            refuse_open_values(compiler, &location->edges[j]);
            refuse_endless_counting(compiler, automaton, i, &location->edges[j]);
        }
    }
    free(found.variables);
    free(found.bounds.items);
    free(found.bodies.items);
}
