/* Phase AP: what is the application's own moves into a process for each part. */
#include "refine/build.h"
#include "refine/laws.h"

const char *application_name(struct anchor *anchor, const struct part *part)
{
    return fresh_name(&anchor->names, arena_printf(anchor->arena, "%s_App", part->name));
}

static struct ast *assignment(struct anchor *anchor, struct place place, const char *variable,
                              struct ast *value)
{
    return AST_NODE(anchor->arena, AST_ASSIGN, place, build_leaf(anchor, AST_NAME, place, variable),
                    value);
}

struct ast *method_service(struct anchor *anchor, const struct part *part, size_t method)
{
    const struct framework_method *signature = &role_of((enum ast_role)part->kind)->methods[method];
    struct place place = part->place;
    struct ast *self = build_identifier(anchor, part), *fields[] = {self, self, NULL};
    size_t count = (size_t)signature->identifiers;
    struct ast *call = make_event(&anchor->names, place, signature->call, fields, count);
    /* Cleanup may return either flag: the anchor does not say. */
    bool returns = signature->result && part->kind != PART_MISSION;
    fields[count] = returns ? build_leaf(anchor, AST_NAME, place, "return") : NULL;
    struct ast *body =
        build_binary(anchor, AST_SEQUENCE, part->methods[method],
                     make_event(&anchor->names, place, signature->ret, fields, count + 1));
    if (returns) {
        struct ast *result = AST_NAMED(anchor->arena, AST_DECL, place, "return",
                                       build_leaf(anchor, AST_NAME, place, signature->result));
        body = AST_NODE(anchor->arena, AST_VAR, place,
                        AST_NODE(anchor->arena, AST_LIST, place, result), body);
    }
    return build_prefix(anchor, call, body);
}

struct ast *application_process(struct anchor *anchor, const struct part *part)
{
    const struct role *role = role_of((enum ast_role)part->kind);
    struct ast *again =
        build_leaf(anchor, AST_CALL, part->place, fresh_name(&anchor->names, "Serve"));
    struct ast *choices = build_list(anchor);
    for (size_t i = 0; i < part->services->count; i++) {
        struct ast *service = part->services->kids[i];
        ast_append(anchor->arena, choices,
                   build_binary(anchor, AST_SEQUENCE, service,
                                ast_is(service, AST_PREFIX, role->done) ? NULL : again));
    }
    struct ast *life = build_binary(anchor, AST_SEQUENCE, part->initial,
                                    AST_NAMED(anchor->arena, AST_MU, part->place, again->name,
                                              build_chain(anchor, AST_EXTERNAL, choices)));
    if (role->start)
        life = build_prefix(anchor, build_start(anchor, part), life);
    return build_definition(
        anchor, part->place, application_name(anchor, part),
        AST_NODE(anchor->arena, AST_BEGIN, part->place, part->state, part->helpers, life));
}

static struct ast *skip(struct anchor *anchor, const struct part *part)
{
    return build_leaf(anchor, AST_SKIP, part->place, NULL);
}

static void serve_safelet(struct anchor *anchor, struct part *safelet)
{
    struct ast *stub = anchor->sequencer->stub;
    safelet->methods[1] =
        assignment(anchor, safelet->place, "return", build_identifier(anchor, anchor->sequencer));
    safelet->control =
        law_server_introduction(anchor, safelet, 0, safelet->methods[0], skip(anchor, safelet));
    safelet->control = law_server_introduction(anchor, safelet, 1, stub, stub);
}

/* The order of the missions, which was the control's, becomes a counter. */
static void serve_sequencer(struct anchor *anchor, struct part *sequencer)
{
    struct arena *arena = anchor->arena;
    struct place place = sequencer->place;
    struct ast *given = build_leaf(anchor, AST_NAME, place, fresh_name(&anchor->names, "given"));
    struct ast *choice =
        assignment(anchor, place, "return", build_leaf(anchor, AST_NAME, place, "null"));
    for (size_t i = sequencer->children.count; i--;) {
        struct ast *next =
            build_binary(anchor, AST_SEQUENCE,
                         assignment(anchor, place, given->name,
                                    ast_number(arena, AST_NUMBER, place, (int64_t)i + 1)),
                         assignment(anchor, place, "return",
                                    build_identifier(anchor, sequencer->children.items[i])));
        choice = AST_NODE(arena, AST_IF, place,
                          ast_operation(arena, OPERATOR_EQUAL, place, given,
                                        ast_number(arena, AST_NUMBER, place, (int64_t)i)),
                          next, choice);
    }
    ast_append(
        arena, sequencer->state,
        AST_NAMED(arena, AST_DECL, place, given->name, build_leaf(anchor, AST_NAME, place, "nat")));
    sequencer->initial =
        assignment(anchor, place, given->name, ast_number(arena, AST_NUMBER, place, 0));
    sequencer->methods[0] = choice;
    for (size_t i = 0; i < sequencer->children.count; i++) {
        struct ast *stub = sequencer->children.items[i]->stub;
        sequencer->control = law_server_introduction(anchor, sequencer, 0, stub, stub);
    }
}

