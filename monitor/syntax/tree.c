#include "syntax/tree.h"

#include <string.h>

/* Arrays of children have room up to the next power of two, so a count tells when one is full. */
static size_t room_for(size_t count)
{
    size_t room = count ? 1 : 0;
    while (room < count)
        room *= 2;
    return room;
}

struct ast *ast_create(struct arena *arena, enum ast_kind kind, struct place place,
                       const char *name, struct ast *const *kids, size_t count)
{
    struct ast *node = ARENA_NEW(arena, struct ast, 1);
    *node = (struct ast){.kind = kind, .place = place, .name = name, .count = count};
    node->kids = ARENA_NEW(arena, struct ast *, room_for(count));
    for (size_t i = 0; kids && i < count; i++)
        node->kids[i] = kids[i];
    return node;
}

struct ast *ast_leaf(struct arena *arena, enum ast_kind kind, struct place place, const char *name)
{
    return ast_create(arena, kind, place, name, NULL, 0);
}

struct ast *ast_number(struct arena *arena, enum ast_kind kind, struct place place, int64_t number)
{
    struct ast *node = ast_leaf(arena, kind, place, NULL);
    node->number = number;
    return node;
}

struct ast *ast_duration(struct arena *arena, struct place place, struct fine_time time,
                         const char *written)
{
    struct ast *node = ast_number(arena, AST_DURATION, place, time.whole);
    node->fraction = time.fraction;
    if (time.fraction)
        node->label = written ? written : arena_strdup(arena, fine_time_format(time).text);
    return node;
}

struct ast *ast_operation(struct arena *arena, enum ast_operator op, struct place place,
                          struct ast *left, struct ast *right)
{
    struct ast *node =
        ast_create(arena, AST_OPERATOR, place, NULL, (struct ast *[]){left, right}, right ? 2 : 1);
    node->op = (int)op;
    return node;
}

void ast_append(struct arena *arena, struct ast *node, struct ast *kid)
{
    if (node->count == room_for(node->count)) {
        struct ast **kids = ARENA_NEW(arena, struct ast *, room_for(node->count + 1));
        for (size_t i = 0; i < node->count; i++)
            kids[i] = node->kids[i];
        node->kids = kids;
    }
    node->kids[node->count++] = kid;
}

struct ast *ast_join(struct arena *arena, enum ast_kind kind, struct ast *const *items,
                     size_t count)
{
    if (count == 1)
        return items[0];
    size_t half = (count + 1) / 2;
    return AST_NODE(arena, kind, items[half]->place, ast_join(arena, kind, items, half),
                    ast_join(arena, kind, items + half, count - half));
}

struct ast *ast_copy(struct arena *arena, const struct ast *node)
{
    if (!node)
        return NULL;
    struct ast *copy =
        ast_create(arena, node->kind, node->place, node->name, node->kids, node->count);
    copy->op = node->op;
    copy->label = node->label;
    copy->number = node->number;
    copy->fraction = node->fraction;
    return copy;
}

struct ast *ast_clone(struct arena *arena, const struct ast *node)
{
    struct ast *copy = ast_copy(arena, node);
    for (size_t i = 0; copy && i < copy->count; i++)
        copy->kids[i] = ast_clone(arena, copy->kids[i]);
    return copy;
}

bool ast_is_associative(enum ast_kind kind)
{
    return kind == AST_SEQUENCE || kind == AST_EXTERNAL || kind == AST_INTERNAL ||
           kind == AST_INTERLEAVE || kind == AST_SHARING;
}

