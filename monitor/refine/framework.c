/*
 * Phase FW: Law 2 makes each application ready for all that its framework process may ask, and
 * that process takes the place of the part's control.
 */
#include "refine/build.h"
#include "refine/events.h"
#include "refine/laws.h"

/* A handler's request to the mission's terminator becomes SCJ's. */
static struct ast *name_requests(struct anchor *anchor, const struct part *terminator,
                                 struct ast *node)
{
    struct ast *copy = ast_copy(anchor->arena, node);
    for (size_t i = 0; copy && i < copy->count; i++)
        copy->kids[i] = name_requests(anchor, terminator, copy->kids[i]);
    if (!copy || !ast_is(copy, AST_PREFIX, terminator->trigger->name))
        return copy;
    struct ast *request = EVENT(&anchor->names, node->place, "requestTermination", NULL);
    bool shown =
        !ast_is(copy, AST_PREFIX, request->name) && !channel_set_has(anchor, anchor->hidden, copy);
    request->kids[1] = copy->kids[1];
    return shown ? build_prefix(anchor, copy, request) : request;
}

static void adopt_termination(struct anchor *anchor, const struct part *mission)
{
    for (size_t t = 0; t < mission->children.count; t++) {
        const struct part *terminator = mission->children.items[t];
        for (size_t i = 0; terminator->kind == PART_TERMINATOR && i < mission->children.count;
             i++) {
            struct part *part = mission->children.items[i];
            part->methods[0] = name_requests(anchor, terminator, part->methods[0]);
            part->helpers = name_requests(anchor, terminator, part->helpers);
            part->services = name_requests(anchor, terminator, part->services);
        }
    }
    if (mission->exit)
        record_step(
            anchor, mission,
            "SCJ's termination takes the place of the event %s in %s. It lets a running job "
            "end, and does not wait for the period to; confirm this step with `refines`",
            mission->exit, mission->name);
}

/* SCJ counts the deadline that covers a job from its release, which may be before its call. */
static struct ast *deadline_of(struct anchor *anchor, const struct part *handler)
{
    const struct ast *body = handler->methods[0];
    return body->kind == AST_ENDBY && !body->kids[2] && is_constant(anchor, body->kids[1])
               ? body->kids[1]
               : build_leaf(anchor, AST_NAME, handler->place, "forever");
}

static struct ast *framework_call(struct anchor *anchor, const struct part *part)
{
    struct arena *arena = anchor->arena;
    struct ast *call =
        build_leaf(anchor, AST_CALL, part->place, role_of((enum ast_role)part->kind)->framework);
    if (part->kind != PART_SEQUENCER)
        ast_append(arena, call, build_identifier(anchor, part));
    if (part->kind == PART_APERIODIC) {
        ast_append(arena, call, ast_number(arena, AST_NUMBER, part->place, 1));
        ast_append(arena, call, deadline_of(anchor, part));
    }
    record_step(anchor, part, "%s takes the place of the control of %s%s", call->name, part->name,
                part->kind == PART_APERIODIC && !part->latch
                    ? ". It keeps a release that finds the handler busy, where the anchor waits; "
                      "unless that never happens, confirm this step with `refines`"
                    : "");
    return call;
}

static struct ast *component(struct anchor *anchor, struct ast *process, const char *name)
{
    return AST_NODE(anchor->arena, AST_COMPONENT, process->place, process,
                    build_leaf(anchor, AST_IDENTIFIER, process->place, name));
}

