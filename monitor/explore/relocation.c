#include "explore/relocation.h"

struct relocation {
    struct arena *arena;
    uint32_t variables, timers;
};

static uint32_t moved_timer(const struct relocation *by, uint32_t timer)
{
    return timer < FIRST_TIMER ? timer : timer + by->timers;
}

static uint32_t moved_timers(const struct relocation *by, uint32_t timers)
{
    uint32_t common = TIMER_BIT(FIRST_TIMER) - 1;
    return (timers & common) | (timers & ~common) << by->timers;
}

static const struct expr *moved_expr(const struct relocation *by, const struct expr *expr)
{
    if (!by->variables || !expr_mentions(expr, EXPR_VARIABLE, -1))
        return expr;
    struct expr *copy = arena_copy(by->arena, expr, sizeof *expr);
    copy->index += expr->kind == EXPR_VARIABLE ? by->variables : 0;
    copy->operands = ARENA_NEW(by->arena, const struct expr *, expr->count);
    for (uint32_t i = 0; i < expr->count; i++)
        copy->operands[i] = moved_expr(by, expr->operands[i]);
    return copy;
}

static struct op moved_op(const struct relocation *by, struct op op)
{
    bool on_timers = op.kind >= OP_START;
    if (op_targets_cell(&op))
        op.target = on_timers ? moved_timer(by, op.target) : op.target + by->variables;
    if (op_has_source(&op))
        op.source = on_timers ? moved_timer(by, op.source) : op.source + by->variables;
    op.expr = moved_expr(by, op.expr);
    op.most = moved_expr(by, op.most);
    op.since = moved_expr(by, op.since);
    return op;
}

static const struct edge *moved_edges(const struct relocation *by, const struct edge *edges,
                                      uint32_t count)
{
    struct edge *copies = ARENA_NEW(by->arena, struct edge, count);
    for (uint32_t i = 0; i < count; i++) {
        struct edge edge = edges[i];
        struct op *ops = ARENA_NEW(by->arena, struct op, edge.op_count);
        for (uint32_t j = 0; j < edge.op_count; j++)
            ops[j] = moved_op(by, edge.ops[j]);
        edge.ops = ops;
        edge.wait.timer = moved_timer(by, edge.wait.timer);
        edge.beneath = moved_timers(by, edge.beneath);
        edge.pins = moved_timers(by, edge.pins);
        edge.ends = moved_timers(by, edge.ends);
        edge.clears = moved_timers(by, edge.clears);
        copies[i] = edge;
    }
    return copies;
}

struct automaton automaton_relocate(const struct automaton *automaton, uint32_t variables_before,
                                    uint32_t timers_before, struct arena *arena)
{
    struct relocation by = {arena, variables_before, timers_before};
    struct location *locations = ARENA_NEW(arena, struct location, automaton->location_count);
    for (uint32_t i = 0; i < automaton->location_count; i++) {
        struct location location = automaton->locations[i];
        struct running *running = ARENA_NEW(arena, struct running, location.running_count);
        for (uint32_t j = 0; j < location.running_count; j++)
            running[j] = running_make(moved_timer(&by, location.running[j].timer),
                                      location.running[j].bound);
        location.running = running;
        location.edges = moved_edges(&by, location.edges, location.edge_count);
        location.timers = moved_timers(&by, location.timers);
        locations[i] = location;
    }
    struct automaton copy = *automaton;
    copy.locations = locations;
    copy.entries = moved_edges(&by, automaton->entries, automaton->entry_count);
    return copy;
}
