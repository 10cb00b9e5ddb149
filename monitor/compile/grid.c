#include "compile/grid.h"

#include <stdlib.h>

/* The end of the wait starts the pin. */
struct link {
    uint32_t wait, pin;
};

typedef ARRAY(struct link) link_list;

static bool is_linked(const link_list *links, uint32_t wait, uint32_t pin)
{
    for (size_t i = 0; i < links->count; i++)
        if (links->items[i].wait == wait && links->items[i].pin == pin)
            return true;
    return false;
}

static void note_links(struct compiler *compiler, const struct draft_edge *edge, link_list *links)
{
    for (const struct op *op = edge->ops; edge->expired && op < edge->ops + edge->op_count; op++) {
        struct bound *pin = op->kind == OP_START ? compiler->cells.items[op->target].bound : NULL;
        if (!pin || !pin->pins || pin->kind == FINDING_BUDGET || op->source != TIMER_NOW ||
            op->since)
            continue;
        pin->follows_wait = true;
        if (!is_linked(links, edge->expired, op->target))
            PUSH(*links, (struct link){edge->expired, op->target});
    }
}

/* The length must be one that the pin's own location knows: nothing on the edge may change it. */
static bool is_settled_before(const struct draft_edge *edge, const struct op *start)
{
    for (const struct op *op = edge->ops; op < start; op++)
        if (op_targets_cell(op) && expr_mentions(start->expr, EXPR_VARIABLE, op->target))
            return false;
    return !start->most;
}

static bool starts(const struct draft_edge *edge, uint32_t timer)
{
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++)
        if (op->kind == OP_START && op->target == timer)
            return true;
    return false;
}

static const struct bound *close_cycle(struct compiler *compiler, const struct draft_edge *edge,
                                       const link_list *links)
{
    for (const struct timer_list *limit = edge->beneath; edge->edge.channel && limit;
         limit = limit->next) {
        for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
            if (op->kind != OP_START || starts(edge, limit->timer) ||
                !is_linked(links, op->target, limit->timer) || !is_settled_before(edge, op))
                continue;
            struct bound *pin = compiler->cells.items[limit->timer].bound;
            const struct bound *wait = compiler->cells.items[op->target].bound;
            pin->cycle = op->expr;
            pin->drift = op->drift;
            if (wait->kind != FINDING_EARLY)
                pin->missed_kind = wait->kind;
            return pin;
        }
    }
    return NULL;
}

const struct bound *find_grid(struct compiler *compiler, const struct draft *draft)
{
    link_list links = {0};
    for (size_t i = 0; i < draft->locations.count; i++)
        for (size_t j = 0; j < draft->locations.items[i]->edges.count; j++)
            note_links(compiler, &draft->locations.items[i]->edges.items[j], &links);
    const struct bound *grid = NULL;
    for (size_t i = 0; i < draft->locations.count; i++) {
        for (size_t j = 0; j < draft->locations.items[i]->edges.count; j++) {
            const struct bound *pin =
                close_cycle(compiler, &draft->locations.items[i]->edges.items[j], &links);
            grid = grid ? grid : pin;
        }
    }
    free(links.items);
    return grid;
}
