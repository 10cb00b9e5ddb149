/*
 * Writes what is peculiar to SCJ in plain Circus: a paragraph's name becomes an identifier, its
 * type ID, and release(), register() and requestTermination() become the framework's events.
 */
#include "spec/instances.h"

#include <string.h>

static struct ast *resolve(const struct scope *scope, struct ast *node);

static const struct ast *owner_of(const struct scope *scope)
{
    return scope->paragraph->kind == AST_SCJ ? scope->paragraph : NULL;
}

static struct ast *resolve_type(const struct scope *scope, struct ast *type)
{
    if (!type || type->kind == AST_RANGE || type->kind == AST_ENUM_TYPE)
        return type;
    type = ast_copy(scope->translation->arena, type);
    if (type->kind != AST_NAME) {
        for (size_t i = 0; i < type->count; i++)
            type->kids[i] = resolve_type(scope, type->kids[i]);
        return type;
    }
    if (program_find(scope->translation->program, AST_SCJ, type->name))
        type->name = "ID";
    return type;
}

/* A constant where it can be: only then does an event concern just the one handler. */
static struct ast *resolve_subject(const struct scope *scope, struct ast *subject)
{
    struct ast *resolved = resolve(scope, subject), *fixed = fixed_value(scope, subject);
    return fixed && fixed->kind == AST_IDENTIFIER ? fixed : resolved;
}

/* The one aperiodic handler that the paragraph's state names, or else the only one there is. */
static struct ast *implied_handler(const struct scope *scope, struct place place)
{
    struct translation *translation = scope->translation;
    const struct ast *source = translation->spec->source, *owner = owner_of(scope), *found = NULL;
    size_t count = 0;
    for (size_t i = 0; owner && i < owner->kids[0]->count; i++) {
        const struct ast *variable = owner->kids[0]->kids[i];
        const struct ast *value =
            fixed_value(scope, ast_leaf(translation->arena, AST_NAME, place, variable->name));
        const struct ast *handler = named_paragraph(scope, value ? value : variable->kids[0]);
        if (handler && handler->op == ROLE_APERIODIC && handler != found) {
            found = handler;
            count++;
        }
    }
    bool named = count;
    for (size_t i = 0; !named && i < source->count; i++)
        if (is_handler(source->kids[i]) && source->kids[i]->op == ROLE_APERIODIC &&
            source->kids[i] != owner) {
            found = source->kids[i];
            count++;
        }
    return count == 1 ? ast_leaf(translation->arena, AST_IDENTIFIER, place, found->name) : NULL;
}

/* As the paper's `ah` is where no mission gives it: a parameter that nothing else assigns. */
static bool is_left_open(const struct scope *scope, const struct ast *target)
{
    const struct ast *initial = owner_of(scope) ? method_of(scope->paragraph, "initial") : NULL;
    if (!initial || !target->name || initial->kids[0]->count != 1 || initial_argument(scope, 0))
        return false;
    struct ast *assignments = make_list(scope->translation, target->place);
    collect_nodes(scope->translation->arena, assignments, scope->paragraph->kids[1], AST_ASSIGN);
    size_t from_parameter = 0, others = 0;
    for (size_t i = 0; i < assignments->count; i++)
        if (!strcmp(assignments->kids[i]->kids[0]->name, target->name))
            ++*(ast_is(assignments->kids[i]->kids[1], AST_NAME, initial->kids[0]->kids[0]->name)
                    ? &from_parameter
                    : &others);
    return from_parameter && !others;
}

/* `target` is NULL in a bare release(). */
static struct ast *make_release(const struct scope *scope, struct place place, struct ast *target)
{
    struct translation *translation = scope->translation;
    struct ast *subject =
        !target || is_left_open(scope, target) ? implied_handler(scope, place) : NULL;
    if (!subject && !target)
        diag_fail(translation->diag, place,
                  "it is not clear which aperiodic handler this releases: write Name.release()");
    else if (!subject)
        subject = resolve_subject(scope, target);
    const struct ast *handler = subject ? named_paragraph(scope, subject) : NULL;
    if (handler && handler->op != ROLE_APERIODIC)
        diag_fail(translation->diag, place,
                  "%s is not an aperiodic handler, so it cannot be released", handler->name);
    return EVENT(translation, place, "release", subject);
}

