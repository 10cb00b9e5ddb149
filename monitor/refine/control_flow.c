/* Phase CF: Law 1 sets the safelet, the sequencer, the missions and the handlers in parallel. */
#include "refine/build.h"
#include "refine/laws.h"

static struct ast *control_call(struct anchor *anchor, const struct part *part)
{
    return build_leaf(anchor, AST_CALL, part->place,
                      fresh_name(&anchor->names, arena_printf(anchor->arena, "CF_%s", part->name)));
}

static struct ast *exit_set(struct anchor *anchor, const struct part *mission)
{
    struct ast *set = build_set(anchor);
    set_add(anchor, set, mission->exit);
    return set;
}

/* `mu name @ body`, with the exit where the anchor's `part` has it. */
static struct ast *loop_of(struct anchor *anchor, const struct part *part, const char *name,
                           struct ast *body)
{
    const char *channel = part->parent->exit;
    struct ast *exit = channel ? EVENT(&anchor->names, part->place, channel, NULL) : NULL;
    struct ast *loop =
        AST_NAMED(anchor->arena, AST_MU, part->place, name,
                  build_binary(anchor, AST_EXTERNAL, body, part->interrupted ? NULL : exit));
    return build_binary(anchor, AST_INTERRUPT, loop, part->interrupted ? exit : NULL);
}

/* The handler's latch, taking the framework's release, in parallel with `loop`. */
static struct ast *behind_latch(struct anchor *anchor, const struct part *handler,
                                const struct ast *release, struct ast *loop)
{
    const struct part *latch = handler->latch;
    struct ast *empty = build_leaf(anchor, AST_CALL, latch->place, "Empty");
    struct ast *full = build_leaf(anchor, AST_CALL, latch->place, "Full");
    struct part inner = *latch;
    inner.interrupted = false;
    struct ast *choice =
        build_binary(anchor, AST_EXTERNAL, build_prefix(anchor, latch->relayed, empty),
                     build_prefix(anchor, release, full));
    struct ast *waiting = latch->interrupted
                              ? AST_NAMED(anchor->arena, AST_MU, latch->place, full->name, choice)
                              : loop_of(anchor, &inner, full->name, choice);
    struct ast *set = exit_set(anchor, handler->parent);
    set_add(anchor, set, latch->relayed->name);
    return build_parallel(
        anchor, loop_of(anchor, latch, empty->name, build_prefix(anchor, release, waiting)), set,
        loop);
}

static void make_handler_control(struct anchor *anchor, struct part *part)
{
    struct arena *arena = anchor->arena;
    struct ast *again =
        build_leaf(anchor, AST_CALL, part->place, fresh_name(&anchor->names, "Again"));
    struct ast *release =
        EVENT(&anchor->names, part->place, "release", build_identifier(anchor, part));
    struct ast *turn =
        part->period
            ? build_binary(anchor, AST_INTERLEAVE, part->methods[0],
                           AST_NODE(arena, AST_WAIT, part->place, part->period, NULL))
            : build_prefix(anchor, part->latch ? part->latch->relayed : release, part->methods[0]);
    part->cycle =
        loop_of(anchor, part, again->name, build_binary(anchor, AST_SEQUENCE, turn, again));
    if (part->latch)
        part->cycle = behind_latch(anchor, part, release, part->cycle);
    if (part->start)
        part->cycle =
            build_binary(anchor, AST_SEQUENCE,
                         AST_NODE(arena, AST_WAIT, part->place, part->start, NULL), part->cycle);
    part->whole = build_binary(anchor, AST_SEQUENCE, part->initial, part->cycle);
    if (part->locals->count)
        part->whole = AST_NODE(arena, AST_VAR, part->place, part->locals, part->whole);
    part->control = part->whole;
    if (part->trigger)
        record_step(anchor, part, "The event %s, which releases %s, becomes release!\"%s\"",
                    part->trigger->name, part->name, part->name);
}

/* What the anchor does with a part's children, between its two methods. */
static struct ast *run_children(struct anchor *anchor, const struct part *part, struct ast *calls)
{
    struct ast *passive = NULL;
    for (size_t i = 0; i < part->children.count; i++) {
        const struct part *child = part->children.items[i];
        if (part_has_role(child))
            ast_append(anchor->arena, calls, control_call(anchor, child));
        else if (child->kind != PART_LATCH)
            passive = build_parallel(anchor, passive, exit_set(anchor, part),
                                     control_call(anchor, child));
    }
    struct ast *active =
        build_chain(anchor, part->kind == PART_MISSION ? AST_INTERLEAVE : AST_SEQUENCE, calls);
    return build_binary(anchor, AST_INTERLEAVE, active, passive);
}

