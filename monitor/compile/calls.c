/*
 * Blocks and calls. A call is written out, with its constant arguments folded in; a call of what
 * is being written out is a jump back, which passes its arguments in variables.
 */
#include "compile/elaborate.h"
#include "compile/lower.h"

#include <string.h>

struct instance {
    const struct setting *setting;
    struct node *start;
    const struct scope **parameters;
    bool is_open; /* it is being written out */
    struct instance *next;
};

struct definition {
    const struct ast *ast;
    const struct scope *scope;
    struct instance *instances;
    uint32_t stamp;
    enum truth is_recursive;
};

struct definition *definition_create(struct compiler *compiler, const struct ast *ast)
{
    struct definition definition = {.ast = ast, .is_recursive = MAYBE};
    return arena_copy(&compiler->arena, &definition, sizeof definition);
}

struct node *elaborate_block(struct compiler *compiler, const struct ast *ast, struct site site)
{
    const struct chain *ops = NULL;
    const struct scope *outer = declare_all(compiler, ast, site.scope, &ops);
    const struct ast *actions = ast->kids[1];
    site.scope = outer;
    for (size_t i = 0; actions && i < actions->count; i++)
        site.scope = scope_extend(
            compiler, site.scope,
            (struct scope){.name = actions->kids[i]->name,
                           .is_action = true,
                           .definition = definition_create(compiler, actions->kids[i])});
    for (const struct scope *entry = site.scope; entry && entry != outer; entry = entry->outer)
        entry->definition->scope = site.scope;
    return after_ops(compiler, ops, elaborate(compiler, ast->kids[2], site));
}

static struct definition *find_definition(struct compiler *compiler, const struct scope *scope,
                                          const char *name)
{
    const struct scope *local = scope_find_action(scope, name);
    return local ? local->definition : compiler_global(compiler, name)->definition;
}

/* It may say yes where an inner name shadows a definition, which only costs a variable. */
static bool leads_to(struct compiler *compiler, const struct ast *ast, const struct scope *scope,
                     const struct definition *goal)
{
    if (!ast || ast->kind > AST_PERFORMS || !compiler_descend(compiler, ast->place))
        return false;
    struct definition *called =
        ast->kind == AST_CALL ? find_definition(compiler, scope, ast->name) : NULL;
    bool found = called == goal;
    if (called && !found && called->stamp != compiler->stamp) {
        called->stamp = compiler->stamp;
        found = leads_to(compiler, called->ast->kids[1], called->scope, goal);
    }
    for (size_t i = 0; !found && i < ast->count; i++)
        found = leads_to(compiler, ast->kids[i], scope, goal);
    compiler_leave(compiler);
    return found;
}

static bool is_recursive(struct compiler *compiler, struct definition *definition)
{
    if (definition->is_recursive == MAYBE) {
        compiler->stamp++;
        bool found = leads_to(compiler, definition->ast->kids[1], definition->scope, definition);
        definition->is_recursive = found ? YES : NO;
    }
    return definition->is_recursive == YES;
}

static bool assigns(const struct ast *ast, const char *name)
{
    if (!ast || ast->kind > AST_PERFORMS)
        return false;
    if (ast->kind == AST_ASSIGN) {
        const struct ast *root = ast->kids[0];
        while (root->kind == AST_MEMBER)
            root = root->kids[0];
        return root->name && !strcmp(root->name, name);
    }
    for (size_t i = 0; i < ast->count; i++)
        if (assigns(ast->kids[i], name))
            return true;
    return false;
}

static size_t parameter_count(const struct definition *definition)
{
    return definition->ast->kids[0] ? definition->ast->kids[0]->count : 0;
}

static const struct ast *parameter(const struct definition *definition, size_t index)
{
    return definition->ast->kids[0]->kids[index];
}