/*
 * `register!mission?h:{handler}`. With `!handler`, the application would take no part in the
 * registration of other handlers, and so could not refuse it.
 */
static struct ast *make_registration(const struct scope *scope, struct place place,
                                     struct ast *target)
{
    struct translation *translation = scope->translation;
    struct arena *arena = translation->arena;
    const struct ast *owner = owner_of(scope);
    struct ast *subject = resolve_subject(scope, target);
    const struct ast *handler = named_paragraph(scope, subject);
    if (owner && owner->op != ROLE_MISSION)
        diag_fail(translation->diag, place, "only a mission registers handlers");
    if (handler && !is_handler(handler))
        diag_fail(translation->diag, place, "%s is not a handler, so it cannot be registered",
                  handler->name);
    return EVENT(translation, place, "register",
                 owner ? ast_leaf(arena, AST_IDENTIFIER, place, owner->name)
                       : AST_NAMED(arena, AST_INPUT, place, numbered_name(translation, "m"), NULL),
                 AST_NAMED(arena, AST_INPUT, place, numbered_name(translation, "h"),
                           AST_NODE(arena, AST_SET_OF, place, subject)));
}

/* h.release(), release(h), and release(a, b), which leaves the order open; likewise register. */
static struct ast *resolve_targets(const struct scope *scope, const struct ast *call)
{
    struct translation *translation = scope->translation;
    bool release = !strcmp(call->name, "release");
    struct ast *events = make_list(translation, call->place);
    if (call->label && !call->count)
        ast_append(translation->arena, events,
                   ast_leaf(translation->arena, AST_NAME, call->place, call->label));
    for (size_t i = 0; i < call->count; i++)
        ast_append(translation->arena, events, call->kids[i]);
    if (!events->count && !release)
        diag_fail(translation->diag, call->place, "register needs a handler: write register(Name)");
    if (!events->count)
        return make_release(scope, call->place, NULL);
    for (size_t i = 0; i < events->count; i++)
        events->kids[i] =
            (release ? make_release : make_registration)(scope, call->place, events->kids[i]);
    return ast_join(translation->arena, AST_INTERLEAVE, events->kids, events->count);
}

/* NULL for an ordinary call. */
static struct ast *resolve_call(const struct scope *scope, const struct ast *call)
{
    struct translation *translation = scope->translation;
    const struct ast *owner = owner_of(scope);
    bool own = !call->label || !strcmp(call->label, "this") ||
               (owner && !strcmp(call->label, owner->name));
    if (own && program_callee(translation->program, owner, call))
        return NULL;
    if (!strcmp(call->name, "release") || !strcmp(call->name, "register"))
        return resolve_targets(scope, call);
    if (!strcmp(call->name, "requestTermination"))
        return make_event(translation, call->place, call->name, NULL, 0);
    if (!own)
        diag_fail(translation->diag, call->place,
                  "%s.%s() leaves no event to monitor: only release, register and "
                  "requestTermination are called on others; share data through a process",
                  call->label, call->name);
    if (!owner || !is_handler(program_find(translation->program, AST_SCJ, call->name)))
        return NULL;
    return make_registration(scope, call->place,
                             ast_create(translation->arena, AST_APPLY, call->place, call->name,
                                        call->kids, call->count));
}

/* NULL unless it is `release`, `release!h`, `register!h` or `register!m!h`. */
static struct ast *resolve_prefix(const struct scope *scope, const struct ast *prefix)
{
    const struct ast *fields = prefix->kids[0];
    bool outputs = true;
    for (size_t i = 0; i < fields->count; i++)
        outputs &= fields->kids[i]->kind == AST_OUTPUT;
    struct ast *last = outputs && fields->count ? fields->kids[fields->count - 1]->kids[0] : NULL;
    struct ast *event = NULL;
    if (!strcmp(prefix->name, "release") && outputs && fields->count <= 1 &&
        (last || owner_of(scope)))
        event = make_release(scope, prefix->place, last);
    else if (!strcmp(prefix->name, "register") && last && fields->count <= 2)
        event = make_registration(scope, prefix->place, last);
    if (event)
        event->kids[1] = resolve(scope, prefix->kids[1]);
    return event;
}

