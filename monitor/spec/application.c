/* The application process of a paragraph, after the paper's safelet_app. */
#include "spec/translation.h"

#include <string.h>

struct builder {
    struct translation *translation;
    struct arena *arena;
    const struct ast *paragraph;
    struct place place;
    struct ast *self, *state, *actions;
};

static struct ast *make_call(struct builder *builder, const char *name)
{
    return ast_leaf(builder->arena, AST_CALL, builder->place, name);
}

/* Returns a call of the new action. */
static struct ast *add_action(struct builder *builder, const char *name, struct ast *action)
{
    name = fresh_name(builder->translation, name);
    ast_append(builder->arena, builder->actions,
               AST_NAMED(builder->arena, AST_DEFINE, builder->place, name,
                         make_list(builder->translation, builder->place), action));
    return make_call(builder, name);
}

/* A state variable stands for the result, so that the return sees it wherever it is moved to. */
static struct ast *add_result(struct builder *builder, const struct framework_method *signature,
                              const struct ast *method, struct ast **body)
{
    struct arena *arena = builder->arena;
    const char *written = method->kids[0]->count ? method->kids[0]->kids[0]->name : "return";
    if (!signature->result || !ast_uses(*body, written))
        return NULL;
    struct ast *result =
        ast_leaf(arena, AST_NAME, method->place, fresh_name(builder->translation, "result"));
    ast_append(arena, builder->state,
               AST_NAMED(arena, AST_DECL, method->place, result->name,
                         ast_leaf(arena, AST_NAME, method->place, signature->result)));
    struct ast *forget = AST_NODE(arena, AST_ASSIGN, method->place, result,
                                  ast_leaf(arena, AST_NAME, method->place, "any"));
    *body =
        make_sequence(builder->translation, forget, ast_substitute(arena, *body, written, result));
    return result;
}

/*
 * `Call -> body ; Ret -> Skip`. A method that is left out does nothing and may return anything.
 * `job` takes the bounds of a handler's job, and is NULL for other methods.
 */
static struct ast *add_method(struct builder *builder, const struct framework_method *signature,
                              struct application *job)
{
    struct translation *translation = builder->translation;
    const struct ast *method = method_of(builder->paragraph, signature->name);
    struct place place = method ? method->place : builder->place;
    struct ast *body = method ? method->kids[1] : ast_leaf(builder->arena, AST_SKIP, place, NULL);
    struct ast *short_limits = make_list(translation, place);
    if (job) {
        struct ast *unbounded = body;
        job->deadline = take_deadline(translation, builder->paragraph, &unbounded);
        job->short_limits = job->deadline ? NULL : short_limits;
        if (builder->paragraph->op == ROLE_APERIODIC)
            body = unbounded;
    }
    size_t count = (size_t)signature->identifiers;
    struct ast *values[] = {builder->self, builder->self, NULL};
    values[count] = method ? add_result(builder, signature, method, &body) : NULL;
    struct ast *call = make_event(translation, place, signature->call, values, count);
    call->kids[1] = append_return(translation, builder->paragraph, builder->actions, body,
                                  make_event(translation, place, signature->ret, values, count + 1),
                                  short_limits);
    return add_action(builder, arena_printf(builder->arena, "%sMeth", signature->name), call);
}

/*
 * MissionFW keeps its name in a variable. If the application gave a constant, the compiler would
 * have to allow for the two parting ways, and the states of idle missions would multiply.
 */
static struct ast *subject_of_life(struct builder *builder)
{
    if (is_handler(builder->paragraph))
        return builder->self;
    return AST_NAMED(builder->arena, AST_INPUT, builder->place,
                     fresh_name(builder->translation, "m"), NULL);
}

static struct ast *make_start(struct builder *builder, const struct role *role)
{
    struct translation *translation = builder->translation;
    const struct ast *paragraph = builder->paragraph;
    if (!is_handler(paragraph))
        return EVENT(translation, builder->place, role->start, subject_of_life(builder));
    struct ast *mission =
        AST_NAMED(builder->arena, AST_INPUT, builder->place, fresh_name(translation, "o"), NULL);
    struct ast *start = paragraph->kids[2];
    if (!start && paragraph->op == ROLE_PERIODIC)
        start = ast_number(builder->arena, AST_NUMBER, builder->place, 0);
    return EVENT(translation, builder->place, role->start, mission, builder->self, start,
                 paragraph->kids[3]);
}

