#include "compile/scope.h"

#include "syntax/tree.h"

#include <string.h>

struct scope *scope_extend(struct compiler *compiler, const struct scope *outer, struct scope entry)
{
    entry.outer = outer;
    return arena_copy(&compiler->arena, &entry, sizeof entry);
}

const struct scope *scope_find_action(const struct scope *scope, const char *name)
{
    while (scope && !(scope->is_action && !strcmp(scope->name, name)))
        scope = scope->outer;
    return scope;
}

const struct scope *scope_find_value(const struct scope *scope, const struct ast *ast)
{
    bool of_state = ast->kind == AST_MEMBER && ast_is(ast->kids[0], AST_NAME, "this");
    if (!of_state && ast->kind != AST_NAME)
        return NULL;
    for (; scope; scope = scope->outer)
        if (!scope->is_action && (scope->is_state || !of_state) && !strcmp(scope->name, ast->name))
            break;
    return scope;
}
