#include "spec/translation.h"

#include <string.h>

void note_names(struct symbols *taken, const struct ast *node)
{
    if (node && node->name)
        symbols_intern(taken, node->name);
    for (size_t i = 0; node && i < node->count; i++)
        note_names(taken, node->kids[i]);
}

const char *fresh_name(struct translation *translation, const char *base)
{
    while (symbols_find(translation->taken, base, strlen(base)))
        base = arena_printf(translation->arena, "%s_", base);
    return base;
}

const char *numbered_name(struct translation *translation, const char *base)
{
    return fresh_name(translation,
                      arena_printf(translation->arena, "%s%zu", base, ++translation->numbered));
}

struct ast *make_event(struct translation *translation, struct place place, const char *channel,
                       struct ast *const *values, size_t count)
{
    struct arena *arena = translation->arena;
    struct ast *fields = make_list(translation, place);
    for (size_t i = 0; i < count && values[i]; i++)
        ast_append(arena, fields,
                   values[i]->kind == AST_INPUT
                       ? values[i]
                       : AST_NODE(arena, AST_OUTPUT, values[i]->place, values[i]));
    return AST_NAMED(arena, AST_PREFIX, place, channel, fields,
                     ast_leaf(arena, AST_SKIP, place, NULL));
}

struct ast *make_sequence(struct translation *translation, struct ast *first, struct ast *then)
{
    if (first->kind == AST_SKIP || then->kind == AST_SKIP)
        return first->kind == AST_SKIP ? then : first;
    if (first->kind != AST_PREFIX || first->kids[1]->kind != AST_SKIP)
        return AST_NODE(translation->arena, AST_SEQUENCE, first->place, first, then);
    struct ast *prefix = ast_copy(translation->arena, first);
    prefix->kids[1] = then;
    return prefix;
}