/* `?h:{H}` rather than `!H`, so that the application refuses any other handler. */
static struct ast *registrations(struct anchor *anchor, const struct part *mission)
{
    struct ast *events = build_list(anchor);
    for (size_t i = 0; i < mission->children.count; i++) {
        const struct part *handler = mission->children.items[i];
        if (!part_is_handler(handler))
            continue;
        struct ast *only =
            AST_NODE(anchor->arena, AST_SET_OF, handler->place, build_identifier(anchor, handler));
        ast_append(anchor->arena, events,
                   EVENT(&anchor->names, handler->place, "register",
                         build_identifier(anchor, mission),
                         AST_NAMED(anchor->arena, AST_INPUT, handler->place, "h", only)));
    }
    return build_chain(anchor, AST_INTERLEAVE, events);
}

static void serve_mission(struct anchor *anchor, struct part *mission)
{
    const struct ast *setup = mission->methods[0];
    mission->methods[0] =
        build_binary(anchor, AST_SEQUENCE, mission->methods[0], registrations(anchor, mission));
    mission->control = law_server_introduction(anchor, mission, 0, setup, skip(anchor, mission));
    if (mission->methods[1]->kind != AST_SKIP)
        mission->control =
            law_server_introduction(anchor, mission, 1, mission->methods[1], skip(anchor, mission));
}

static void serve_handler(struct anchor *anchor, struct part *handler)
{
    for (size_t i = 0; i < handler->locals->count; i++)
        ast_append(anchor->arena, handler->state, handler->locals->kids[i]);
    handler->control = replace_node(anchor, handler->control, handler->whole, handler->cycle);
    handler->control =
        law_server_introduction(anchor, handler, 0, handler->methods[0], skip(anchor, handler));
}

struct ast *introduce_applications(struct anchor *anchor)
{
    static void (*const serve[])(struct anchor *, struct part *) = {
        serve_safelet, serve_sequencer, serve_mission, serve_handler, serve_handler};
    struct ast *processes = build_list(anchor), *calls = build_list(anchor),
               *own = build_set(anchor);
    for (size_t i = 0; i < anchor->parts.count; i++) {
        struct part *part = anchor->parts.items[i];
        part->services = build_list(anchor);
        if (part_has_role(part)) {
            /* The state is shared with the model of the phase before. */
            part->state = ast_copy(anchor->arena, part->state);
            serve[part->kind](anchor, part);
            ast_append(anchor->arena, processes, application_process(anchor, part));
            ast_append(anchor->arena, calls,
                       build_leaf(anchor, AST_CALL, part->place, application_name(anchor, part)));
        }
        if (part->kind == PART_APERIODIC)
            set_add(anchor, own, "release");
        for (size_t e = 0; !part_has_role(part) && e < part->events->count; e++)
            if (!ast_is(part->events->kids[e], AST_PREFIX, part->exit))
                set_add(anchor, own, part->events->kids[e]->name);
    }
    struct ast *shared = service_channels(anchor);
    set_add_events(anchor, shared, own);
    struct place place = anchor->process->place;
    struct ast *control =
        control_process(anchor, arena_printf(anchor->arena, "CF_%s_FW", anchor->process->name));
    ast_append(anchor->arena, processes, control);
    ast_append(
        anchor->arena, processes,
        build_definition(anchor, place, arena_printf(anchor->arena, "AP_%s", anchor->process->name),
                         build_parallel(anchor, build_leaf(anchor, AST_CALL, place, control->name),
                                        shared, build_chain(anchor, AST_INTERLEAVE, calls))));
    return processes;
}
