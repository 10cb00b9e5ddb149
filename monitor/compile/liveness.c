#include "compile/liveness.h"

#include <string.h>

enum {
    MAX_CELLS = 8192
};

static struct cell *cell_at(const struct liveness *liveness, uint32_t index)
{
    return &liveness->builder->compiler->cells.items[index];
}

static void enrol(struct liveness *liveness, uint32_t index)
{
    struct cell *cell = cell_at(liveness, index);
    uint32_t owner = (uint32_t)liveness->builder->compiler->network->automata.count + 1;
    if (cell->owner == owner)
        return;
    cell->owner = owner;
    cell->local = (uint32_t)liveness->cells.count;
    ARENA_PUSH(&liveness->builder->arena, liveness->cells, index);
}

static void put(const struct liveness *liveness, uint64_t *set, uint32_t index, bool member)
{
    uint32_t local = cell_at(liveness, index)->local;
    set[local / 64] = (set[local / 64] & ~(UINT64_C(1) << local % 64)) | (uint64_t)member
                                                                             << local % 64;
}

static bool has(const struct liveness *liveness, const uint64_t *set, uint32_t index)
{
    return set_has(set, cell_at(liveness, index)->local);
}

/* Adds the variables that it reads to `set` or, if that is NULL, to the liveness's cells. */
static void add_reads(struct liveness *liveness, uint64_t *set, const struct expr *expr)
{
    if (expr && expr->kind == EXPR_VARIABLE && set)
        put(liveness, set, expr->index, true);
    else if (expr && expr->kind == EXPR_VARIABLE)
        enrol(liveness, expr->index);
    for (uint32_t i = 0; expr && i < expr->count; i++)
        add_reads(liveness, set, expr->operands[i]);
}

static void add_op_reads(struct liveness *liveness, uint64_t *set, const struct op *op)
{
    add_reads(liveness, set, op->expr);
    add_reads(liveness, set, op->most);
    add_reads(liveness, set, op->since);
}

static void enrol_op(struct liveness *liveness, const struct op *op)
{
    add_op_reads(liveness, NULL, op);
    if (op_targets_cell(op))
        enrol(liveness, op->target);
    if (op_has_source(op))
        enrol(liveness, op->source);
}

/* Where the model asks whether a value was observed, an unknown must stay unknown. */
static bool needs_choosing(const struct draft_edge *edge, uint32_t index, const bool *kept)
{
    bool used = false;
    for (uint32_t i = index + 1; i < edge->op_count; i++) {
        if (kept[i] && expr_mentions(edge->ops[i].expr, EXPR_OBSERVED, -1))
            return false;
        used |= kept[i] && expr_mentions(edge->ops[i].expr, EXPR_FIELD, edge->ops[index].target);
    }
    return used;
}

/* Turns what matters after the operation into what matters before it. False if it is needless. */
static bool step_back(struct liveness *liveness, uint64_t *set, const struct op *op)
{
    if (op->kind == OP_SWAP) {
        bool target = has(liveness, set, op->target), source = has(liveness, set, op->source);
        put(liveness, set, op->target, source);
        put(liveness, set, op->source, target);
        return target || source;
    }
    if (op->kind == OP_ORDER) {
        put(liveness, set, op->target, true);
    } else if (op_targets_cell(op)) {
        if (!has(liveness, set, op->target))
            return false;
        put(liveness, set, op->target, false);
        uint64_t *conflicts =
            liveness->conflicts + cell_at(liveness, op->target)->local * liveness->words;
        for (size_t i = 0; i < liveness->words; i++)
            conflicts[i] |= set[i];
    }
    if (op_has_source(op))
        put(liveness, set, op->source, true);
    add_op_reads(liveness, set, op);
    return true;
}

static void walk_back(struct liveness *liveness, uint64_t *set, const struct draft_edge *edge,
                      bool *kept)
{
    memcpy(set, live_at(liveness, edge->edge.target), liveness->words * sizeof *set);
    for (uint32_t i = edge->op_count; i-- > 0;)
        kept[i] = (edge->ops[i].kind != OP_CHOOSE || needs_choosing(edge, i, kept)) &&
                  step_back(liveness, set, &edge->ops[i]);
}

static bool update(struct liveness *liveness, const struct draft *draft, size_t index,
                   uint64_t *set, bool *kept)
{
    const struct draft_location *location = draft->locations.items[index];
    uint64_t *live = liveness->at + index * liveness->words, grown = 0;
    for (size_t i = 0; i < location->edges.count; i++) {
        walk_back(liveness, set, &location->edges.items[i], kept);
        for (size_t word = 0; word < liveness->words; word++) {
            grown |= set[word] & ~live[word];
            live[word] |= set[word];
        }
    }
    return grown != 0;
}

/* The timers that every automaton has do not count. */
static bool is_empty(const struct liveness *liveness, const uint64_t *set)
{
    uint64_t members = set[0] >> FIRST_TIMER;
    for (size_t word = 1; word < liveness->words; word++)
        members |= set[word];
    return !members;
}

static void drop_needless(struct draft_edge *edge, const bool *kept)
{
    uint32_t count = 0, checks = 0;
    for (uint32_t i = 0; i < edge->op_count; i++) {
        if (kept[i]) {
            checks += i < edge->check_count;
            edge->ops[count++] = edge->ops[i];
        }
    }
    edge->op_count = count;
    edge->check_count = checks;
}

/* Returns the most operations that an edge has. */
static uint32_t enrol_all(struct liveness *liveness, const struct draft *draft)
{
    uint32_t longest = 0;
    for (uint32_t timer = 0; timer < FIRST_TIMER; timer++)
        enrol(liveness, timer);
    for (size_t i = 0; i < draft->locations.count; i++) {
        for (size_t j = 0; j < draft->locations.items[i]->edges.count; j++) {
            const struct draft_edge *edge = &draft->locations.items[i]->edges.items[j];
            longest = edge->op_count > longest ? edge->op_count : longest;
            for (uint32_t k = 0; k < edge->op_count; k++)
                enrol_op(liveness, &edge->ops[k]);
        }
    }
    return longest;
}

struct liveness liveness_analyse(struct builder *builder, const struct draft *draft)
{
    struct liveness liveness = {.builder = builder};
    bool *kept = ARENA_NEW(&builder->arena, bool, enrol_all(&liveness, draft));
    if (liveness.cells.count > MAX_CELLS) {
        diag_fail(builder->compiler->diag, builder->place,
                  "this has more than %d variables, waits and limits in one automaton", MAX_CELLS);
        return liveness;
    }
    size_t count = draft->locations.count, words = liveness.words = liveness.cells.count / 64 + 1;
    liveness.at = ARENA_NEW(&builder->arena, uint64_t, count * words);
    liveness.conflicts = ARENA_NEW(&builder->arena, uint64_t, liveness.cells.count * words);
    uint64_t *set = ARENA_NEW(&builder->arena, uint64_t, words);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < draft->locations.items[i]->running.count; j++)
            put(&liveness, liveness.at + i * words, draft->locations.items[i]->running.items[j],
                true);

    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = count; i-- > 0;)
            changed |= update(&liveness, draft, i, set, kept);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < draft->locations.items[i]->edges.count; j++) {
            walk_back(&liveness, set, &draft->locations.items[i]->edges.items[j], kept);
            drop_needless(&draft->locations.items[i]->edges.items[j], kept);
            draft->locations.items[i]->edges.items[j].edge.starts_afresh = is_empty(&liveness, set);
        }
    }
    return liveness;
}