/* The paper tests `buffer in theSame`, where the set is given by a predicate. */
static struct ast *resolve_membership(const struct scope *scope, struct ast *test)
{
    struct arena *arena = scope->translation->arena;
    const struct ast *set =
        test->op == OPERATOR_IN || test->op == OPERATOR_NOT_IN ? test->kids[1] : NULL;
    if (!set || set->kind != AST_NAME ||
        !program_find(scope->translation->program, AST_FUNCTION, set->name) ||
        declares_variable(scope->paragraph, set->name))
        return test;
    struct ast *holds = AST_NAMED(arena, AST_APPLY, set->place, set->name, test->kids[0]);
    return test->op == OPERATOR_IN ? holds
                                   : ast_operation(arena, OPERATOR_NOT, test->place, holds, NULL);
}

/* NULL where `node` has no meaning of its own in SCJ. */
static struct ast *resolve_scj(const struct scope *scope, struct ast *node)
{
    if (node->kind == AST_CALL)
        return resolve_call(scope, node);
    if (node->kind == AST_PREFIX)
        return resolve_prefix(scope, node);
    const struct ast *paragraph = named_paragraph(scope, node);
    if (!paragraph)
        return NULL;
    if (node->count)
        note_creation(scope, node);
    return ast_leaf(scope->translation->arena, AST_IDENTIFIER, node->place, paragraph->name);
}

static struct ast *resolve(const struct scope *scope, struct ast *node)
{
    if (!node || node->kind == AST_ENUM_TYPE)
        return node;
    bool scj = scope->translation->spec->form != SPEC_PROCESS;
    struct ast *copy = scj ? resolve_scj(scope, node) : NULL;
    if (copy)
        return copy;
    copy = ast_copy(scope->translation->arena, node);
    if (scj && copy->kind == AST_CALL)
        copy->label = NULL;
    for (size_t i = 0; i < copy->count; i++) {
        bool is_type = node->kind == AST_DECL || node->kind == AST_CHANNEL ||
                       node->kind == AST_TYPE_DEF || (node->kind == AST_CONST && i == 0);
        bool is_this = node->kind == AST_MEMBER && ast_is(node->kids[0], AST_NAME, "this");
        if (is_type && scj)
            copy->kids[i] = resolve_type(scope, node->kids[i]);
        else if (!is_type && !is_this)
            copy->kids[i] = owner_of(scope) && ast_is(node->kids[i], AST_NAME, "this")
                                ? fixed_value(scope, node->kids[i])
                                : resolve(scope, node->kids[i]);
    }
    return copy->kind == AST_OPERATOR ? resolve_membership(scope, copy) : copy;
}

/* Gives `initial` its arguments, where one that nothing gives is unknown. */
static void bind_initial(const struct scope *scope, struct ast *paragraph)
{
    struct arena *arena = scope->translation->arena;
    struct ast *initial = method_of(paragraph, "initial");
    if (!initial || !initial->kids[0]->count)
        return;
    struct ast *parameters = initial->kids[0], *body = initial->kids[1];
    for (size_t i = parameters->count; i-- > 0;) {
        struct place place = parameters->kids[i]->place;
        struct ast *value = initial_argument(scope, i);
        struct ast *set = AST_NODE(arena, AST_ASSIGN, place,
                                   ast_leaf(arena, AST_NAME, place, parameters->kids[i]->name),
                                   value ? value : ast_leaf(arena, AST_NAME, place, "any"));
        body = make_sequence(scope->translation, set, body);
    }
    initial->kids[0] = make_list(scope->translation, initial->place);
    initial->kids[1] = AST_NODE(arena, AST_VAR, initial->place, parameters, body);
}

