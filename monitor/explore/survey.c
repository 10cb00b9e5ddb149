#include "explore/survey.h"

#include <stdlib.h>
#include <string.h>

edge_list automaton_edges(const struct automaton *automaton)
{
    edge_list edges = {0};
    for (uint32_t i = 0; i < automaton->entry_count; i++)
        PUSH(edges, &automaton->entries[i]);
    for (uint32_t i = 0; i < automaton->location_count; i++)
        for (uint32_t j = 0; j < automaton->locations[i].edge_count; j++)
            PUSH(edges, &automaton->locations[i].edges[j]);
    return edges;
}

void values_include(value_list *list, struct value value)
{
    for (size_t i = 0; i < list->count; i++)
        if (!value_compare(list->items[i], value))
            return;
    PUSH(*list, value);
}

struct gathering {
    enum value_kind kind;
    value_list *constants;
    ARRAY(const struct expr *) bodies; /* of the functions met, which may be recursive */
};

static void gather_value(struct gathering *gathering, struct value value)
{
    if (value.kind == gathering->kind)
        values_include(gathering->constants, value);
    for (uint32_t i = 0; i < value_item_count(value); i++)
        gather_value(gathering, value.items[i]);
}

static void gather(struct gathering *gathering, const struct expr *expr)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_CONSTANT)
        gather_value(gathering, expr->value);
    for (uint32_t i = 0; i < expr->count; i++)
        gather(gathering, expr->operands[i]);
    if (expr->kind != EXPR_APPLY)
        return;
    for (size_t i = 0; i < gathering->bodies.count; i++)
        if (gathering->bodies.items[i] == expr->body)
            return;
    PUSH(gathering->bodies, expr->body);
    gather(gathering, expr->body);
}

void automaton_add_constants(const struct automaton *automaton, enum value_kind kind,
                             value_list *constants)
{
    struct gathering gathering = {.kind = kind, .constants = constants};
    edge_list edges = automaton_edges(automaton);
    for (size_t i = 0; i < edges.count; i++) {
        for (uint32_t j = 0; j < edges.items[i]->op_count; j++) {
            const struct op *op = &edges.items[i]->ops[j];
            gather(&gathering, op->expr);
            gather(&gathering, op->most);
            gather(&gathering, op->since);
        }
    }
    free(edges.items);
    free(gathering.bodies.items);
}

bool edge_reads_field(const struct edge *edge, uint32_t field)
{
    for (uint32_t i = 0; i < edge->op_count; i++)
        if (expr_mentions(edge->ops[i].expr, EXPR_FIELD, field))
            return true;
    return false;
}

const struct expr *edge_gives(const struct edge *edge, int field)
{
    const struct expr *given = NULL;
    for (uint32_t i = 0; i < edge->check_count; i++) {
        const struct op *op = &edge->ops[i];
        if (op->kind == OP_MATCH && (int)op->target == field &&
            (!given || op->expr->kind == EXPR_CONSTANT))
            given = op->expr;
    }
    return given;
}

bool edge_awaits_a_stranger(const struct edge *edge)
{
    const struct channel *channel = edge->channel;
    return channel->subject >= 0 && (edge->from_framework || channel->by_subject) &&
           !edge_gives(edge, channel->subject);
}

bool channel_is(const struct network *network, const struct channel *channel, const char *name)
{
    return strcmp(symbols_name(network->symbols, channel->name), name) == 0;
}
