/*
 * The names and types of actions. Checking an action leaves in the scope the inputs that it binds
 * for what follows it, which are those that ast_binds describes.
 */
#include "syntax/operators.h"
#include "types/typing.h"

#include <string.h>

static void check_action(struct typing *typing, struct ast *node);

static void check_enclosed(struct typing *typing, struct ast *node)
{
    size_t mark = typing->scope.entries.count;
    check_action(typing, node);
    scope_truncate(&typing->scope, mark);
}

/* The channel that `node` names; or the channel set, where `sets` allows one. NULL on error. */
static const struct ast *channel_named(struct typing *typing, const struct ast *node, bool sets)
{
    const struct entry *entry = typing_resolve(typing, SPACE_CHANNEL, node);
    if (entry && !sets && entry->node->kind != AST_CHANNEL)
        typing_fail(typing, node->place, "'%s' is a channel set, not a channel", node->name);
    return entry && !typing->diag->failed ? entry->node : NULL;
}

/* The type of a channel's field, or NULL if it has no such field. */
static const struct type *field_type(struct typing *typing, const struct ast *channel, size_t index,
                                     struct place place)
{
    if (index < channel->count)
        return typing_declared_type(typing, channel->kids[index]);
    if (channel->count)
        typing_fail(typing, place, "the channel '%s' has only %zu field%s", channel->name,
                    channel->count, channel->count == 1 ? "" : "s");
    else
        typing_fail(typing, place, "the channel '%s' carries no values", channel->name);
    return NULL;
}

static const char *field_title(struct typing *typing, const struct ast *channel, size_t index)
{
    return channel->count == 1
               ? arena_printf(typing->arena, "the channel '%s'", channel->name)
               : arena_printf(typing->arena, "field %zu of '%s'", index + 1, channel->name);
}

void typing_channel_set(struct typing *typing, struct ast *node)
{
    if (node->kind == AST_CHANSET) {
        for (size_t i = 0; i < node->count; i++)
            typing_channel_set(typing, node->kids[i]);
        return;
    }
    const struct ast *channel = channel_named(typing, node, !node->count);
    if (channel && node->kind == AST_NAME && channel->kind == AST_CHANNEL)
        typing_fail(typing, node->place, "'%s' is a channel, not a channel set; write {| %s |}",
                    node->name, node->name);
    for (size_t i = 0; channel && i < node->count; i++) {
        const struct type *type = field_type(typing, channel, i, node->kids[i]->place);
        if (type)
            typing_expect(typing, node->kids[i], type, field_title(typing, channel, i));
    }
}

static void check_input(struct typing *typing, struct ast *input, const struct type *type)
{
    typing_declare(typing, typing->scope.entries.count,
                   (struct entry){.name = input->name,
                                  .node = input,
                                  .type = type,
                                  .assignable = true,
                                  .progress = CHECKED});
    struct ast *constraint = input->kids[0];
    if (!constraint)
        return;
    const struct type *given = typing_expression(typing, constraint);
    if (given->kind != TYPE_BOOL)
        typing_match(
            typing, constraint, given, type_collection(typing->arena, TYPE_SET, type),
            arena_printf(typing->arena, "'?%s:', unless it has a condition,", input->name));
}

/* Turns the outputs `!o.f`, at `index` and after it, into the one output `!(o.f)`. */
static bool join_member(struct ast *fields, size_t index, const struct type *object)
{
    struct ast *next = index + 1 < fields->count ? fields->kids[index + 1] : NULL;
    if (!object->class || !next || next->kind != AST_OUTPUT || next->kids[0]->kind != AST_NAME ||
        typing_field_index(object->class->kids[0], next->kids[0]->name) < 0)
        return false;
    next->kind = AST_MEMBER;
    next->name = next->kids[0]->name;
    next->kids[0] = fields->kids[index]->kids[0];
    fields->kids[index]->kids[0] = next;
    fields->count--;
    for (size_t i = index + 1; i < fields->count; i++)
        fields->kids[i] = fields->kids[i + 1];
    return true;
}

static void check_event(struct typing *typing, const struct ast *prefix)
{
    const struct ast *channel = channel_named(typing, prefix, false);
    struct ast *fields = prefix->kids[0];
    for (size_t i = 0; channel && i < fields->count; i++) {
        struct ast *field = fields->kids[i];
        const struct type *wanted = field_type(typing, channel, i, field->place), *given;
        if (!wanted)
            return;
        if (field->kind == AST_INPUT) {
            check_input(typing, field, wanted);
            continue;
        }
        do
            given = typing_expression(typing, field->kids[0]);
        while (given->class != wanted->class && join_member(fields, i, given));
        typing_match(typing, field->kids[0], given, wanted, field_title(typing, channel, i));
    }
}

