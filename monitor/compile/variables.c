/*
 * Declarations, assignments and conditions.
 *
 * A mark is a variable that only ever holds `now`, or a time from now, and is only used in `since`
 * or compared with `now`. It is kept in a timer, and so stays exact when the instant is not known.
 */
#include "compile/elaborate.h"
#include "compile/lower.h"
#include "syntax/tree.h"

#include <string.h>

struct scope *declare_variable(struct compiler *compiler, const struct scope *scope,
                               const char *name)
{
    uint32_t cell = compiler_add_variable(compiler, name);
    return scope_extend(compiler, scope,
                        (struct scope){.name = name, .value = compiler->cells.items[cell].read});
}

static bool is_now(const struct ast *ast)
{
    return ast_is(ast, AST_NAME, "now");
}

static bool is_from_now(const struct ast *ast)
{
    return is_now(ast) ||
           (ast->kind == AST_OPERATOR && ast->op == OPERATOR_ADD && is_now(ast->kids[0]));
}

/* The name that an ordering compares with `now`, or NULL. */
static const struct ast *compared_with_now(const struct ast *ast)
{
    if (ast->kind != AST_OPERATOR || ast->op < OPERATOR_LESS || ast->op > OPERATOR_AT_LEAST)
        return NULL;
    return is_now(ast->kids[0]) ? ast->kids[1] : is_now(ast->kids[1]) ? ast->kids[0] : NULL;
}

/* Counts its mentions that are unlike a mark's, and in `sets` the assignments that are like one. */
static int other_mentions(const struct ast *ast, const char *name, int *sets)
{
    if (!ast)
        return 0;
    int count = ast->name && !strcmp(ast->name, name);
    if (ast->kind == AST_ASSIGN && ast_is(ast->kids[0], AST_NAME, name) &&
        is_from_now(ast->kids[1])) {
        count--;
        ++*sets;
    } else if (ast->kind == AST_STARTBY || ast->kind == AST_ENDBY) {
        count -= ast->count > 2 && ast_is(ast->kids[2], AST_NAME, name);
    } else if (ast->kind == AST_IF) {
        count -= ast_is(compared_with_now(ast->kids[0]), AST_NAME, name);
    }
    for (size_t i = 0; i < ast->count; i++)
        count += other_mentions(ast->kids[i], name, sets);
    return count;
}

static bool is_mark(const struct ast *owner, const struct ast *declaration)
{
    int sets = 0;
    return ast_is(declaration->kids[0], AST_NAME, "time") &&
           other_mentions(owner, declaration->name, &sets) == 1 && sets > 0;
}

const struct scope *declare_all(struct compiler *compiler, const struct ast *owner,
                                const struct scope *scope, const struct chain **ops)
{
    const struct ast *declarations = owner->kids[0];
    for (size_t i = 0; declarations && i < declarations->count; i++) {
        const struct ast *declaration = declarations->kids[i];
        if (is_mark(owner, declaration)) {
            uint32_t mark = compiler_add_timer(compiler, declaration->name, NULL);
            scope = scope_extend(compiler, scope,
                                 (struct scope){.name = declaration->name, .mark = mark});
            continue;
        }
        struct value members = compile_type(compiler, declaration->kids[0], scope).members;
        struct scope *entry = declare_variable(compiler, scope, declaration->name);
        entry->is_state = owner->kind == AST_BEGIN;
        scope = entry;
        struct op any = {.kind = members.kind == VALUE_SET ? OP_PICK : OP_ASSIGN,
                         .target = entry->value->index,
                         .expr = make_constant(compiler, members, declaration->place)};
        *ops = chain_add(&compiler->arena, *ops, any);
    }
    return scope;
}

struct node *after_ops(struct compiler *compiler, const struct chain *ops, struct node *node)
{
    for (; ops; ops = ops->before)
        node = node_with_op(compiler, NODE_DO, node->place, ops->op, node);
    return node;
}

static struct node *only(struct compiler *compiler, struct place place, struct op op)
{
    return node_with_op(compiler, NODE_DO, place, op,
                        node_create(compiler, NODE_SKIP, place, NULL, NULL));
}

struct node *assign(struct compiler *compiler, const struct ast *target, const struct expr *value,
                    const struct scope *scope)
{
    const struct scope *entry = lower_target(compiler, target, scope, &value);
    if (entry && entry->value && entry->value->kind == EXPR_VARIABLE)
        return only(compiler, target->place,
                    (struct op){.kind = OP_ASSIGN, .target = entry->value->index, .expr = value});
    diag_fail(compiler->diag, target->place, "this is no variable, so it cannot be changed");
    return node_create(compiler, NODE_STOP, target->place, NULL, NULL);
}

struct node *elaborate_assignment(struct compiler *compiler, const struct ast *ast,
                                  struct site site)
{
    const struct ast *value = ast->kids[1];
    const struct scope *mark = scope_find_value(site.scope, ast->kids[0]);
    if (!mark || mark->value)
        return assign(compiler, ast->kids[0], lower(compiler, value, site.scope), site.scope);
    const struct expr *length = is_now(value)
                                    ? make_constant(compiler, value_of(VALUE_TIME, 0), ast->place)
                                    : lower_length(compiler, value->kids[1], site.scope);
    return only(compiler, ast->place,
                (struct op){.kind = OP_START,
                            .target = mark->mark,
                            .source = TIMER_NOW,
                            .drift = drift_of(compiler, length, site),
                            .expr = length});
}

static struct node *fork_on(struct compiler *compiler, struct op holds, struct node *yes,
                            struct op fails, struct node *no)
{
    return node_create(compiler, NODE_FORK, yes->place,
                       node_with_op(compiler, NODE_DO, yes->place, holds, yes),
                       node_with_op(compiler, NODE_DO, no->place, fails, no));
}

struct node *branch_on(struct compiler *compiler, const struct expr *condition, struct node *yes,
                       struct node *no)
{
    const struct expr *opposite = make_operation(compiler, EXPR_NOT, condition, NULL);
    return fork_on(compiler, (struct op){.kind = OP_REQUIRE, .expr = condition}, yes,
                   (struct op){.kind = OP_REQUIRE, .expr = opposite}, no);
}

struct node *branch(struct compiler *compiler, const struct ast *condition,
                    const struct scope *scope, struct node *yes, struct node *no)
{
    const struct ast *compared = compared_with_now(condition);
    const struct scope *mark = compared ? scope_find_value(scope, compared) : NULL;
    if (!mark || mark->value)
        return branch_on(compiler, lower(compiler, condition, scope), yes, no);
    bool ascends = condition->op == OPERATOR_LESS || condition->op == OPERATOR_AT_MOST;
    bool strict = condition->op == OPERATOR_LESS || condition->op == OPERATOR_GREATER;
    bool mark_first = ascends == (compared == condition->kids[0]);
    uint32_t first = mark_first ? mark->mark : TIMER_NOW,
             second = mark_first ? TIMER_NOW : mark->mark;
    return fork_on(
        compiler,
        (struct op){.kind = OP_ORDER, .target = first, .source = second, .distance = strict}, yes,
        (struct op){.kind = OP_ORDER, .target = second, .source = first, .distance = !strict}, no);
}
