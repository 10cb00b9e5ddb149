/*
 * Registrations in any order. As an interleaving, n of them make 2^n locations; as a loop over the
 * set of those that are left, they make one.
 */
#include "spec/translation.h"

static bool is_registration(const struct ast *action)
{
    const struct ast *fields = ast_is(action, AST_PREFIX, "register") ? action->kids[0] : NULL;
    const struct ast *set = fields && fields->count == 2 ? fields->kids[1]->kids[0] : NULL;
    return set && fields->kids[1]->kind == AST_INPUT && set->kind == AST_SET_OF &&
           set->count == 1 && set->kids[0]->kind == AST_IDENTIFIER &&
           action->kids[1]->kind == AST_SKIP;
}

/* var left @ left := handlers ; mu Y @ if left != {} then register!m?h:left -> remove h ; Y fi */
static struct ast *make_loop(struct translation *translation, const struct ast *first,
                             struct ast *handlers)
{
    struct arena *arena = translation->arena;
    struct place place = first->place;
    struct ast *left = ast_leaf(arena, AST_NAME, place, numbered_name(translation, "left"));
    struct ast *handler = ast_leaf(arena, AST_NAME, place, first->kids[0]->kids[1]->name);
    struct ast *again = ast_leaf(arena, AST_CALL, place, fresh_name(translation, "Y"));

    struct ast *event = ast_copy(arena, first);
    event->kids[0] = AST_NODE(arena, AST_LIST, place, first->kids[0]->kids[0],
                              AST_NAMED(arena, AST_INPUT, place, handler->name, left));
    event->kids[1] = AST_NODE(arena, AST_ASSIGN, place, left,
                              AST_NAMED(arena, AST_APPLY, place, "diff", left,
                                        AST_NODE(arena, AST_SET_OF, place, handler)));
    struct ast *more = ast_operation(arena, OPERATOR_UNEQUAL, place, left,
                                     ast_leaf(arena, AST_SET_OF, place, NULL));
    struct ast *loop = AST_NAMED(
        arena, AST_MU, place, again->name,
        AST_NODE(arena, AST_IF, place, more, make_sequence(translation, event, again), NULL));
    struct ast *type = AST_NODE(arena, AST_SET_TYPE, place, ast_leaf(arena, AST_NAME, place, "ID"));
    return AST_NODE(
        arena, AST_VAR, place,
        AST_NODE(arena, AST_LIST, place, AST_NAMED(arena, AST_DECL, place, left->name, type)),
        make_sequence(translation, AST_NODE(arena, AST_ASSIGN, place, left, handlers), loop));
}

static struct ast *fold_parallel(struct translation *translation, struct ast *parallel)
{
    struct arena *arena = translation->arena;
    struct ast *sides = make_list(translation, parallel->place);
    struct ast *others = make_list(translation, parallel->place);
    struct ast *handlers = ast_leaf(arena, AST_SET_OF, parallel->place, NULL);
    const struct ast *first = NULL;
    ast_flatten(arena, sides, AST_INTERLEAVE, parallel);
    for (size_t i = 0; i < sides->count; i++) {
        struct ast *side = sides->kids[i];
        if (is_registration(side)) {
            first = first ? first : side;
            ast_append(arena, handlers, side->kids[0]->kids[1]->kids[0]->kids[0]);
        } else {
            ast_append(arena, others, fold_registrations(translation, side));
        }
    }
    if (first)
        ast_append(arena, others, make_loop(translation, first, handlers));
    return ast_join(arena, AST_INTERLEAVE, others->kids, others->count);
}

struct ast *fold_registrations(struct translation *translation, struct ast *node)
{
    if (node && node->kind == AST_INTERLEAVE)
        return fold_parallel(translation, node);
    struct ast *copy = node;
    for (size_t i = 0; node && i < node->count; i++) {
        struct ast *kid = fold_registrations(translation, node->kids[i]);
        if (kid != node->kids[i] && copy == node)
            copy = ast_copy(translation->arena, node);
        copy->kids[i] = kid;
    }
    return copy;
}