void ast_flatten(struct arena *arena, struct ast *list, enum ast_kind kind, struct ast *node)
{
    for (; node->kind == kind; node = node->kids[1])
        ast_flatten(arena, list, kind, node->kids[0]);
    ast_append(arena, list, node);
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_kids(const struct ast *a, const struct ast *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = ast_equal(a->kids[i], b->kids[i]);
    return same;
}

static const struct ast *operands(struct arena *arena, const struct ast *chain)
{
    struct ast *list = ast_leaf(arena, AST_LIST, chain->place, NULL);
    ast_flatten(arena, list, chain->kind, chain->kids[0]);
    ast_flatten(arena, list, chain->kind, chain->kids[1]);
    return list;
}

bool ast_equal(const struct ast *a, const struct ast *b)
{
    if (a == b)
        return true;
    if (!a || !b || a->kind != b->kind || a->op != b->op || !same_text(a->name, b->name) ||
        !same_text(a->label, b->label) || (a->number != b->number && a->kind != AST_MEMBER))
        return false;
    if (!ast_is_associative(a->kind))
        return same_kids(a, b);
    struct arena scratch = {0};
    bool same = same_kids(operands(&scratch, a), operands(&scratch, b));
    arena_release(&scratch);
    return same;
}

bool ast_is(const struct ast *node, enum ast_kind kind, const char *name)
{
    return node && node->kind == kind && same_text(node->name, name);
}

struct ast *ast_find(const struct ast *list, enum ast_kind kind, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (ast_is(list->kids[i], kind, name))
            return list->kids[i];
    return NULL;
}

bool ast_binds(const struct ast *action, const char *name)
{
    if (!action)
        return false;
    struct ast *const *kids = action->kids;
    switch (action->kind) {
    case AST_PREFIX:
        return ast_find(kids[0], AST_INPUT, name) || ast_binds(kids[1], name);
    case AST_GUARD:
        return ast_binds(kids[1], name);
    case AST_SEQUENCE:
    case AST_PARALLEL:
    case AST_INTERLEAVE:
    case AST_SHARING:
        return ast_binds(kids[0], name) || ast_binds(kids[1], name);
    case AST_IF:
    case AST_GUARDED:
    case AST_EXTERNAL:
    case AST_INTERNAL:
        for (size_t i = action->kind == AST_IF; i < action->count; i++)
            if (!ast_binds(kids[i], name))
                return false;
        return true;
    case AST_HIDE:
    case AST_STARTBY:
    case AST_ENDBY:
    case AST_LATENCY:
    case AST_DRIFT:
    case AST_OVERRUN:
    case AST_COMPONENT:
    case AST_PERFORMS:
        return ast_binds(kids[0], name);
    default:
        return false;
    }
}

/* The first child of `node` that stands under a new binding of `name`, or the number of them. */
static size_t first_shadowed(const struct ast *node, const char *name)
{
    switch (node->kind) {
    case AST_FUNCTION:
    case AST_CLASS:
    case AST_DEFINE:
    case AST_SCJ:
    case AST_BEGIN:
    case AST_VAR:
        return ast_find(node->kids[0], AST_DECL, name) ? 1 : node->count;
    case AST_PREFIX:
        return ast_find(node->kids[0], AST_INPUT, name) ? 1 : node->count;
    case AST_SEQUENCE:
        return ast_binds(node->kids[0], name) ? 1 : node->count;
    case AST_REPLICATED:
        return same_text(node->name, name) ? 1 : node->count;
    case AST_ENUM_TYPE:
        return 0;
    case AST_LIST:
        for (size_t i = 0; i < node->count; i++)
            if (ast_is(node->kids[i], AST_INPUT, name))
                return i;
        return node->count;
    default:
        return node->count;
    }
}

bool ast_uses(const struct ast *node, const char *name)
{
    if (!node)
        return false;
    if (ast_is(node, AST_NAME, name) || ast_is(node, AST_APPLY, name))
        return true;
    for (size_t i = 0, end = first_shadowed(node, name); i < end; i++)
        if (ast_uses(node->kids[i], name))
            return true;
    return false;
}

struct ast *ast_substitute(struct arena *arena, struct ast *node, const char *name,
                           struct ast *value)
{
    if (!node)
        return NULL;
    if (ast_is(node, AST_NAME, name))
        return value;
    struct ast *result = node;
    if (ast_is(node, AST_APPLY, name) && value->kind == AST_NAME) {
        result = ast_copy(arena, node);
        result->name = value->name;
    }
    for (size_t i = 0, end = first_shadowed(node, name); i < end; i++) {
        struct ast *kid = ast_substitute(arena, node->kids[i], name, value);
        if (kid != node->kids[i] && result == node)
            result = ast_copy(arena, node);
        result->kids[i] = kid;
    }
    return result;
}
