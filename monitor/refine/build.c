#include "refine/build.h"

struct ast *build_leaf(struct anchor *anchor, enum ast_kind kind, struct place place,
                       const char *name)
{
    return ast_leaf(anchor->arena, kind, place, name);
}

struct ast *build_list(struct anchor *anchor)
{
    return build_leaf(anchor, AST_LIST, anchor->process->place, NULL);
}

struct ast *build_identifier(struct anchor *anchor, const struct part *part)
{
    return build_leaf(anchor, AST_IDENTIFIER, part->place, part->name);
}

struct ast *build_binary(struct anchor *anchor, enum ast_kind kind, struct ast *a, struct ast *b)
{
    return a && b ? AST_NODE(anchor->arena, kind, a->place, a, b) : a ? a : b;
}

struct ast *build_parallel(struct anchor *anchor, struct ast *a, struct ast *set, struct ast *b)
{
    return a && b && set->count ? AST_NODE(anchor->arena, AST_PARALLEL, a->place, a, b, set)
                                : build_binary(anchor, AST_INTERLEAVE, a, b);
}

struct ast *build_chain(struct anchor *anchor, enum ast_kind kind, const struct ast *list)
{
    return list->count ? ast_join(anchor->arena, kind, list->kids, list->count) : NULL;
}

struct ast *build_prefix(struct anchor *anchor, const struct ast *event, struct ast *then)
{
    return AST_NAMED(anchor->arena, AST_PREFIX, event->place, event->name, event->kids[0], then);
}

struct ast *build_definition(struct anchor *anchor, struct place place, const char *name,
                             struct ast *body)
{
    return AST_NAMED(anchor->arena, AST_DEFINE, place, name, build_list(anchor), body);
}

struct ast *build_start(struct anchor *anchor, const struct part *part)
{
    struct ast *self = build_identifier(anchor, part);
    if (part->kind == PART_SEQUENCER)
        return EVENT(&anchor->names, part->place, "start_sequencer", NULL);
    const char *channel = role_of((enum ast_role)part->kind)->start;
    if (part->kind == PART_MISSION)
        return EVENT(&anchor->names, part->place, channel, self);
    struct ast *start = part->start;
    if (part->period && !start)
        start = ast_number(anchor->arena, AST_NUMBER, part->place, 0);
    return EVENT(&anchor->names, part->place, channel, build_identifier(anchor, part->parent), self,
                 start, part->period);
}

struct ast *build_done(struct anchor *anchor, const struct part *part)
{
    const struct role *role = role_of((enum ast_role)part->kind);
    return EVENT(&anchor->names, part->place, role->done,
                 role->start ? build_identifier(anchor, part) : NULL);
}

struct ast *build_set(struct anchor *anchor)
{
    return build_leaf(anchor, AST_CHANSET, anchor->process->place, NULL);
}

void set_add(struct anchor *anchor, struct ast *set, const char *channel)
{
    if (channel && !ast_find(set, AST_EVENTS, channel))
        ast_append(anchor->arena, set, build_leaf(anchor, AST_EVENTS, set->place, channel));
}

void set_add_events(struct anchor *anchor, struct ast *set, const struct ast *events)
{
    for (size_t i = 0; i < events->count; i++)
        set_add(anchor, set, events->kids[i]->name);
}

void list_merge(struct anchor *anchor, struct ast *list, const struct ast *more)
{
    for (size_t i = 0; i < more->count; i++) {
        struct ast *item = more->kids[i];
        const struct ast *earlier = ast_find(list, item->kind, item->name);
        if (!earlier)
            ast_append(anchor->arena, list, item);
        else if (!ast_equal(earlier, item))
            diag_fail(anchor->diag, item->place,
                      "'%s' means different things in different parts; give each its own name",
                      item->name);
    }
}

struct ast *replace_node(struct anchor *anchor, struct ast *tree, const struct ast *old,
                         struct ast *replacement)
{
    if (!tree || tree == old)
        return tree ? replacement : NULL;
    struct ast *result = tree;
    for (size_t i = 0; i < tree->count; i++) {
        struct ast *kid = replace_node(anchor, tree->kids[i], old, replacement);
        if (kid != tree->kids[i] && result == tree)
            result = ast_copy(anchor->arena, tree);
        result->kids[i] = kid;
    }
    return result;
}

/* `c -> (A ; B)` as `c -> A ; B`, which needs no brackets. The scope of an input is the same. */
static struct ast *lift_sequence(struct ast *action)
{
    if (action->kind != AST_PREFIX)
        return action;
    struct ast *rest = action->kids[1] = lift_sequence(action->kids[1]);
    if (rest->kind != AST_SEQUENCE)
        return action;
    action->kids[1] = rest->kids[0];
    rest->kids[0] = lift_sequence(action);
    return rest;
}

struct ast *tidy(struct anchor *anchor, struct ast *tree)
{
    struct ast *copy = ast_copy(anchor->arena, tree);
    for (size_t i = 0; copy && i < copy->count; i++)
        copy->kids[i] = tidy(anchor, copy->kids[i]);
    if (!copy || copy->kind != AST_SEQUENCE)
        return copy ? lift_sequence(copy) : NULL;
    struct ast **last = &copy->kids[0];
    while ((*last)->kind == AST_PREFIX && !uses_variable_of(copy->kids[1], (*last)->kids[0]))
        last = &(*last)->kids[1];
    if ((*last)->kind == AST_SKIP)
        *last = copy->kids[1];
    else if (copy->kids[1]->kind != AST_SKIP)
        return copy;
    return lift_sequence(copy->kids[0]);
}
