#include "compile/elaborate.h"

#include "compile/lower.h"
#include "syntax/tree.h"

static struct setting *change_setting(struct compiler *compiler, struct site *site)
{
    struct setting *setting = arena_copy(&compiler->arena, site->setting, sizeof *setting);
    setting->after_event = NULL;
    site->setting = setting;
    return setting;
}

/* For an action that runs beside another until an event decides between them. */
static struct site undecided(struct compiler *compiler, struct site site)
{
    const struct setting *outer = site.setting;
    change_setting(compiler, &site)->after_event = outer->after_event ? outer->after_event : outer;
    return site;
}

static struct site in_parallel(struct compiler *compiler, struct site site)
{
    change_setting(compiler, &site)->depth++;
    return site;
}

static struct site interruptible(struct compiler *compiler, struct site site)
{
    change_setting(compiler, &site)->is_interruptible = true;
    return site;
}

static struct node *elaborate_pair(struct compiler *compiler, enum node_kind kind,
                                   const struct ast *ast, struct site site)
{
    struct sides *sides = ARENA_NEW(&compiler->arena, struct sides, 1);
    *sides = (struct sides){.first_cell = (uint32_t)compiler->cells.count,
                            .depth = site.setting->depth,
                            .is_interruptible = site.setting->is_interruptible,
                            .shares = ast->kind == AST_SHARING};
    if (ast->kind == AST_PARALLEL)
        compile_event_set(compiler, ast->kids[2], site.scope, &sides->in_step[0]);
    sides->in_step[1] = sides->in_step[0];
    struct node *kids[2];
    for (int i = 0; i < 2; i++) {
        struct site inner = kind == NODE_PARALLEL              ? in_parallel(compiler, site)
                            : kind == NODE_INTERRUPT && i == 0 ? interruptible(compiler, site)
                                                               : undecided(compiler, site);
        kids[i] = elaborate(compiler, ast->kids[i], inner);
    }
    struct node *node = node_create(compiler, kind, ast->place, kids[0], kids[1]);
    node->sides = sides;
    return node;
}

static struct node *elaborate_if(struct compiler *compiler, const struct ast *ast, struct site site)
{
    struct node *yes = elaborate(compiler, ast->kids[1], site);
    struct node *no = ast->count > 2 && ast->kids[2]
                          ? elaborate(compiler, ast->kids[2], site)
                          : node_create(compiler, NODE_SKIP, ast->place, NULL, NULL);
    return branch(compiler, ast->kids[0], site.scope, yes, no);
}

static struct node *elaborate_guarded(struct compiler *compiler, const struct ast *ast,
                                      struct site site)
{
    struct node *none = node_create(compiler, NODE_STOP, ast->place, NULL, NULL), *some = NULL;
    for (size_t i = ast->count; i-- > 0;) {
        const struct expr *guard = lower(compiler, ast->kids[i]->kids[0], site.scope);
        struct node *one = node_with_op(compiler, NODE_DO, ast->place,
                                        (struct op){.kind = OP_REQUIRE, .expr = guard},
                                        elaborate(compiler, ast->kids[i]->kids[1], site));
        some = some ? node_create(compiler, NODE_FORK, ast->place, one, some) : one;
        some->is_partial = true;
        struct op fails = {.kind = OP_REQUIRE,
                           .expr = make_operation(compiler, EXPR_NOT, guard, NULL)};
        none = node_with_op(compiler, NODE_DO, ast->place, fails, none);
    }
    return some ? node_create(compiler, NODE_FORK, ast->place, some, none) : none;
}

static struct node *elaborate_loop(struct compiler *compiler, const struct ast *ast,
                                   struct site site)
{
    struct node *loop = node_create(compiler, NODE_JUMP, ast->place, NULL, NULL);
    site.scope = scope_extend(compiler, site.scope,
                              (struct scope){.name = ast->name, .is_action = true, .loop = loop});
    loop->left = elaborate(compiler, ast->kids[0], site);
    return loop;
}

