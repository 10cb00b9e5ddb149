/* Prefixes, the guards before them, and the scope of their inputs. */
#include "compile/elaborate.h"
#include "compile/lower.h"
#include "syntax/tree.h"

static const struct scope *find_named(const struct scope *scope, const char *name)
{
    return scope_find_value(scope, &(struct ast){.kind = AST_NAME, .name = name});
}

struct site site_for(struct compiler *compiler, const struct ast *ast, struct site site)
{
    const struct scope *wanted = site.exports;
    for (site.exports = NULL; wanted; wanted = wanted->outer)
        if (ast_binds(ast, wanted->name))
            site.exports = scope_extend(compiler, site.exports, *wanted);
    return site;
}

static struct site after_event(struct site site)
{
    if (site.setting->after_event)
        site.setting = site.setting->after_event;
    return site;
}

static void add_op(struct compiler *compiler, struct communication *communication, enum phase phase,
                   struct op op)
{
    communication->ops[phase] = chain_add(&compiler->arena, communication->ops[phase], op);
}

static void add_output(struct compiler *compiler, struct communication *communication,
                       uint32_t field, const struct expr *value)
{
    if (value->kind == EXPR_CONSTANT) {
        struct value constant = value->value;
        field_type_admits(&communication->pattern.channel->types[field], &constant,
                          compiler->network->unit);
        communication->pattern.fields[field] = constant;
        return;
    }
    /* One that depends on an input of the same event has to wait until that is known. */
    bool dependent = expr_mentions(value, EXPR_FIELD, -1);
    add_op(compiler, communication, dependent ? PHASE_FILTER : PHASE_MATCH,
           (struct op){.kind = OP_MATCH, .target = field, .expr = value});
}

static bool is_condition(const struct ast *restriction, const char *name)
{
    return ast_uses(restriction, name) || ast_is(restriction, AST_NAME, "true") ||
           ast_is(restriction, AST_NAME, "false") || restriction->kind == AST_OPERATOR;
}

static void restrict_input(struct compiler *compiler, struct communication *communication,
                           uint32_t field, const struct ast *input, const struct scope *within)
{
    const struct ast *restriction = input->count ? input->kids[0] : NULL;
    struct value members = communication->pattern.channel->types[field].members;
    const struct expr *domain =
        members.kind == VALUE_SET ? make_constant(compiler, members, input->place) : NULL;
    if (restriction && is_condition(restriction, input->name)) {
        add_op(compiler, communication, PHASE_FILTER,
               (struct op){.kind = OP_ADMIT, .expr = lower(compiler, restriction, within)});
    } else if (restriction) {
        const struct expr *admitted =
            lower_membership(compiler, within->value, restriction, within);
        add_op(compiler, communication, PHASE_FILTER,
               (struct op){.kind = OP_ADMIT, .expr = admitted});
        const struct expr *set = domain ? NULL : lower(compiler, restriction, within);
        bool is_too_large =
            set && set->kind == EXPR_RANGE && !expr_mentions(set, EXPR_VARIABLE, -1);
        domain = domain || is_too_large ? domain : set;
    }
    if (domain)
        add_op(compiler, communication, PHASE_CHOOSE,
               (struct op){.kind = OP_CHOOSE, .target = field, .expr = domain});
}

static void mark_hidden_and_performed(struct compiler *compiler, struct pattern *pattern,
                                      const struct ast *ast, const struct setting *setting)
{
    int64_t unit = compiler->network->unit;
    for (const struct enclosing_set *set = setting->performed; set; set = set->outer)
        for (size_t i = 0; setting->component && i < set->patterns.count; i++)
            if (pattern_within(pattern, set->patterns.items[i], unit) != NO)
                pattern->fields[PERFORMER_FIELD] = value_of(VALUE_ID, setting->component);
    for (const struct enclosing_set *set = setting->hidden; set; set = set->outer) {
        bool partly = false;
        for (size_t i = 0; i < set->patterns.count; i++) {
            enum truth hidden = pattern_within(pattern, set->patterns.items[i], unit);
            if (hidden == YES) {
                pattern->hidden_depth = set->depth + 1;
                return;
            }
            partly |= hidden == MAYBE;
        }
        if (partly)
            diag_fail(
                compiler->diag, ast->place,
                "only some values of '%s' are hidden here, which cannot be monitored exactly: "
                "hide the whole channel",
                ast->name);
    }
}

struct node *elaborate_prefix(struct compiler *compiler, const struct ast *ast, struct site site)
{
    struct communication *communication = ARENA_NEW(&compiler->arena, struct communication, 1);
    communication->pattern.channel = compile_channel(compiler, ast->name);
    communication->from_framework = compiler_is_framework(compiler, ast->place);
    communication->place = communication->from_framework ? site.setting->subject_place : ast->place;

