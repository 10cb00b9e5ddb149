/*
 * The end of a method. The paper writes `body ; Ret`, which leaves the return outside every bound.
 * A deadline or a budget at the end of a body is meant for the return, so that moves inside.
 */
#include "spec/endings.h"
#include "spec/translation.h"

#include "syntax/parser.h"

#include <string.h>

enum {
    MAX_COPIES = 1000,
    MAX_INLINED_CALLS = 16
};

/* What is left to do after an action: steps that take no time, or Skip; then the return. */
struct ending {
    struct ast *steps;
    const struct ast *loop; /* the innermost `mu` whose every call is its last step, or NULL */
};

struct copy {
    const struct ast *original, *steps;
    const char *name;
    struct ast *short_limits; /* those in it */
};

struct method {
    struct translation *translation;
    const struct ast *paragraph;
    struct ast *actions, *ret;
    struct ast *short_limits; /* as append_return gives them, of the action in hand */
    ARRAY(struct copy) copies;
    bool has_result;
    int depth;
};

/* The children in which an action of this kind can end: from `first` up to, not including, `end`.
 */
static void last_steps(struct action_context context, const struct ast *action, size_t *first,
                       size_t *end)
{
    *first = *end = 0;
    switch (action->kind) {
    case AST_PREFIX:
    case AST_GUARD:
    case AST_VAR:
    case AST_IF:
    case AST_SEQUENCE:
        *first = 1;
        *end = action->count;
        break;
    case AST_GUARDED:
    case AST_EXTERNAL:
    case AST_INTERNAL:
        *end = action->count;
        break;
    case AST_ENDBY:
    case AST_LATENCY:
    case AST_DRIFT:
    case AST_OVERRUN:
    case AST_HIDE:
        *end = 1;
        break;
    case AST_STARTBY:
        /* Otherwise the return itself might become the first event. */
        *end = action_must_communicate(context, action->kids[0]);
        break;
    case AST_INTERRUPT: {
        /* Unless the return is due at once, it could be interrupted too. */
        struct last_waits left = action_last_waits(context, action->kids[0]);
        if (!left.is_avoidable && !left.exact && action_must_communicate(context, action->kids[1]))
            *end = 2;
        break;
    }
    default:
        break;
    }
}

/* Whether `name` is called only as a last step, where `last` says that `action` is one. */
static bool calls_only_last(struct action_context context, const struct ast *action,
                            const char *name, bool last)
{
    if (!action || ast_is(action, AST_CALL, name))
        return !action || last;
    size_t first, end;
    last_steps(context, action, &first, &end);
    for (size_t i = 0; i < action->count; i++)
        if (!calls_only_last(context, action->kids[i], name, last && i >= first && i < end))
            return false;
    return true;
}

static struct ast *finish(struct method *method, struct ast *action, struct ending ending);

static struct ast *then_return(struct method *method, struct ast *action, struct ending ending,
                               struct ast *ret)
{
    return make_sequence(method->translation, action,
                         make_sequence(method->translation, ending.steps, ret));
}

/*
 * For an action that the return cannot move into: that is due at once if a wait comes last. No
 * latency widens a budget; but after an exact wait, no machine could do without.
 */
static struct ast *finish_waits(struct method *method, struct ast *action, struct ending ending)
{
    struct translation *translation = method->translation;
    struct arena *arena = translation->arena;
    struct action_context context = {translation->program, method->paragraph};
    struct last_waits last = action_last_waits(context, action);
    if (last.range && last.is_avoidable)
        diag_fail(
            translation->diag, last.range->place,
            "this budget cannot be monitored, as the method may also end without a wait here: "
            "end every alternative in a wait, or move this one to the method's end");
    if (last.is_avoidable || !(last.range || last.exact)) {
        action_last_parallel_limits(context, arena, method->short_limits, action);
        return then_return(method, action, ending, method->ret);
    }
    struct place place = (last.range ? last.range : last.exact)->place;
    struct ast *zero = ast_number(arena, AST_NUMBER, place, 0);
    struct ast *pinned = AST_NODE(arena, AST_STARTBY, place, method->ret, zero, NULL);
    pinned->label = "budget";
    if (!last.exact)
        pinned = AST_NODE(arena, AST_LATENCY, place, pinned, zero);
    return then_return(method, action, ending, pinned);
}