static void check_assignable(struct typing *typing, const struct ast *target, const char *role)
{
    while (target->kind == AST_MEMBER)
        target = target->kids[0];
    if (ast_is(target, AST_NAME, "this") || typing->diag->failed)
        return;
    const struct entry *entry =
        target->kind == AST_NAME ? scope_find(&typing->scope, SPACE_VALUE, target->name) : NULL;
    if (!entry || !entry->assignable)
        typing_fail(typing, target->place, "%s is not a variable, so it cannot %s",
                    typing_quote(typing, target), role);
}

static void check_assignment(struct typing *typing, const struct ast *node)
{
    const struct type *type = typing_expression(typing, node->kids[0]);
    check_assignable(typing, node->kids[0], "be assigned");
    typing_expect(typing, node->kids[1], type,
                  arena_printf(typing->arena, "the variable '%s'", node->kids[0]->name));
}

static void check_call(struct typing *typing, const struct ast *node)
{
    if (node->label)
        typing_fail(typing, node->place,
                    "'%s.%s()' calls a method, which only an SCJ paragraph can do", node->label,
                    node->name);
    const struct entry *entry = typing_resolve(typing, SPACE_ACTION, node);
    if (!entry)
        return;
    const struct ast none = {.kind = AST_LIST};
    const struct ast *parameters = entry->node->kind == AST_DEFINE ? entry->node->kids[0] : &none;
    typing_arguments(typing, node, parameters);
    for (size_t i = 0; i < parameters->count && !typing->diag->failed; i++)
        if (parameters->kids[i]->op != MODE_VAL)
            check_assignable(typing, node->kids[i], "take a result");
}

/* Each branch is checked without the inputs of the others. */
static void check_branches(struct typing *typing, struct ast *const *branches, size_t count,
                           bool all_run)
{
    struct scope *scope = &typing->scope;
    size_t mark = scope->entries.count;
    ARRAY(struct entry *) kept = {0};
    for (size_t branch = 0; branch < count; branch++) {
        check_action(typing, branches[branch]);
        if (all_run || !branch) {
            for (size_t i = mark; i < scope->entries.count; i++)
                if (!scope->entries.items[i]->shadowed ||
                    scope->entries.items[i]->shadowed->index < mark)
                    ARENA_PUSH(typing->arena, kept,
                               scope_find(scope, SPACE_VALUE, scope->entries.items[i]->name));
        } else {
            size_t shared = 0;
            for (size_t i = 0; i < kept.count; i++) {
                const struct entry *twin = scope_find(scope, SPACE_VALUE, kept.items[i]->name);
                if (twin && twin->index >= mark &&
                    type_join(typing->arena, twin->type, kept.items[i]->type))
                    kept.items[shared++] = kept.items[i];
            }
            kept.count = shared;
        }
        scope_truncate(scope, mark);
    }
    for (size_t i = 0; i < kept.count; i++)
        scope_add(scope, *kept.items[i]);
}

static void declare_action(struct typing *typing, size_t first, struct ast *node)
{
    typing_declare(
        typing, first,
        (struct entry){
            .name = node->name, .space = SPACE_ACTION, .node = node, .progress = CHECKED});
}

static void check_begin(struct typing *typing, const struct ast *node)
{
    const struct ast *outer = typing->state, *definitions = node->kids[1];
    typing->state = node->kids[0];
    typing_declare_variables(typing, node->kids[0], true);
    size_t first = typing->scope.entries.count;
    for (size_t i = 0; i < definitions->count; i++)
        declare_action(typing, first, definitions->kids[i]);
    for (size_t i = 0; i < definitions->count; i++)
        typing_definition(typing, definitions->kids[i]);
    check_action(typing, node->kids[2]);
    typing->state = outer;
}

static void declare_index(struct typing *typing, struct ast *node)
{
    const struct type *set = typing_expression(typing, node->kids[0]);
    if (!type_is_collection(set))
        typing_match(typing, node->kids[0], set,
                     type_collection(typing->arena, TYPE_SET, type_of_kind(TYPE_ANY)),
                     arena_printf(typing->arena, "the index '%s'", node->name));
    typing_declare(
        typing, typing->scope.entries.count,
        (struct entry){
            .name = node->name, .node = node, .type = type_item(set), .progress = CHECKED});
}