    /* Within the event an input's name stands for the field, and after it for a variable. */
    const struct scope *within = site.scope;
    const struct ast *fields = ast->kids[0];
    for (uint32_t i = 0; i < fields->count && i < communication->pattern.channel->count; i++) {
        const struct ast *field = fields->kids[i];
        if (field->kind == AST_OUTPUT) {
            add_output(compiler, communication, i, lower(compiler, field->kids[0], within));
            continue;
        }
        const struct expr *value = make_leaf(compiler, EXPR_FIELD, i);
        within =
            scope_extend(compiler, within, (struct scope){.name = field->name, .value = value});
        restrict_input(compiler, communication, i, field, within);
        const struct scope *exported = find_named(site.exports, field->name);
        site.scope = exported ? scope_extend(compiler, site.scope, *exported)
                              : declare_variable(compiler, site.scope, field->name);
        add_op(compiler, communication, PHASE_EFFECT,
               (struct op){.kind = OP_ASSIGN, .target = site.scope->value->index, .expr = value});
    }
    mark_hidden_and_performed(compiler, &communication->pattern, ast, site.setting);
    struct node *node = node_create(compiler, NODE_PREFIX, ast->place,
                                    elaborate(compiler, ast->kids[1], after_event(site)), NULL);
    node->communication = communication;
    return node;
}

/* A copy whose first events all have the guard, or NULL if it does more than offer events. */
static struct node *guard_events(struct compiler *compiler, const struct node *node,
                                 const struct expr *guard)
{
    if (node->kind != NODE_PREFIX && node->kind != NODE_SEQUENCE && node->kind != NODE_CHOICE)
        return NULL;
    struct node copy = *node;
    if (node->kind == NODE_PREFIX) {
        struct communication *guarded =
            arena_copy(&compiler->arena, node->communication, sizeof *guarded);
        const struct chain *first =
            chain_add(&compiler->arena, NULL, (struct op){.kind = OP_REQUIRE, .expr = guard});
        guarded->ops[PHASE_GUARD] = chain_join(&compiler->arena, first, guarded->ops[PHASE_GUARD]);
        copy.communication = guarded;
    } else {
        copy.left = guard_events(compiler, node->left, guard);
        if (copy.left && node->kind == NODE_CHOICE)
            copy.right = guard_events(compiler, node->right, guard);
    }
    bool whole = copy.left && (copy.right || node->kind == NODE_PREFIX);
    return whole ? arena_copy(&compiler->arena, &copy, sizeof copy) : NULL;
}

/* Testing a guard when its event comes spares a location for each combination of guards. */
struct node *elaborate_guard(struct compiler *compiler, const struct ast *ast, struct site site)
{
    struct node *action = elaborate(compiler, ast->kids[1], site);
    const struct expr *guard = lower(compiler, ast->kids[0], site.scope);
    struct node *guarded = constant_truth(guard) == MAYBE && !expr_mentions(guard, EXPR_NOW, -1)
                               ? guard_events(compiler, action, guard)
                               : NULL;
    return guarded ? guarded
                   : branch_on(compiler, guard, action,
                               node_create(compiler, NODE_STOP, ast->place, NULL, NULL));
}

/* Gives a variable to each input under `part` that the second half of the sequence reads. */
static void export_inputs(struct compiler *compiler, const struct ast *part,
                          const struct ast *sequence, const struct scope **exports)
{
    if (!part || part->kind > AST_PERFORMS || part->kind == AST_MU || part->kind == AST_BEGIN)
        return;
    if (part->kind == AST_INPUT && !find_named(*exports, part->name) &&
        ast_binds(sequence->kids[0], part->name) && ast_uses(sequence->kids[1], part->name))
        *exports = declare_variable(compiler, *exports, part->name);
    for (size_t i = 0; i < part->count; i++)
        export_inputs(compiler, part->kids[i], sequence, exports);
}

static bool begins_with_an_event(const struct ast *ast)
{
    if (ast->kind == AST_SEQUENCE || ast->kind == AST_STARTBY || ast->kind == AST_ENDBY)
        return begins_with_an_event(ast->kids[0]);
    return ast->kind == AST_GUARD ? begins_with_an_event(ast->kids[1]) : ast->kind == AST_PREFIX;
}

struct node *elaborate_sequence(struct compiler *compiler, const struct ast *ast, struct site site)
{
    struct site first = site_for(compiler, ast->kids[0], site);
    export_inputs(compiler, ast->kids[0], ast, &first.exports);
    struct node *left = elaborate(compiler, ast->kids[0], first);
    for (const struct scope *input = first.exports; input; input = input->outer)
        site.scope = scope_extend(compiler, site.scope, *input);
    struct node *right = elaborate(compiler, ast->kids[1],
                                   begins_with_an_event(ast->kids[0]) ? after_event(site) : site);
    if (left->kind == NODE_SKIP || right->kind == NODE_SKIP)
        return left->kind == NODE_SKIP ? right : left;
    return node_create(compiler, NODE_SEQUENCE, ast->place, left, right);
}
