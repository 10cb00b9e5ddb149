/* Finds an E-anchor's safelet, sequencer and missions, and the operands of each mission. */
#include "base/duration.h"
#include "refine/build.h"
#include "refine/events.h"

#include <inttypes.h>
#include <string.h>

enum {
    MISSION_LEVEL = 4, /* below the main action, Application, Safelet and MissionSequencer */
    MAX_LEVELS = 64
};

/* A named action, as a sequence: what it does before and after the items that run handlers. */
struct level {
    const char *name;
    struct place place;
    struct ast *action, *before, *running, *after;
};

struct mission_reader {
    struct part *mission;
    ARRAY(struct junction) junctions;
};

static struct ast *reach(struct anchor *anchor, struct ast *action, enum ast_kind kind)
{
    return program_reach(anchor->names.program, anchor->arena, anchor->block, action, kind);
}

static struct ast *callee(const struct anchor *anchor, const struct ast *action)
{
    return action->kind == AST_CALL ? program_callee(anchor->names.program, anchor->block, action)
                                    : NULL;
}

static void note_usage(struct anchor *anchor, struct part *part, struct ast *action)
{
    part->events = reach(anchor, action, AST_PREFIX);
    const struct ast *definitions = reach(anchor, action, AST_DEFINE);
    for (size_t i = 0; i < definitions->count; i++) {
        struct ast *helper = definitions->kids[i];
        if (callee(anchor, build_leaf(anchor, AST_CALL, helper->place, helper->name)) == helper)
            ast_append(anchor->arena, part->helpers, helper);
    }
    const struct ast *members = reach(anchor, action, AST_MEMBER), *state = anchor->block->kids[0];
    for (size_t i = 0; i < state->count; i++) {
        const char *name = state->kids[i]->name;
        const struct ast *member = ast_find(members, AST_MEMBER, name);
        if (ast_uses(action, name) || ast_uses(part->helpers, name) ||
            (member && ast_is(member->kids[0], AST_NAME, "this")))
            ast_append(anchor->arena, part->state, state->kids[i]);
    }
}

static struct part *add_part(struct anchor *anchor, enum part_kind kind, struct part *parent,
                             const char *name, struct place place)
{
    if (anchor->parts.count == MAX_PARTS)
        diag_fail(anchor->diag, place, "an E-anchor has at most %d missions, handlers and areas",
                  MAX_PARTS);
    struct part *part = ARENA_NEW(anchor->arena, struct part, 1);
    *part = (struct part){.kind = kind, .name = name, .place = place, .parent = parent};
    /* An action that is used again is another object in SCJ. */
    for (size_t i = 0, uses = 1; i < anchor->parts.count; i++)
        if (!strcmp(anchor->parts.items[i]->name, part->name))
            part->name = arena_printf(anchor->arena, "%s_%zu", name, ++uses);
    part->state = build_list(anchor);
    part->helpers = build_list(anchor);
    part->events = build_list(anchor);
    part->locals = build_list(anchor);
    for (size_t i = 0; i < COUNT_OF(part->methods); i++)
        part->methods[i] = build_leaf(anchor, AST_SKIP, place, NULL);
    ARENA_PUSH(anchor->arena, anchor->parts, part);
    if (parent)
        ARENA_PUSH(anchor->arena, parent->children, part);
    return part;
}