static struct ast *literal(struct compiler *compiler, struct value value, struct place place)
{
    struct arena *arena = &compiler->arena;
    if (value.kind == VALUE_INT)
        return ast_number(arena, AST_NUMBER, place, value.number);
    if (value.kind == VALUE_TIME)
        return ast_duration(arena, place, value_amount(value), NULL);
    if (value.kind == VALUE_BOOL)
        return ast_leaf(arena, AST_NAME, place, value.number ? "true" : "false");
    if (value.kind == VALUE_ID && value.number)
        return ast_leaf(arena, AST_IDENTIFIER, place,
                        symbols_name(compiler->network->symbols, (symbol)value.number));
    if (!value_is_collection(value))
        return ast_leaf(arena, AST_NAME, place, value.kind == VALUE_ID ? "null" : "any");
    struct ast *list =
        ast_leaf(arena, value.kind == VALUE_SET ? AST_SET_OF : AST_SEQ_OF, place, NULL);
    for (uint32_t i = 0; i < value.count; i++)
        ast_append(arena, list, literal(compiler, value.items[i], place));
    return list;
}

static struct node *elaborate_replicated(struct compiler *compiler, const struct ast *ast,
                                         struct site site)
{
    struct value set =
        lower_constant(compiler, ast->kids[0], site.scope, "the set of a replicated operator");
    if (!value_item_count(set)) {
        bool chooses = ast->op == AST_EXTERNAL || ast->op == AST_INTERNAL;
        return node_create(compiler, chooses ? NODE_STOP : NODE_SKIP, ast->place, NULL, NULL);
    }
    struct ast **copies = ARENA_NEW(&compiler->arena, struct ast *, set.count);
    for (uint32_t i = 0; i < set.count; i++)
        copies[i] = ast_substitute(&compiler->arena, ast->kids[1], ast->name,
                                   literal(compiler, set.items[i], ast->place));
    site.exports = NULL;
    return elaborate(compiler,
                     ast_join(&compiler->arena, (enum ast_kind)ast->op, copies, set.count), site);
}

static struct node *elaborate_within_set(struct compiler *compiler, const struct ast *ast,
                                         struct site site)
{
    struct setting *setting = change_setting(compiler, &site);
    const struct enclosing_set **innermost =
        ast->kind == AST_HIDE ? &setting->hidden : &setting->performed;
    struct enclosing_set set = {.depth = setting->depth, .outer = *innermost};
    compile_event_set(compiler, ast->kids[1], site.scope, &set.patterns);
    *innermost = arena_copy(&compiler->arena, &set, sizeof set);
    return elaborate(compiler, ast->kids[0], site);
}

static struct node *elaborate_latency(struct compiler *compiler, const struct ast *ast,
                                      struct site site)
{
    struct setting *setting = change_setting(compiler, &site);
    setting->latency = constant_time(lower_length(compiler, ast->kids[1], site.scope));
    setting->latency_operator = ast;
    if (setting->latency == TIME_NONE)
        diag_fail(compiler->diag, ast->kids[1]->place, "a latency must be a constant time");
    return elaborate(compiler, ast->kids[0], site);
}

static struct node *elaborate_component(struct compiler *compiler, const struct ast *ast,
                                        struct site site)
{
    struct value name = lower_constant(compiler, ast->kids[1], site.scope, "a component's name");
    struct setting *setting = change_setting(compiler, &site);
    if (name.kind == VALUE_ID && name.number)
        setting->subject = setting->component = (symbol)name.number;
    if (!compiler_is_framework(compiler, ast->place))
        setting->subject_place = ast->place;
    struct node *node = node_create(compiler, NODE_COMPONENT, setting->subject_place,
                                    elaborate(compiler, ast->kids[0], site), NULL);
    node->name = setting->subject;
    node->optional = ast->number != 0;
    return node;
}

