#include "spec/endings.h"

#include "syntax/tree.h"

#include <string.h>

enum {
    MOST_CALLS = 32 /* that one question follows */
};

struct walk {
    struct action_context context;
    int calls;
};

/* The loops around a point. */
struct loop {
    const char *name;
    const struct loop *outer;
};

bool is_bound_by_mu(const struct ast *node, const char *name)
{
    bool found = ast_is(node, AST_MU, name);
    for (size_t i = 0; node && !found && i < node->count; i++)
        found = is_bound_by_mu(node->kids[i], name);
    return found;
}

/* NULL if it is not known. */
static const struct ast *body_called(struct walk *walk, const struct ast *call)
{
    if (walk->calls == MOST_CALLS)
        return NULL;
    walk->calls++;
    const struct ast *callee = program_callee(walk->context.program, walk->context.paragraph, call);
    return callee && !is_bound_by_mu(walk->context.paragraph, call->name) ? callee->kids[1] : NULL;
}

static bool is_instant(struct walk *walk, const struct ast *action)
{
    switch (action ? action->kind : AST_SKIP) {
    case AST_SKIP:
    case AST_ASSIGN:
        return true;
    case AST_SEQUENCE:
    case AST_INTERNAL:
        return is_instant(walk, action->kids[0]) && is_instant(walk, action->kids[1]);
    case AST_GUARDED:
        for (size_t i = 0; i < action->count; i++)
            if (!is_instant(walk, action->kids[i]->kids[1]))
                return false;
        return true;
    case AST_VAR:
        return is_instant(walk, action->kids[1]);
    case AST_IF:
        return is_instant(walk, action->kids[1]) && is_instant(walk, action->kids[2]);
    case AST_CALL:
        action = body_called(walk, action);
        return action && is_instant(walk, action);
    default:
        return false;
    }
}

bool action_takes_no_time(struct action_context context, const struct ast *action)
{
    return is_instant(&(struct walk){context, 0}, action);
}

/* The children in one of which an action ends: from `first` up to, not including, the result. */
static size_t alternatives(const struct ast *action, size_t *first)
{
    *first = 0;
    switch (action->kind) {
    case AST_PREFIX:
    case AST_GUARD:
    case AST_VAR:
    case AST_IF:
    case AST_REPLICATED:
        *first = 1;
        return action->count;
    case AST_GUARDED:
    case AST_EXTERNAL:
    case AST_INTERNAL:
    case AST_INTERRUPT:
        return action->count;
    case AST_MU:
    case AST_HIDE:
    case AST_STARTBY:
    case AST_ENDBY:
    case AST_LATENCY:
    case AST_DRIFT:
    case AST_OVERRUN:
        return 1;
    default:
        return 0;
    }
}

static bool is_parallel(enum ast_kind kind)
{
    return kind == AST_PARALLEL || kind == AST_INTERLEAVE || kind == AST_SHARING;
}

static bool communicates(struct walk *walk, const struct ast *action)
{
    if (!action || action->kind == AST_REPLICATED)
        return false;
    if (action->kind == AST_PREFIX || action->kind == AST_STOP)
        return true;
    if (action->kind == AST_CALL)
        return communicates(walk, body_called(walk, action));
    if (action->kind == AST_SEQUENCE || is_parallel(action->kind))
        return communicates(walk, action->kids[0]) || communicates(walk, action->kids[1]);
    size_t first, end = alternatives(action, &first);
    for (size_t i = first; i < end; i++)
        if (!communicates(walk, action->kids[i]))
            return false;
    return end > 0;
}

bool action_must_communicate(struct action_context context, const struct ast *action)
{
    return communicates(&(struct walk){context, 0}, action);
}

static struct last_waits either(struct last_waits a, struct last_waits b)
{
    return (struct last_waits){a.range ? a.range : b.range, a.exact ? a.exact : b.exact,
                               a.is_avoidable || b.is_avoidable};
}

static struct last_waits find_last(struct walk *walk, const struct ast *action,
                                   const struct loop *loops)
{
    const struct last_waits other = {.is_avoidable = true}, never = {0};
    if (!action || action->kind == AST_STOP)
        return action ? never : other;
    if (action->kind == AST_WAIT)
        return action->kids[1] ? (struct last_waits){.range = action}
                               : (struct last_waits){.exact = action};
    if (action->kind == AST_CALL) {
        for (; loops; loops = loops->outer)
            if (!strcmp(loops->name, action->name))
                return never;
        return find_last(walk, body_called(walk, action), NULL);
    }
    if (action->kind == AST_SEQUENCE)
        return find_last(walk, action->kids[!action_takes_no_time(walk->context, action->kids[1])],
                         loops);
    if (is_parallel(action->kind)) {
        /* A side that ends in no wait may take any time, which leaves the other's no say. */
        struct last_waits sides[2];
        for (int i = 0; i < 2; i++)
            sides[i] = find_last(walk, action->kids[i], loops);
        for (int i = 0; i < 2; i++)
            if (sides[i].is_avoidable && !sides[i].range)
                return action_takes_no_time(walk->context, action->kids[i]) ? sides[!i] : other;
        return either(sides[0], sides[1]);
    }
    struct loop inner = {action->name, loops};
    size_t first, end = alternatives(action, &first);
    struct last_waits last = end ? never : other;
    for (size_t i = first; i < end; i++)
        last =
            either(last, find_last(walk, action->kids[i], action->kind == AST_MU ? &inner : loops));
    return last;
}

struct last_waits action_last_waits(struct action_context context, const struct ast *action)
{
    return find_last(&(struct walk){context, 0}, action, NULL);
}

struct limit_search {
    struct walk walk;
    struct arena *arena;
    struct ast *found;
};

static void find_limits(struct limit_search *search, const struct ast *action, bool in_parallel)
{
    if (!action || (action->kind == AST_ENDBY && !in_parallel))
        return;
    size_t first, end = alternatives(action, &first);
    if (action->kind == AST_ENDBY) {
        ast_append(search->arena, search->found, ast_copy(search->arena, action));
        return;
    }
    if (action->kind == AST_CALL) {
        find_limits(search, body_called(&search->walk, action), in_parallel);
    } else if (action->kind == AST_SEQUENCE) {
        first = !action_takes_no_time(search->walk.context, action->kids[1]);
        end = first + 1;
    } else if (is_parallel(action->kind)) {
        end = 2;
    }
    in_parallel |=
        is_parallel(action->kind == AST_REPLICATED ? (enum ast_kind)action->op : action->kind);
    for (size_t i = first; i < end; i++)
        find_limits(search, action->kids[i], in_parallel);
}

void action_last_parallel_limits(struct action_context context, struct arena *arena,
                                 struct ast *list, const struct ast *action)
{
    find_limits(&(struct limit_search){{context, 0}, arena, list}, action, false);
}