/* The action that `call` names, with its arguments put in, and its calls of itself made a mu. */
static struct level instantiate(struct anchor *anchor, const struct ast *call)
{
    const struct ast *definition = callee(anchor, call);
    struct level level = {definition->name, definition->place, .action = definition->kids[1]};
    for (size_t i = 0; i < call->count; i++) {
        struct ast *argument = call->kids[i];
        if (!is_constant(anchor, argument))
            diag_fail(anchor->diag, argument->place, "the arguments of '%s' must be constants",
                      call->name);
        int64_t number = integer_of(anchor, argument);
        if (argument->kind == AST_NUMBER && number >= 0)
            level.name = arena_printf(anchor->arena, "%s_%" PRId64, level.name, number);
        level.action = ast_substitute(anchor->arena, level.action,
                                      definition->kids[0]->kids[i]->name, argument);
    }
    const char *again = fresh_name(&anchor->names, "Loop");
    struct ast *calls = build_list(anchor), *looped = level.action;
    collect_nodes(anchor->arena, calls, level.action, AST_CALL);
    for (size_t i = 0; i < calls->count; i++) {
        if (!ast_is(calls->kids[i], AST_CALL, call->name))
            continue;
        if (!ast_equal(calls->kids[i], call))
            return level;
        looped = replace_node(anchor, looped, calls->kids[i],
                              build_leaf(anchor, AST_CALL, calls->kids[i]->place, again));
    }
    if (looped != level.action)
        level.action = AST_NAMED(anchor->arena, AST_MU, level.place, again, looped);
    return level;
}

/* Appends the operands of a replicated operator. */
static void expand(struct anchor *anchor, struct ast *list, const struct ast *node)
{
    struct ast *set = node->kids[0];
    const struct ast *constant =
        set->kind == AST_NAME ? program_find(anchor->names.program, AST_CONST, set->name) : NULL;
    set = constant && constant->kids[1] ? constant->kids[1] : set;
    struct ast *values = set->kind == AST_SET_OF || set->kind == AST_SEQ_OF ? set : NULL;
    if (set->kind == AST_RANGE) {
        int64_t least = integer_of(anchor, set->kids[0]), most = integer_of(anchor, set->kids[1]);
        values = least != TIME_NONE && most != TIME_NONE && most - least < MAX_PARTS
                     ? build_list(anchor)
                     : NULL;
        for (int64_t i = least; values && i <= most; i++)
            ast_append(anchor->arena, values, ast_number(anchor->arena, AST_NUMBER, set->place, i));
    }
    if (!values || !values->count || list->count > MAX_PARTS)
        diag_fail(anchor->diag, node->kids[0]->place,
                  "this must be a constant range or set, with from 1 to %d members", MAX_PARTS);
    for (size_t i = 0; values && i < values->count && !anchor->diag->failed; i++)
        ast_append(anchor->arena, list,
                   ast_substitute(anchor->arena, node->kids[1], node->name, values->kids[i]));
}

static struct ast *unhide(struct anchor *anchor, struct ast *action)
{
    for (; action->kind == AST_HIDE; action = action->kids[0]) {
        struct ast *set = action->kids[1];
        if (set->kind != AST_CHANSET)
            set_add(anchor, anchor->hidden, set->name);
        for (size_t i = 0; i < set->count; i++)
            ast_append(anchor->arena, anchor->hidden, set->kids[i]);
    }
    return action;
}

static bool calls_itself(struct anchor *anchor, struct ast *definition)
{
    struct ast *calls = build_list(anchor);
    collect_nodes(anchor->arena, calls, definition, AST_CALL);
    return ast_find(calls, AST_CALL, definition->name);
}

static bool reaches_a_loop(struct anchor *anchor, struct ast *action)
{
    const struct ast *definitions = reach(anchor, action, AST_DEFINE);
    for (size_t i = 0; i < definitions->count; i++)
        if (calls_itself(anchor, definitions->kids[i]))
            return true;
    return reach(anchor, action, AST_MU)->count;
}

/* Whether the action that `call` names has a loop of its own, as an operand of a mission does. */
static bool names_a_loop(struct anchor *anchor, const struct ast *call)
{
    struct ast *definition = callee(anchor, call), *loops = build_list(anchor);
    collect_nodes(anchor->arena, loops, definition, AST_MU);
    return loops->count || calls_itself(anchor, definition);
}