static bool folds(struct compiler *compiler, struct definition *definition, size_t index,
                  const struct expr *argument)
{
    return argument->kind == EXPR_CONSTANT && parameter(definition, index)->op == MODE_VAL &&
           !is_recursive(compiler, definition) &&
           !assigns(definition->ast->kids[1], parameter(definition, index)->name);
}

static struct instance *instantiate(struct compiler *compiler, struct definition *definition,
                                    const struct expr **arguments, const struct setting *setting)
{
    size_t count = parameter_count(definition);
    bool has_folded = false;
    for (size_t i = 0; i < count; i++)
        has_folded |= folds(compiler, definition, i, arguments[i]);
    for (struct instance *known = definition->instances; known && !has_folded; known = known->next)
        if (known->is_open || known->setting == setting)
            return known;

    struct instance *instance = ARENA_NEW(&compiler->arena, struct instance, 1);
    *instance = (struct instance){
        .setting = setting,
        .start = node_create(compiler, NODE_JUMP, definition->ast->place, NULL, NULL),
        .parameters = ARENA_NEW(&compiler->arena, const struct scope *, count),
        .is_open = true,
        .next = definition->instances};
    if (!has_folded)
        definition->instances = instance;
    const struct scope *scope = definition->scope;
    for (size_t i = 0; i < count; i++) {
        const char *name = parameter(definition, i)->name;
        scope = instance->parameters[i] =
            folds(compiler, definition, i, arguments[i])
                ? scope_extend(compiler, scope, (struct scope){.name = name, .value = arguments[i]})
                : declare_variable(compiler, scope, name);
    }
    instance->start->left = elaborate(compiler, definition->ast->kids[1],
                                      (struct site){.scope = scope, .setting = setting});
    instance->is_open = false;
    return instance;
}

/* A jump back may read the old parameters, so all arguments are computed before any is passed. */
static const struct chain *pass_arguments(struct compiler *compiler,
                                          const struct instance *instance,
                                          const struct expr **arguments, size_t count)
{
    const struct chain *computed = NULL, *passed = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct expr *formal = instance->parameters[i]->value, *value = arguments[i];
        if (formal->kind != EXPR_VARIABLE || formal == value)
            continue;
        if (instance->is_open && count > 1 && value->kind != EXPR_CONSTANT) {
            uint32_t held = compiler_add_variable(compiler, formal->name);
            computed = chain_add(&compiler->arena, computed,
                                 (struct op){.kind = OP_ASSIGN, .target = held, .expr = value});
            value = compiler->cells.items[held].read;
        }
        passed = chain_add(&compiler->arena, passed,
                           (struct op){.kind = OP_ASSIGN, .target = formal->index, .expr = value});
    }
    return chain_join(&compiler->arena, computed, passed);
}

struct node *elaborate_call(struct compiler *compiler, const struct ast *ast, struct site site)
{
    const struct scope *local = scope_find_action(site.scope, ast->name);
    if (local && local->loop)
        return local->loop;
    struct definition *definition = find_definition(compiler, site.scope, ast->name);
    if (!definition || parameter_count(definition) != ast->count) {
        diag_fail(compiler->diag, ast->place, "there is no action '%s' that takes these arguments",
                  ast->name);
        return node_create(compiler, NODE_STOP, ast->place, NULL, NULL);
    }
    const struct expr **arguments = ARENA_NEW(&compiler->arena, const struct expr *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        arguments[i] = parameter(definition, i)->op == MODE_RES
                           ? make_constant(compiler, UNKNOWN_VALUE, ast->place)
                           : lower(compiler, ast->kids[i], site.scope);
    const struct instance *instance = instantiate(compiler, definition, arguments, site.setting);
    struct node *call = after_ops(
        compiler, pass_arguments(compiler, instance, arguments, ast->count), instance->start);
    for (size_t i = 0; i < ast->count; i++)
        if (parameter(definition, i)->op != MODE_VAL)
            call = node_create(
                compiler, NODE_SEQUENCE, ast->place, call,
                assign(compiler, ast->kids[i], instance->parameters[i]->value, site.scope));
    return call;
}
