#include "compile/layout.h"

#include "compile/exactness.h"
#include "compile/grid.h"
#include "compile/instants.h"
#include "compile/liveness.h"
#include "compile/lower.h"
#include "engine/guard.h"
#include "engine/shortcut.h"

#include <stdlib.h>

enum {
    UNUSED = -1
};

struct layout {
    struct compiler *compiler;
    struct arena *scratch;
    const struct draft *draft;
    struct liveness liveness;
    int *numbers; /* by local number: its variable or timer in the automaton, or UNUSED */
    const struct expr *unknown;
    struct automaton automaton;
};

static struct cell *local_cell(const struct layout *layout, size_t local)
{
    return &layout->compiler->cells.items[layout->liveness.cells.items[local]];
}

static uint32_t number_of(const struct layout *layout, uint32_t cell)
{
    return (uint32_t)layout->numbers[layout->compiler->cells.items[cell].local];
}

static void use_reads(struct layout *layout, const struct expr *expr)
{
    if (expr && expr->kind == EXPR_VARIABLE)
        layout->numbers[layout->compiler->cells.items[expr->index].local] = 0;
    for (uint32_t i = 0; expr && i < expr->count; i++)
        use_reads(layout, expr->operands[i]);
}

static void find_used(struct layout *layout, const struct draft_edge *edge)
{
    const struct cell *cells = layout->compiler->cells.items;
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
        use_reads(layout, op->expr);
        use_reads(layout, op->most);
        use_reads(layout, op->since);
        if (op_targets_cell(op))
            layout->numbers[cells[op->target].local] = 0;
        if (op_has_source(op))
            layout->numbers[cells[op->source].local] = 0;
    }
}

/* The lowest timer that no cell has which matters at the same time as this one. */
static int free_timer(const struct layout *layout, uint32_t local)
{
    const struct liveness *liveness = &layout->liveness;
    uint64_t taken = TIMER_BIT(FIRST_TIMER) - 1;
    for (uint32_t other = FIRST_TIMER; other < local; other++)
        if (!local_cell(layout, other)->read && layout->numbers[other] != UNUSED &&
            (set_has(liveness->conflicts + local * liveness->words, other) ||
             set_has(liveness->conflicts + other * liveness->words, local)))
            taken |= UINT64_C(1) << layout->numbers[other];
    return __builtin_ctzll(~taken);
}

static void number_cells(struct layout *layout)
{
    struct automaton *automaton = &layout->automaton;
    size_t count = layout->liveness.cells.count;
    layout->numbers = ARENA_NEW(layout->scratch, int, count);
    for (size_t i = 0; i < count; i++)
        layout->numbers[i] = UNUSED;
    for (size_t i = 0; i < layout->draft->locations.count; i++)
        for (size_t j = 0; j < layout->draft->locations.items[i]->edges.count; j++)
            find_used(layout, &layout->draft->locations.items[i]->edges.items[j]);

    const char **names = ARENA_NEW(&layout->compiler->network->arena, const char *, count);
    automaton->variable_names = names;
    automaton->timer_count = FIRST_TIMER;
    for (uint32_t i = 0; i < count && automaton->timer_count <= MAX_TIMERS; i++) {
        if (i < FIRST_TIMER) {
            layout->numbers[i] = (int)i;
        } else if (layout->numbers[i] != UNUSED && local_cell(layout, i)->read) {
            names[automaton->variable_count] = local_cell(layout, i)->name;
            layout->numbers[i] = (int)automaton->variable_count++;
        } else if (layout->numbers[i] != UNUSED) {
            layout->numbers[i] = free_timer(layout, i);
            if ((uint32_t)layout->numbers[i] == automaton->timer_count)
                automaton->timer_count++;
        }
    }
    if (automaton->timer_count > MAX_TIMERS)
        diag_fail(layout->compiler->diag, automaton->place,
                  "more than %d waits and limits run at the same time in one automaton here",
                  MAX_TIMERS - FIRST_TIMER);
}

static uint32_t live_timers(const struct layout *layout, size_t location)
{
    uint32_t timers = 0;
    for (uint32_t i = FIRST_TIMER; i < layout->liveness.cells.count; i++) {
        if (layout->numbers[i] != UNUSED && set_has(live_at(&layout->liveness, location), i) &&
            !local_cell(layout, i)->read)
            timers |= TIMER_BIT(layout->numbers[i]);
    }
    return timers;
}

static bool gives_value(const struct draft_edge *edge, uint32_t cell)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if ((op_targets_cell(op) && op->kind != OP_ORDER && op->target == cell) ||
            (op->kind == OP_SWAP && op->source == cell))
            return true;
    return false;
}

