/*
 * Which plain processes run beside an SCJ program: those without parameters that nothing calls.
 * A process that composes the program's own parts is neither one of them, nor counts as a caller.
 */
#include "spec/translation.h"

#include <stdlib.h>
#include <string.h>

struct vertex {
    struct ast *paragraph;
    ARRAY(struct vertex *) callees, callers;
    bool composes, called;
};

static bool is_action(const struct ast *paragraph)
{
    return paragraph->kind == AST_DEFINE || paragraph->kind == AST_SCJ;
}

struct graph {
    struct arena arena;
    struct symbols *names;
    struct vertex *vertices; /* by name, from 1 */
};

/* `scope` is the paragraph or process whose own actions hide global ones, or NULL. */
static void add_calls(struct graph *graph, struct vertex *from, const struct ast *scope,
                      const struct ast *node)
{
    if (!node)
        return;
    symbol name = node->kind == AST_CALL
                      ? symbols_find(graph->names, node->name, strlen(node->name))
                      : NO_SYMBOL;
    if (name && !(scope && method_of(scope, node->name))) {
        ARENA_PUSH(&graph->arena, from->callees, &graph->vertices[name]);
        ARENA_PUSH(&graph->arena, graph->vertices[name].callers, from);
    }
    for (size_t i = 0; i < node->count; i++)
        add_calls(graph, from, node->kind == AST_BEGIN || node->kind == AST_SCJ ? node : scope,
                  node->kids[i]);
}

/* Marks all that call `root` as composing it, or all that it calls as called; itself excepted. */
static void spread(struct vertex *root, bool upwards)
{
    ARRAY(struct vertex *) pending = {0};
    PUSH(pending, root);
    while (pending.count) {
        const struct vertex *from = pending.items[--pending.count];
        for (size_t i = 0; i < (upwards ? from->callers.count : from->callees.count); i++) {
            struct vertex *to = upwards ? from->callers.items[i] : from->callees.items[i];
            bool *mark = upwards ? &to->composes : &to->called;
            if (to != root && !*mark) {
                *mark = true;
                PUSH(pending, to);
            }
        }
    }
    free(pending.items);
}

static bool can_run(const struct translation *translation, const struct vertex *vertex)
{
    const struct ast *process = vertex->paragraph;
    return process->kind == AST_DEFINE && !process->kids[0]->count && !vertex->composes &&
           !vertex->called && !ast_find(translation->framework, AST_DEFINE, process->name);
}

struct ast *find_shared_processes(struct translation *translation)
{
    const struct ast *paragraphs = translation->spec->resolved;
    struct graph graph = {.names = symbols_create()};
    graph.vertices = ARENA_NEW(&graph.arena, struct vertex, paragraphs->count + 1);
    for (size_t i = 0; i < paragraphs->count; i++)
        if (is_action(paragraphs->kids[i]))
            graph.vertices[symbols_intern(graph.names, paragraphs->kids[i]->name)].paragraph =
                paragraphs->kids[i];
    struct vertex *first = graph.vertices + 1, *end = graph.vertices + symbols_count(graph.names);
    for (struct vertex *vertex = first; vertex < end; vertex++)
        add_calls(&graph, vertex, NULL, vertex->paragraph);
    for (struct vertex *vertex = first; vertex < end; vertex++)
        if (vertex->paragraph->kind == AST_SCJ) {
            spread(vertex, true);
            spread(vertex, false);
        }
    /* Of processes that call each other, the first is the one that runs. */
    for (struct vertex *vertex = first; vertex < end; vertex++)
        if (can_run(translation, vertex))
            spread(vertex, false);

    struct ast *shared = make_list(translation, paragraphs->place);
    for (struct vertex *vertex = first; vertex < end; vertex++)
        if (can_run(translation, vertex))
            ast_append(translation->arena, shared, vertex->paragraph);
    symbols_destroy(graph.names);
    arena_release(&graph.arena);
    return shared;
}