static struct ast *resolve_paragraph(const struct scope *scope, struct ast *written)
{
    struct ast *paragraph = resolve(scope, written);
    bind_initial(scope, paragraph);
    for (size_t i = 2; i < written->count; i++) {
        if (!written->kids[i])
            continue;
        paragraph->kids[i] = fixed_value(scope, written->kids[i]);
        if (!paragraph->kids[i])
            diag_fail(scope->translation->diag, written->kids[i]->place,
                      "the %s of %s must be a constant, or an argument that its mission gives",
                      i == 2 ? "start" : "period", written->name);
    }
    return paragraph;
}

/* The JSR's names for methods, and `handlers`, which goes on where `initialize` ends. */
static struct ast *with_standard_names(struct translation *translation, struct ast *written)
{
    struct ast *paragraph = ast_copy(translation->arena, written), *handlers = NULL;
    struct ast *methods = paragraph->kids[1] = make_list(translation, written->place);
    for (size_t i = 0; i < written->kids[1]->count; i++) {
        struct ast *method = ast_copy(translation->arena, written->kids[1]->kids[i]);
        if (!strcmp(method->name, "initializeApplication") && paragraph->op == ROLE_SAFELET)
            method->name = "initialize";
        if (!strcmp(method->name, "cleanUp"))
            method->name = "cleanup";
        if (!strcmp(method->name, "handlers") && paragraph->op == ROLE_MISSION && !handlers)
            handlers = method;
        else
            ast_append(translation->arena, methods, method);
    }
    struct ast *initialize = method_of(paragraph, "initialize");
    if (handlers && initialize) {
        initialize->kids[1] = make_sequence(translation, initialize->kids[1], handlers->kids[1]);
    } else if (handlers) {
        handlers->name = "initialize";
        ast_append(translation->arena, methods, handlers);
    }
    return paragraph;
}

/* The model may declare what the translation supplies: an identifier, or a framework channel. */
static bool is_supplied(const struct scope *scope, const struct ast *paragraph)
{
    struct translation *translation = scope->translation;
    if (paragraph->kind == AST_CONST && !paragraph->kids[1])
        return named_paragraph(
            scope, ast_leaf(translation->arena, AST_NAME, paragraph->place, paragraph->name));
    const struct ast *own = ast_find(translation->framework, AST_CHANNEL, paragraph->name);
    if (paragraph->kind != AST_CHANNEL || !own)
        return false;
    bool fits = paragraph->count <= own->count;
    for (size_t i = 0; fits && i < paragraph->count; i++)
        fits =
            ast_equal(paragraph->kids[i], own->kids[i]) || ast_is(own->kids[i], AST_NAME, "time");
    if (!fits)
        diag_fail(translation->diag, paragraph->place,
                  "'%s' is a channel of the framework, with other fields: choose another name",
                  paragraph->name);
    return true;
}

struct ast *resolve_program(struct translation *translation, const struct ast *source)
{
    struct arena *arena = translation->arena;
    struct scope scope = {translation, NULL, make_list(translation, source->place)};
    struct ast **done = ARENA_NEW(arena, struct ast *, source->count);
    /* Plain paragraphs first; then each role after those that can create it. */
    for (int role = -1; role <= ROLE_APERIODIC; role++)
        for (size_t i = 0; i < source->count && !translation->diag->failed; i++) {
            struct ast *paragraph = source->kids[i];
            if ((paragraph->kind == AST_SCJ ? paragraph->op : -1) != role)
                continue;
            if (role >= 0)
                paragraph = with_standard_names(translation, paragraph);
            scope.paragraph = paragraph;
            if (role < 0)
                done[i] = resolve(&scope, paragraph);
            else if (check_paragraph(translation, paragraph))
                done[i] = resolve_paragraph(&scope, paragraph);
        }
    struct ast *resolved = make_list(translation, source->place);
    for (size_t i = 0; i < source->count && !translation->diag->failed; i++) {
        scope.paragraph = done[i];
        if (translation->spec->form == SPEC_PROCESS || !is_supplied(&scope, done[i]))
            ast_append(arena, resolved, done[i]);
    }
    return translation->diag->failed ? NULL : resolved;
}