static void add_items(struct anchor *anchor, struct level *level, struct ast *action)
{
    struct ast *items = build_list(anchor);
    if (!reaches_a_loop(anchor, action)) {
        ast_append(anchor->arena, level->running->count ? level->after : level->before, action);
        return;
    }
    action = unhide(anchor, action);
    if (action->kind == AST_SEQUENCE) {
        items = action;
    } else if (action->kind == AST_REPLICATED && action->op == AST_SEQUENCE) {
        expand(anchor, items, action);
    } else if (action->kind == AST_PREFIX) {
        ast_append(anchor->arena, items,
                   build_prefix(anchor, action, build_leaf(anchor, AST_SKIP, action->place, NULL)));
        ast_append(anchor->arena, items, action->kids[1]);
    } else if (level->after->count) {
        diag_fail(anchor->diag, level->after->kids[0]->place,
                  "only missions stand in a sequencer; make this the end of the mission before it");
    } else if (level->running->count == MAX_PARTS) {
        diag_fail(anchor->diag, action->place, "an E-anchor has at most %d missions", MAX_PARTS);
    } else {
        ast_append(anchor->arena, level->running, action);
    }
    for (size_t i = 0; i < items->count && !anchor->diag->failed; i++)
        add_items(anchor, level, items->kids[i]);
}

/* Follows `level` down while it runs one named action. Returns the number of levels, or 0. */
static size_t descend(struct anchor *anchor, struct level level, struct level levels[MAX_LEVELS])
{
    for (size_t count = 0; count < MAX_LEVELS; count++) {
        level.before = build_list(anchor);
        level.running = build_list(anchor);
        level.after = build_list(anchor);
        add_items(anchor, &level, level.action);
        levels[count] = level;
        if (!level.running->count)
            diag_fail(anchor->diag, level.action->place,
                      "this is not an E-anchor: it must run missions, each of which is handlers "
                      "in parallel");
        if (anchor->diag->failed)
            return 0;
        const struct ast *only = level.running->count == 1 ? level.running->kids[0] : NULL;
        if (!only || !callee(anchor, only) || names_a_loop(anchor, only))
            return count + 1;
        level = instantiate(anchor, only);
    }
    diag_fail(anchor->diag, level.place,
              "these actions call each other, and never reach a handler");
    return 0;
}

static bool is_composition(const struct ast *action)
{
    int kind = action->kind == AST_REPLICATED ? action->op : (int)action->kind;
    return kind == AST_PARALLEL || kind == AST_INTERLEAVE || kind == AST_SHARING;
}

static void read_operands(struct anchor *anchor, struct mission_reader *reader, struct ast *action,
                          size_t unfolded)
{
    struct part *mission = reader->mission;
    action = unhide(anchor, action);
    if (anchor->diag->failed)
        return;
    if (action->kind == AST_REPLICATED && is_composition(action)) {
        struct ast *operands = build_list(anchor);
        expand(anchor, operands, action);
        if (operands->count)
            read_operands(anchor, reader, build_chain(anchor, (enum ast_kind)action->op, operands),
                          unfolded);
    } else if (is_composition(action)) {
        struct junction junction = {.node = action, .first = mission->children.count};
        read_operands(anchor, reader, action->kids[0], unfolded);
        junction.middle = mission->children.count;
        read_operands(anchor, reader, action->kids[1], unfolded);
        junction.end = mission->children.count;
        ARENA_PUSH(anchor->arena, reader->junctions, junction);
    } else if (!callee(anchor, action) || unfolded == MAX_LEVELS) {
        diag_fail(anchor->diag, action->place,
                  "a mission is a parallel composition of named actions, its handlers and its "
                  "memory, and this is not one of those");
    } else {
        struct level level = instantiate(anchor, action);
        const struct ast *inner = level.action;
        while (inner->kind == AST_HIDE)
            inner = inner->kids[0];
        if (is_composition(inner) || (inner->kind == AST_CALL && !inner->count)) {
            read_operands(anchor, reader, level.action, unfolded + 1);
            return;
        }
        struct part *part = add_part(anchor, PART_MEMORY, mission, level.name, level.place);
        part->action = unhide(anchor, level.action);
        note_usage(anchor, part, part->action);
        operand_read(anchor, part);
    }
}