/* Whether a copy of `callee` with the ending in it would see the same variables as both do now. */
static bool can_copy(const struct method *method, const struct ast *callee, struct ending ending)
{
    const struct ast *paragraph = method->paragraph, *methods = paragraph->kids[1];
    if (is_bound_by_mu(paragraph, callee->name) || uses_variable_of(ending.steps, callee))
        return false;
    /* A result is written back when the callee ends, which would be too late for the ending. */
    for (size_t i = 0; i < callee->kids[0]->count; i++)
        if (callee->kids[0]->kids[i]->op != MODE_VAL &&
            (method->has_result || ending.steps->kind != AST_SKIP))
            return false;
    for (size_t i = 0; i < methods->count; i++)
        if (strcmp(methods->kids[i]->name, "initial") != 0 &&
            uses_variable_of(ending.steps, methods->kids[i]))
            return false;
    return method_of(paragraph, callee->name) ||
           (callee->kids[1]->kind != AST_BEGIN && !uses_variable_of(callee, paragraph->kids[0]));
}

/* As `finish`, but the short limits that it meets go into `list`. */
static struct ast *finish_apart(struct method *method, struct ast *action, struct ending ending,
                                struct ast *list)
{
    struct ast *outer = method->short_limits;
    method->short_limits = list;
    action = finish(method, action, ending);
    method->short_limits = outer;
    return action;
}

/* A copy that calls itself meets its own list. */
static struct ast *call_copy(struct method *method, struct ast *call, struct copy copy)
{
    struct ast *list = method->short_limits;
    for (size_t i = 0;
         list != copy.short_limits && i < copy.short_limits->count && list->count < MAX_COPIES; i++)
        ast_append(method->translation->arena, list, copy.short_limits->kids[i]);
    call->name = copy.name;
    return call;
}

static struct ast *finish_call(struct method *method, struct ast *call, struct ending ending)
{
    struct translation *translation = method->translation;
    struct arena *arena = translation->arena;
    if (ending.loop && !strcmp(call->name, ending.loop->name))
        return call;
    const struct ast *callee = program_callee(translation->program, method->paragraph, call);
    if (!callee || !can_copy(method, callee, ending))
        return finish_waits(method, call, ending);

    call = ast_copy(arena, call);
    for (size_t i = 0; i < method->copies.count; i++) {
        struct copy copy = method->copies.items[i];
        if (copy.original == callee && ast_equal(copy.steps, ending.steps))
            return call_copy(method, call, copy);
    }
    if (method->copies.count == MAX_COPIES) {
        diag_fail(translation->diag, call->place,
                  "a method ends in too many different calls: the limit is %d", MAX_COPIES);
        return call;
    }
    struct ast *copy = ast_copy(arena, callee);
    copy->name = fresh_name(translation,
                            arena_printf(arena, "%s_Ret%zu", callee->name, method->actions->count));
    struct copy made = {callee, ending.steps, copy->name, make_list(translation, call->place)};
    ARENA_PUSH(arena, method->copies, made);
    ast_append(arena, method->actions, copy);
    copy->kids[1] = finish_apart(method, callee->kids[1], (struct ending){ending.steps, NULL},
                                 made.short_limits);
    return call_copy(method, call, made);
}

/* Whether `node`, within `action`, binds a name in `steps` that the end of `action` would unbind.
 */
static bool would_capture(const struct ast *node, const struct ast *action, const struct ast *steps)
{
    if (!node)
        return false;
    bool found = (node->kind == AST_DECL || node->kind == AST_INPUT) &&
                 ast_uses(steps, node->name) &&
                 (node->kind == AST_DECL || !ast_binds(action, node->name));
    for (size_t i = 0; !found && i < node->count; i++)
        found = would_capture(node->kids[i], action, steps);
    return found;
}