/* Variables that no longer matter are made unknown, so that readings which differ in them merge. */
static void copy_ops(const struct layout *layout, size_t source, const struct draft_edge *draft,
                     struct edge *edge)
{
    const struct liveness *liveness = &layout->liveness;
    ARRAY(struct op) ops = {0};
    for (uint32_t i = 0; i < draft->op_count; i++) {
        struct op op = draft->ops[i];
        const struct bound *bound =
            op.kind == OP_START ? layout->compiler->cells.items[op.target].bound : NULL;
        op.use = !bound ? USE_MARK : bound->is_wait ? USE_WAIT : USE_LIMIT;
        op.target = op_targets_cell(&op) ? number_of(layout, op.target) : op.target;
        op.source = op_has_source(&op) ? number_of(layout, op.source) : 0;
        if (op.kind == OP_START)
            edge->clears |= TIMER_BIT(op.target);
        PUSH(ops, op);
    }
    for (uint32_t i = FIRST_TIMER; i < liveness->cells.count; i++)
        if (layout->numbers[i] != UNUSED && local_cell(layout, i)->read &&
            !set_has(live_at(liveness, draft->edge.target), i) &&
            (set_has(live_at(liveness, source), i) || gives_value(draft, liveness->cells.items[i])))
            PUSH(ops, (struct op){.kind = OP_ASSIGN,
                                  .target = (uint32_t)layout->numbers[i],
                                  .expr = layout->unknown});
    edge->ops =
        arena_copy(&layout->compiler->network->arena, ops.items, ops.count * sizeof *ops.items);
    edge->op_count = (uint32_t)ops.count;
    edge->check_count = draft->check_count;
    free(ops.items);
}

static struct running running_of(const struct layout *layout, uint32_t cell)
{
    return running_make(number_of(layout, cell), layout->compiler->cells.items[cell].bound);
}

static struct edge lay_out_edge(struct layout *layout, const struct location *locations,
                                size_t source, const struct draft_edge *draft)
{
    struct edge edge = draft->edge;
    const struct draft_location *from = layout->draft->locations.items[source];
    copy_ops(layout, source, draft, &edge);
    edge_find_guards(&layout->compiler->network->arena, &edge);
    edge.clears |= locations[source].timers | TIMER_BIT(TIMER_NOW);
    edge.clears &= ~locations[edge.target].timers;
    for (size_t i = 0; i < from->running.count; i++) {
        uint32_t cell = from->running.items[i];
        if (gives_value(draft, cell) || !set_has(live_at(&layout->liveness, edge.target),
                                                 layout->compiler->cells.items[cell].local))
            edge.ends |= TIMER_BIT(number_of(layout, cell));
    }
    for (const struct timer_list *limit = draft->beneath; limit; limit = limit->next) {
        struct running running = running_of(layout, limit->timer);
        edge.beneath |= TIMER_BIT(running.timer);
        if (running.bound->pins && edge.channel)
            edge.pins |= TIMER_BIT(running.timer);
        layout->automaton.has_other_grids |=
            running.bound->cycle && running.bound != layout->automaton.grid;
    }
    for (uint32_t i = 0; edge.pins && !layout->automaton.grid && i < edge.op_count; i++)
        layout->automaton.has_queue |= edge.ops[i].since != NULL;
    if (edge.kind == EDGE_EXPIRY)
        edge.wait = running_of(layout, draft->expired);
    layout->automaton.has_silent |= edge.kind == EDGE_SILENT;
    edge.target--;

    return edge;
}

static void lay_out_locations(struct layout *layout)
{
    struct arena *arena = &layout->compiler->network->arena;
    size_t count = layout->draft->locations.count;
    struct location *locations = ARENA_NEW(arena, struct location, count);
    for (size_t i = 0; i < count; i++)
        locations[i].timers = live_timers(layout, i);
    for (size_t i = 0; i < count; i++) {
        const struct draft_location *draft = layout->draft->locations.items[i];
        struct location *location = &locations[i];
        struct running *running = ARENA_NEW(arena, struct running, draft->running.count);
        for (; location->running_count < draft->running.count; location->running_count++)
            running[location->running_count] =
                running_of(layout, draft->running.items[location->running_count]);
        struct edge *edges = ARENA_NEW(arena, struct edge, draft->edges.count);
        for (; location->edge_count < draft->edges.count; location->edge_count++) {
            struct edge *edge = &edges[location->edge_count];
            *edge = lay_out_edge(layout, locations, i, &draft->edges.items[location->edge_count]);
            location->event_count += edge->kind == EDGE_EVENT;
        }
        location->running = running;
        location->edges = edges;
        for (uint32_t j = 0; j < location->edge_count; j++)
            edges[j].direct = direct_edge_create(arena, location, &edges[j]);
        location->terminated = !draft->term;
    }
    layout->automaton.entries = locations[0].edges;
    layout->automaton.entry_count = locations[0].edge_count;
    layout->automaton.locations = locations + 1;
    layout->automaton.location_count = (uint32_t)count - 1;
}

void lay_out(struct builder *builder, const struct draft *draft, const struct part *part)
{
    struct compiler *compiler = builder->compiler;
    struct layout layout = {.compiler = compiler,
                            .scratch = &builder->arena,
                            .draft = draft,
                            .liveness = liveness_analyse(builder, draft),
                            .unknown = make_constant(compiler, UNKNOWN_VALUE, NOWHERE),
                            .automaton = {.name = part->name,
                                          .place = part->place,
                                          .is_component = part->is_component,
                                          .optional = part->optional}};
    if (!compiler->diag->failed)
        number_cells(&layout);
    if (compiler->diag->failed)
        return;
    layout.automaton.grid = find_grid(compiler, draft);
    flag_instants_ahead(&layout.liveness, draft);

    /* A variable belongs to one automaton, so all the expressions that read it can change now. */
    for (uint32_t i = FIRST_TIMER; i < layout.liveness.cells.count; i++)
        if (layout.numbers[i] != UNUSED && local_cell(&layout, i)->read)
            local_cell(&layout, i)->read->index = (uint32_t)layout.numbers[i];
    lay_out_locations(&layout);
    refuse_inexact_steps(compiler, &layout.automaton);
    ARENA_PUSH(&compiler->network->arena, compiler->network->automata, layout.automaton);
}