/* Gives a part its methods: what the levels do before their running items, and after them. */
static void gather_methods(struct anchor *anchor, struct part *part, const struct level *levels,
                           size_t count)
{
    for (size_t i = 0; i < count; i++) {
        part->methods[0] = build_binary(anchor, AST_SEQUENCE, part->methods[0],
                                        build_chain(anchor, AST_SEQUENCE, levels[i].before));
        part->methods[1] =
            build_binary(anchor, AST_SEQUENCE, build_chain(anchor, AST_SEQUENCE, levels[i].after),
                         part->methods[1]);
        if (part->kind == PART_SAFELET && levels[i].after->count)
            diag_fail(anchor->diag, levels[i].after->kids[0]->place,
                      "an SCJ program does nothing after its last mission; make this the end of "
                      "that mission");
    }
    for (size_t i = 0; i < COUNT_OF(part->methods); i++)
        part->methods[i] = tidy(anchor, part->methods[i]);
    note_usage(anchor, part,
               build_binary(anchor, AST_SEQUENCE, part->methods[0], part->methods[1]));
}

static void read_mission(struct anchor *anchor, struct level top)
{
    struct level levels[MAX_LEVELS];
    size_t count = descend(anchor, top, levels);
    if (!count)
        return;
    const struct ast *running = levels[count - 1].running;
    if (running->count > 1)
        diag_fail(anchor->diag, running->kids[1]->place,
                  "a mission runs its handlers once; only the sequencer runs missions in turn");
    struct mission_reader reader = {
        .mission = add_part(anchor, PART_MISSION, anchor->sequencer, top.name, top.place)};
    gather_methods(anchor, reader.mission, levels, count);
    read_operands(anchor, &reader, running->kids[0], 0);
    if (!anchor->diag->failed)
        mission_wire(anchor, reader.mission, reader.junctions.items, reader.junctions.count);
}

/* The level `above` places over `index`. The anchor need not have actions for all of them. */
static struct level level_above(struct anchor *anchor, const struct level *levels, size_t index,
                                size_t above, const char *otherwise)
{
    struct level level = levels[index > above ? index - above : 0];
    if (index <= above)
        level.name = fresh_name(&anchor->names, otherwise);
    return level;
}

bool anchor_read(struct anchor *anchor)
{
    struct ast *main_action = anchor->block->kids[2];
    struct level levels[MAX_LEVELS];
    size_t count =
        descend(anchor, (struct level){.place = main_action->place, .action = main_action}, levels);
    if (!count)
        return false;
    const struct ast *missions = levels[count - 1].running;
    size_t depth = missions->count > 1 ? count : count > MISSION_LEVEL ? MISSION_LEVEL : count - 1;
    struct level safelet = level_above(anchor, levels, depth, 2, "Safelet");
    struct level sequencer = level_above(anchor, levels, depth, 1, "MissionSequencer");
    anchor->safelet = add_part(anchor, PART_SAFELET, NULL, safelet.name, safelet.place);
    anchor->sequencer =
        add_part(anchor, PART_SEQUENCER, anchor->safelet, sequencer.name, sequencer.place);
    gather_methods(anchor, anchor->safelet, levels, depth);
    if (missions->count == 1)
        read_mission(anchor, level_above(anchor, levels, depth, 0, "Mission"));
    for (size_t i = 0; missions->count > 1 && i < missions->count && !anchor->diag->failed; i++) {
        const struct ast *call = missions->kids[i];
        if (!callee(anchor, call) || names_a_loop(anchor, call))
            return diag_fail(anchor->diag, call->place,
                             "a sequencer runs missions, each a named action that is handlers in "
                             "parallel, and this is not one");
        read_mission(anchor, instantiate(anchor, call));
    }
    return !anchor->diag->failed && memory_is_private(anchor);
}