static struct ast *finish_steps(struct method *method, struct ast *action, struct ending ending)
{
    struct translation *translation = method->translation;
    struct action_context context = {translation->program, method->paragraph};
    if (action->kind == AST_WAIT)
        return finish_waits(method, action, ending);
    if (action->kind == AST_CALL)
        return finish_call(method, action, ending);
    if (action->kind == AST_SEQUENCE && action_takes_no_time(context, action->kids[1]) &&
        !would_capture(action->kids[0], action->kids[0], action->kids[1])) {
        ending.steps = make_sequence(translation, action->kids[1], ending.steps);
        return finish(method, action->kids[0], ending);
    }
    size_t first, end;
    last_steps(context, action, &first, &end);
    if (action->kind == AST_MU && calls_only_last(context, action->kids[0], action->name, true)) {
        ending.loop = action;
        end = 1;
    }
    if (!end || action_takes_no_time(context, action))
        return finish_waits(method, action, ending);
    struct ast *copy = ast_copy(translation->arena, action);
    /* Within an `endby` the return has a bound, so no limit there falls short. */
    struct ast *short_limits =
        action->kind == AST_ENDBY ? make_list(translation, action->place) : method->short_limits;
    for (size_t i = first; i < end; i++) {
        struct ast *skip = ast_leaf(translation->arena, AST_SKIP, action->place, NULL);
        copy->kids[i] =
            finish_apart(method, action->kids[i] ? action->kids[i] : skip, ending, short_limits);
    }
    return copy;
}

static struct ast *finish(struct method *method, struct ast *action, struct ending ending)
{
    if (method->depth == MAX_NESTING)
        diag_fail(method->translation->diag, action->place,
                  "a method is nested too deeply, with its calls: the limit is %d", MAX_NESTING);
    if (method->translation->diag->failed)
        return action;
    method->depth++;
    action = finish_steps(method, action, ending);
    method->depth--;
    return action;
}

struct ast *append_return(struct translation *translation, const struct ast *paragraph,
                          struct ast *actions, struct ast *body, struct ast *ret,
                          struct ast *short_limits)
{
    struct method method = {.translation = translation,
                            .paragraph = paragraph,
                            .actions = actions,
                            .ret = ret,
                            .short_limits = short_limits};
    const struct ast *fields = ret->kids[0];
    method.has_result = fields->count && fields->kids[fields->count - 1]->kids[0]->kind == AST_NAME;
    struct ast *skip = ast_leaf(translation->arena, AST_SKIP, body->place, NULL);
    body = finish(&method, body, (struct ending){skip, NULL});
    return translation->diag->failed ? NULL : body;
}

static struct ast *take_within(struct translation *translation, const struct ast *paragraph,
                               struct ast **body, int calls)
{
    struct ast *action = *body;
    struct action_context context = {translation->program, paragraph};
    if (action->kind == AST_ENDBY) {
        if (action->label || action->kids[2] || uses_variable_of(action->kids[1], paragraph))
            return NULL;
        *body = action->kids[0];
        struct ast *length = ast_copy(translation->arena, action->kids[1]);
        length->place = action->place;
        return length;
    }
    struct ast *inner = NULL, *copy = ast_copy(translation->arena, action), **slot = &inner;
    if (action->kind == AST_VAR ||
        (action->kind == AST_SEQUENCE && action_takes_no_time(context, action->kids[0]))) {
        slot = &copy->kids[1];
    } else if (action->kind == AST_SEQUENCE && action_takes_no_time(context, action->kids[1])) {
        slot = &copy->kids[0];
    } else if (action->kind == AST_CALL && !action->count && calls < MAX_INLINED_CALLS) {
        const struct ast *callee = method_of(paragraph, action->name);
        inner = callee && !callee->kids[0]->count ? callee->kids[1] : NULL;
    }
    /* Below a `var`, a callee's text would come into the scope of other variables. */
    calls = action->kind == AST_VAR ? MAX_INLINED_CALLS : calls + (action->kind == AST_CALL);
    struct ast *length = *slot ? take_within(translation, paragraph, slot, calls) : NULL;
    if (length)
        *body = inner ? inner : copy;
    return length;
}

struct ast *take_deadline(struct translation *translation, const struct ast *paragraph,
                          struct ast **body)
{
    return take_within(translation, paragraph, body, 0);
}
