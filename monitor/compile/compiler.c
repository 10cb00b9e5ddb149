#include "compile/compiler.h"

#include <string.h>

struct global *compiler_global(struct compiler *compiler, const char *name)
{
    symbol index = symbols_intern(compiler->names, name);
    while (compiler->globals.count <= index)
        PUSH(compiler->globals, ARENA_NEW(&compiler->arena, struct global, 1));
    return compiler->globals.items[index];
}

uint32_t compiler_add_variable(struct compiler *compiler, const char *name)
{
    struct arena *arena = &compiler->network->arena;
    struct expr *read = ARENA_NEW(arena, struct expr, 1);
    *read = (struct expr){.kind = EXPR_VARIABLE,
                          .index = (uint32_t)compiler->cells.count,
                          .weight = 1,
                          .name = arena_strdup(arena, name)};
    PUSH(compiler->cells, (struct cell){.name = read->name, .read = read});
    return read->index;
}

uint32_t compiler_add_timer(struct compiler *compiler, const char *name, struct bound *bound)
{
    PUSH(compiler->cells, (struct cell){.name = name, .bound = bound});
    return (uint32_t)compiler->cells.count - 1;
}

bool compiler_is_framework(const struct compiler *compiler, struct place place)
{
    for (size_t i = 0; place.file && i < compiler->spec->framework_files.count; i++)
        if (!strcmp(place.file, compiler->spec->framework_files.items[i]))
            return true;
    return !place.file;
}

bool compiler_descend(struct compiler *compiler, struct place place)
{
    if (compiler->depth == MAX_DEPTH)
        diag_fail(compiler->diag, place, "definitions are nested more than %d deep here",
                  MAX_DEPTH);
    if (compiler->diag->failed)
        return false;
    compiler->depth++;
    return true;
}