static void separate_children(struct anchor *anchor, struct part *part, const struct ast *calls);

static void separate(struct anchor *anchor, struct part *part, const struct ast *call)
{
    struct ast *calls = build_list(anchor);
    if (part_is_handler(part)) {
        make_handler_control(anchor, part);
    } else {
        struct ast *rest =
            build_binary(anchor, AST_SEQUENCE, run_children(anchor, part, calls), part->methods[1]);
        part->control = build_binary(anchor, AST_SEQUENCE, part->methods[0], rest);
    }
    if (call)
        law_parallelism_introduction(anchor, part, call);
    separate_children(anchor, part, calls);
}

static void separate_children(struct anchor *anchor, struct part *part, const struct ast *calls)
{
    for (size_t i = 0, next = 0; i < part->children.count && !anchor->diag->failed; i++) {
        struct part *child = part->children.items[i];
        if (part_has_role(child))
            separate(anchor, child, calls->kids[next++]);
        else if (child->kind != PART_LATCH)
            child->control = child->action;
    }
}

/* Once the bodies have moved out, releases and the use of memory cross the process's boundary. */
static struct ast *mission_in_parallel(struct anchor *anchor, const struct part *mission)
{
    bool has_bodies = anchor->phase == PHASE_CF;
    struct ast *handlers = NULL, *shared = build_set(anchor);
    for (size_t i = 0; i < mission->children.count; i++) {
        const struct part *part = mission->children.items[i];
        if (!part_is_handler(part)) {
            if (part->control)
                set_add(anchor, shared, mission->exit);
            for (size_t e = 0; has_bodies && e < part->events->count; e++)
                if (!ast_is(part->events->kids[e], AST_PREFIX, part->exit))
                    set_add(anchor, shared, part->events->kids[e]->name);
            continue;
        }
        struct ast *set = exit_set(anchor, mission);
        if (has_bodies && part->trigger)
            ast_append(anchor->arena, set,
                       AST_NAMED(anchor->arena, AST_EVENTS, part->place, "release",
                                 build_identifier(anchor, part)));
        handlers = build_parallel(anchor, handlers, set, control_call(anchor, part));
        set_add(anchor, shared, part->stub->name);
        set_add(anchor, shared, part->stub->kids[1]->name);
    }
    return build_parallel(anchor, control_call(anchor, mission), shared, handlers);
}

static struct ast *in_parallel(struct anchor *anchor, const struct part *part)
{
    if (part->kind == PART_MISSION)
        return mission_in_parallel(anchor, part);
    struct ast *children = build_list(anchor), *shared = build_set(anchor);
    for (size_t i = 0; i < part->children.count; i++) {
        const struct part *child = part->children.items[i];
        ast_append(anchor->arena, children, in_parallel(anchor, child));
        set_add(anchor, shared, child->stub->name);
        set_add(anchor, shared, child->stub->kids[1]->name);
    }
    return build_parallel(anchor, control_call(anchor, part), shared,
                          build_chain(anchor, AST_INTERLEAVE, children));
}

struct ast *control_process(struct anchor *anchor, const char *name)
{
    struct ast *state = build_list(anchor), *actions = build_list(anchor);
    for (size_t i = anchor->parts.count; i--;) {
        const struct part *part = anchor->parts.items[i];
        if (anchor->phase == PHASE_CF || !part_has_role(part)) {
            list_merge(anchor, state, part->state);
            list_merge(anchor, actions, part->helpers);
        }
    }
    for (size_t i = 0; i < anchor->parts.count; i++) {
        const struct part *part = anchor->parts.items[i];
        if (part->control)
            ast_append(anchor->arena, actions,
                       build_definition(anchor, part->place, control_call(anchor, part)->name,
                                        part->control));
    }
    struct place place = anchor->process->place;
    return build_definition(anchor, place, name,
                            AST_NODE(anchor->arena, AST_BEGIN, place, state, actions,
                                     in_parallel(anchor, anchor->safelet)));
}

struct ast *introduce_control_flow(struct anchor *anchor)
{
    separate(anchor, anchor->safelet, NULL);
    if (anchor->diag->failed)
        return NULL;
    const char *name = arena_printf(anchor->arena, "CF_%s", anchor->process->name);
    return AST_NODE(anchor->arena, AST_LIST, anchor->process->place, control_process(anchor, name));
}