static struct ast *paired_process(struct anchor *anchor, const struct part *part)
{
    struct ast *events = build_list(anchor), *performed = build_set(anchor);
    for (size_t i = 0; i < COUNT_OF(part->methods); i++)
        collect_nodes(anchor->arena, events, part->methods[i], AST_PREFIX);
    collect_nodes(anchor->arena, events, part->helpers, AST_PREFIX);
    for (size_t i = 0; i < events->count; i++)
        if (!ast_is(events->kids[i], AST_PREFIX, "register"))
            set_add(anchor, performed, events->kids[i]->name);
    struct ast *application =
        build_leaf(anchor, AST_CALL, part->place, application_name(anchor, part));
    if (performed->count)
        application = AST_NODE(anchor->arena, AST_PERFORMS, part->place, application, performed);
    struct ast *pair = build_binary(anchor, AST_SHARING, framework_call(anchor, part), application);
    return build_definition(anchor, part->place, part->name, component(anchor, pair, part->name));
}

/* With several missions, each one's areas last from its start to its end. */
struct ast *memory_process(struct anchor *anchor)
{
    struct ast *state = build_list(anchor), *helpers = build_list(anchor),
               *lives = build_list(anchor);
    const struct part *sequencer = anchor->sequencer, *last = NULL;
    size_t count = 0;
    for (size_t m = 0; m < sequencer->children.count; m++) {
        const struct part *mission = sequencer->children.items[m];
        struct ast *areas = NULL;
        for (size_t i = 0; i < mission->children.count; i++) {
            const struct part *area = mission->children.items[i];
            if (area->kind != PART_MEMORY)
                continue;
            list_merge(anchor, state, area->state);
            list_merge(anchor, helpers, area->helpers);
            areas = build_binary(anchor, AST_INTERLEAVE, areas, area->endless);
            last = area;
            count++;
        }
        if (areas && sequencer->children.count > 1)
            areas = build_prefix(
                anchor, build_start(anchor, mission),
                build_binary(anchor, AST_INTERRUPT, areas, build_done(anchor, mission)));
        if (areas)
            ast_append(anchor->arena, lives, areas);
    }
    if (!last)
        return NULL;
    return build_definition(
        anchor, last->place,
        count == 1 && !helpers->count ? last->name : fresh_name(&anchor->names, "MissionMemory"),
        AST_NODE(anchor->arena, AST_BEGIN, last->place, state, helpers,
                 build_chain(anchor, AST_SEQUENCE, lives)));
}

struct ast *introduce_framework(struct anchor *anchor)
{
    struct arena *arena = anchor->arena;
    const struct ast *synchronised = service_channels(anchor);
    struct ast *processes = build_list(anchor), *missions = build_list(anchor),
               *others = build_list(anchor);
    for (size_t i = 0; i < anchor->parts.count; i++) {
        struct part *part = anchor->parts.items[i];
        if (!part_has_role(part))
            continue;
        if (part->kind == PART_MISSION) {
            adopt_termination(anchor, part);
            if (part->methods[1]->kind == AST_SKIP)
                law_unused_behaviour(anchor, part, synchronised, method_service(anchor, part, 1));
        }
        law_unused_behaviour(anchor, part, synchronised, build_done(anchor, part));
        ast_append(arena, processes, application_process(anchor, part));
        ast_append(arena, processes, paired_process(anchor, part));
        if (part != anchor->sequencer)
            ast_append(arena, part->kind == PART_MISSION ? missions : others,
                       build_leaf(anchor, AST_CALL, part->place, part->name));
    }
    const struct part *sequencer = anchor->sequencer;
    struct ast *sequence = build_binary(
        anchor, AST_SHARING, build_leaf(anchor, AST_CALL, sequencer->place, sequencer->name),
        build_chain(anchor, AST_INTERLEAVE, missions));
    ast_append(arena, others, component(anchor, sequence, sequencer->name));
    struct ast *memory = memory_process(anchor);
    if (memory) {
        ast_append(arena, processes, memory);
        ast_append(arena, others,
                   component(anchor, build_leaf(anchor, AST_CALL, memory->place, memory->name),
                             memory->name));
    }
    ast_append(arena, processes,
               build_definition(anchor, anchor->process->place,
                                arena_printf(arena, "FW_%s", anchor->process->name),
                                build_chain(anchor, AST_SHARING, others)));
    return processes;
}