/* Actions that declare names, and let none out. */
static void check_binder(struct typing *typing, struct ast *node)
{
    size_t mark = typing->scope.entries.count;
    if (node->kind == AST_MU)
        declare_action(typing, mark, node);
    else if (node->kind == AST_VAR)
        typing_declare_variables(typing, node->kids[0], true);
    else if (node->kind == AST_REPLICATED)
        declare_index(typing, node);
    if (node->kind == AST_BEGIN)
        check_begin(typing, node);
    else
        check_action(typing, node->kids[node->count - 1]);
    scope_truncate(&typing->scope, mark);
}

static void check_times(struct typing *typing, const struct ast *node, size_t first)
{
    const char *word = node->kind == AST_WAIT ? "wait" : action_operator_of(node->kind)->text;
    for (size_t i = first; i < node->count; i++)
        if (node->kids[i])
            typing_expect(typing, node->kids[i], type_of_kind(TYPE_TIME),
                          arena_printf(typing->arena, "'%s'", i == 2 ? "since" : word));
}

/* An operator's operand is worked out before its action starts, so it is checked first. */
static void check_action(struct typing *typing, struct ast *node)
{
    if (!node || typing->diag->failed)
        return;
    struct ast **kids = node->kids;
    switch (node->kind) {
    case AST_BEGIN:
    case AST_VAR:
    case AST_MU:
    case AST_REPLICATED:
        check_binder(typing, node);
        break;
    case AST_CALL:
        check_call(typing, node);
        break;
    case AST_PREFIX:
        check_event(typing, node);
        check_action(typing, kids[1]);
        break;
    case AST_GUARD:
    case AST_IF:
        typing_expect(typing, kids[0], type_of_kind(TYPE_BOOL),
                      node->kind == AST_IF ? "'if'" : "a guard");
        check_branches(typing, kids + 1, node->count - 1, false);
        break;
    case AST_ASSIGN:
        check_assignment(typing, node);
        break;
    case AST_SEQUENCE:
        check_action(typing, kids[0]);
        check_action(typing, kids[1]);
        break;
    case AST_GUARDED:
    case AST_EXTERNAL:
    case AST_INTERNAL:
        check_branches(typing, kids, node->count, false);
        break;
    case AST_INTERRUPT:
        check_enclosed(typing, kids[0]);
        check_enclosed(typing, kids[1]);
        break;
    case AST_PARALLEL:
    case AST_INTERLEAVE:
    case AST_SHARING:
        if (node->kind == AST_PARALLEL)
            typing_channel_set(typing, kids[2]);
        check_branches(typing, kids, 2, true);
        break;
    case AST_HIDE:
    case AST_PERFORMS:
        typing_channel_set(typing, kids[1]);
        check_action(typing, kids[0]);
        break;
    case AST_WAIT:
        check_times(typing, node, 0);
        break;
    case AST_STARTBY:
    case AST_ENDBY:
    case AST_LATENCY:
        check_times(typing, node, 1);
        check_action(typing, kids[0]);
        break;
    case AST_DRIFT:
    case AST_OVERRUN:
        check_action(typing, kids[0]);
        break;
    case AST_COMPONENT:
        typing_expect(typing, kids[1], type_of_kind(TYPE_ID), "'component'");
        check_action(typing, kids[0]);
        break;
    default:
        break;
    }
}

void typing_definition(struct typing *typing, const struct ast *definition)
{
    size_t mark = typing->scope.entries.count;
    typing_declare_variables(typing, definition->kids[0], definition->kids[1]->kind != AST_BEGIN);
    check_action(typing, definition->kids[1]);
    scope_truncate(&typing->scope, mark);
}

static void check_only_assigns(struct typing *typing, const struct ast *action)
{
    if (action->kind == AST_SEQUENCE) {
        check_only_assigns(typing, action->kids[0]);
        check_only_assigns(typing, action->kids[1]);
    } else if (action->kind != AST_ASSIGN && action->kind != AST_SKIP) {
        typing_fail(typing, action->place, "a class's 'initial' can only assign to its fields");
    }
}

void typing_class(struct typing *typing, const struct ast *class)
{
    size_t mark = typing->scope.entries.count;
    typing->state = class->kids[0];
    typing_declare_variables(typing, class->kids[0], true);
    if (class->kids[1]) {
        check_only_assigns(typing, class->kids[1]->kids[1]);
        typing_definition(typing, class->kids[1]);
    }
    typing->state = NULL;
    scope_truncate(&typing->scope, mark);
}