/* Auxiliary methods stay local actions. Returns the call of `initial`, or Skip. */
static struct ast *add_own_actions(struct builder *builder, const struct role *role)
{
    const struct ast *methods = builder->paragraph->kids[1];
    struct ast *initial = ast_leaf(builder->arena, AST_SKIP, builder->place, NULL);
    for (size_t i = 0; i < methods->count; i++) {
        struct ast *method = methods->kids[i];
        if (!strcmp(method->name, "initial"))
            initial = add_action(builder, "Initial", method->kids[1]);
        else if (!role_has_method(role, method->name))
            ast_append(builder->arena, builder->actions, method);
    }
    return initial;
}

static struct ast *make_main(struct builder *builder, struct application *application)
{
    struct translation *translation = builder->translation;
    struct arena *arena = builder->arena;
    const struct role *role = role_of(builder->paragraph->op);
    bool handler = is_handler(builder->paragraph);
    struct ast *initial = add_own_actions(builder, role);
    struct ast *again = make_call(builder, fresh_name(translation, "X"));

    struct ast *choices[3];
    size_t count = 0;
    for (size_t i = 0; i < (handler ? 1 : COUNT_OF(role->methods)) && role->methods[i].name; i++)
        choices[count++] = make_sequence(
            translation, add_method(builder, &role->methods[i], handler ? application : NULL),
            again);
    choices[count++] = EVENT(translation, builder->place, role->done,
                             role->start ? subject_of_life(builder) : NULL);
    struct ast *methods = add_action(builder, "Methods",
                                     AST_NAMED(arena, AST_MU, builder->place, again->name,
                                               ast_join(arena, AST_EXTERNAL, choices, count)));
    if (!role->start)
        return make_sequence(translation, initial, methods);

    /*
     * A handler is cleaned up after it is done, and also if its mission ends before it starts. It
     * takes part in `done_mission` only to refuse that while it is owed its cleanup.
     */
    struct ast *cleanup = NULL;
    if (handler && method_of(builder->paragraph, role->methods[1].name))
        cleanup = make_sequence(translation, add_method(builder, &role->methods[1], NULL), again);
    struct ast *life = make_sequence(translation, methods, cleanup ? cleanup : again);
    life = AST_NODE(arena, AST_SEQUENCE, builder->place,
                    make_sequence(translation, make_start(builder, role), initial), life);
    if (cleanup) {
        struct ast *ended =
            make_event(translation, builder->place, role_of(ROLE_MISSION)->done, NULL, 0);
        life = ast_join(arena, AST_EXTERNAL,
                        AST_KIDS(life, cleanup, make_sequence(translation, ended, again)));
    }
    return AST_NAMED(arena, AST_MU, builder->place, again->name, life);
}

static struct ast *performed_channels(struct translation *translation, struct ast *paragraph)
{
    struct arena *arena = translation->arena;
    const struct ast *events =
        program_reach(translation->program, arena, NULL, paragraph, AST_PREFIX);
    struct ast *channels = ast_leaf(arena, AST_CHANSET, paragraph->place, NULL);
    for (size_t i = 0; i < events->count; i++) {
        const struct ast *event = events->kids[i];
        if (strcmp(event->name, "register") != 0 && !ast_find(channels, AST_EVENTS, event->name))
            ast_append(arena, channels, ast_leaf(arena, AST_EVENTS, event->place, event->name));
    }
    return channels;
}

bool make_application(struct translation *translation, struct ast *paragraph,
                      struct application *application)
{
    struct arena *arena = translation->arena;
    struct builder builder = {
        .translation = translation,
        .arena = arena,
        .paragraph = paragraph,
        .place = paragraph->place,
        .self = ast_leaf(arena, AST_IDENTIFIER, paragraph->place, paragraph->name),
        .state = ast_copy(arena, paragraph->kids[0]),
        .actions = make_list(translation, paragraph->place),
    };
    *application = (struct application){.performed = performed_channels(translation, paragraph)};
    struct ast *main_action = make_main(&builder, application);
    application->process =
        AST_NODE(arena, AST_BEGIN, paragraph->place, builder.state, builder.actions, main_action);
    return !translation->diag->failed;
}