static struct node *elaborate_node(struct compiler *compiler, const struct ast *ast,
                                   struct site site)
{
    switch (ast->kind) {
    case AST_SKIP:
        return node_create(compiler, NODE_SKIP, ast->place, NULL, NULL);
    case AST_STOP:
        return node_create(compiler, NODE_STOP, ast->place, NULL, NULL);
    case AST_BEGIN:
        return elaborate_block(compiler, ast, site);
    case AST_CALL:
        return elaborate_call(compiler, ast, site);
    case AST_PREFIX:
        return elaborate_prefix(compiler, ast, site);
    case AST_GUARD:
        return elaborate_guard(compiler, ast, site);
    case AST_ASSIGN:
        return elaborate_assignment(compiler, ast, site);
    case AST_VAR: {
        const struct chain *ops = NULL;
        site.scope = declare_all(compiler, ast, site.scope, &ops);
        return after_ops(compiler, ops, elaborate(compiler, ast->kids[1], site));
    }
    case AST_IF:
        return elaborate_if(compiler, ast, site);
    case AST_GUARDED:
        return elaborate_guarded(compiler, ast, site);
    case AST_MU:
        return elaborate_loop(compiler, ast, site);
    case AST_SEQUENCE:
        return elaborate_sequence(compiler, ast, site);
    case AST_INTERNAL: {
        struct node *left = elaborate(compiler, ast->kids[0], site);
        return node_create(compiler, NODE_FORK, ast->place, left,
                           elaborate(compiler, ast->kids[1], site));
    }
    case AST_EXTERNAL:
        return elaborate_pair(compiler, NODE_CHOICE, ast, site);
    case AST_INTERRUPT:
        return elaborate_pair(compiler, NODE_INTERRUPT, ast, site);
    case AST_PARALLEL:
    case AST_INTERLEAVE:
    case AST_SHARING:
        return elaborate_pair(compiler, NODE_PARALLEL, ast, site);
    case AST_REPLICATED:
        return elaborate_replicated(compiler, ast, site);
    case AST_HIDE:
    case AST_PERFORMS:
        return elaborate_within_set(compiler, ast, site);
    case AST_WAIT:
        return elaborate_wait(compiler, ast, site);
    case AST_STARTBY:
    case AST_ENDBY:
        return elaborate_limit(compiler, ast, site);
    case AST_LATENCY:
        return elaborate_latency(compiler, ast, site);
    case AST_DRIFT:
        change_setting(compiler, &site)->drift = (uint32_t)ast->number;
        return elaborate(compiler, ast->kids[0], site);
    case AST_OVERRUN:
        change_setting(compiler, &site)->overrun = (enum overrun_policy)ast->op;
        return elaborate(compiler, ast->kids[0], site);
    case AST_COMPONENT:
        return elaborate_component(compiler, ast, site);
    default:
        diag_fail(compiler->diag, ast->place, "this is not an action");
        return node_create(compiler, NODE_STOP, ast->place, NULL, NULL);
    }
}

struct node *elaborate(struct compiler *compiler, const struct ast *ast, struct site site)
{
    if (!compiler_descend(compiler, ast->place))
        return node_create(compiler, NODE_STOP, ast->place, NULL, NULL);
    struct node *node = elaborate_node(compiler, ast, site_for(compiler, ast, site));
    compiler_leave(compiler);
    return node;
}

struct node *elaborate_process(struct compiler *compiler, const struct ast *process)
{
    if (process->kids[0] && process->kids[0]->count)
        diag_fail(compiler->diag, process->place,
                  "'%s' has parameters, so it cannot be monitored: define a process that calls it",
                  process->name);
    struct setting *setting = ARENA_NEW(&compiler->arena, struct setting, 1);
    *setting =
        (struct setting){.subject = symbols_intern(compiler->network->symbols, process->name),
                         .subject_place = process->place,
                         .latency = compiler->spec->latency};
    struct ast call = {.kind = AST_CALL, .name = process->name, .place = process->place};
    return elaborate(compiler, &call, (struct site){.setting = setting});
}
