/*
 * How the operands of a mission meet. SCJ has no rendezvous: handlers meet only in releases, in
 * mission memory and at their end. Once the anchor's parallel operators are known to say just that,
 * the phases may compose the parts in their own way.
 */
#include "base/duration.h"
#include "refine/build.h"
#include "refine/events.h"

#include <string.h>

static bool is_on(const struct ast *event, const char *channel)
{
    return channel && !strcmp(event->name, channel);
}

static bool has_event(const struct anchor *anchor, const struct part *part, const struct ast *event)
{
    for (size_t i = 0; i < part->events->count; i++)
        if (same_event(anchor, part->events->kids[i], event))
            return true;
    return false;
}

static bool is_released_by(const struct anchor *anchor, const struct part *part,
                           const struct ast *event)
{
    return part->trigger && same_event(anchor, part->trigger, event);
}

/* Whether `part` has an event that may agree with `event` in the fields from `first` to `end`. */
static bool may_match(const struct anchor *anchor, const struct part *part, const struct ast *event,
                      size_t first, size_t end)
{
    for (size_t i = 0; i < part->events->count; i++) {
        const struct ast *other = part->events->kids[i];
        bool match = is_on(other, event->name);
        for (size_t field = first; match && field < end; field++)
            match = !fields_differ(anchor, event, other, field);
        if (match)
            return true;
    }
    return false;
}

/* As || has it: by the channel and, where that is an identifier, the subject. */
static bool mentions(const struct anchor *anchor, const struct part *part, const struct ast *event)
{
    const struct ast *channel = program_find(anchor->names.program, AST_CHANNEL, event->name);
    const struct ast *fields = event->kids[0];
    size_t subject = channel ? (size_t)channel->number : SIZE_MAX;
    bool named = subject < fields->count && fields->kids[subject]->kind == AST_OUTPUT &&
                 integer_of(anchor, fields->kids[subject]->kids[0]) == TIME_NONE;
    return may_match(anchor, part, event, subject, subject + named);
}

static bool must_meet(const struct anchor *anchor, const struct part *a, const struct part *b,
                      const struct ast *event)
{
    if (is_on(event, a->parent->exit) || is_released_by(anchor, a, event) ||
        is_released_by(anchor, b, event))
        return true;
    return (a->kind == PART_MEMORY) != (b->kind == PART_MEMORY);
}

static void check_event(struct anchor *anchor, const struct junction *junction,
                        const struct part *ours, const struct ast *event, size_t first, size_t end)
{
    const struct part *mission = ours->parent;
    const struct ast *node = junction->node;
    bool together = node->kind == AST_PARALLEL && channel_set_has(anchor, node->kids[2], event);
    for (size_t i = first; i < end && node->kind == AST_SHARING; i++)
        together = together || mentions(anchor, mission->children.items[i], event);
    bool met = false;
    for (size_t i = first; i < end; i++) {
        const struct part *theirs = mission->children.items[i];
        if (!may_match(anchor, theirs, event, 0, event->kids[0]->count))
            continue;
        met = true;
        if (ours->kind == PART_MEMORY && theirs->kind == PART_MEMORY && !is_on(event, ours->exit))
            diag_fail(anchor->diag, event->place,
                      "the memory areas '%s' and '%s' both use '%s'; make them one area",
                      ours->name, theirs->name, event->name);
        else if (!together && must_meet(anchor, ours, theirs, event))
            diag_fail(
                anchor->diag, node->place,
                "'%s' and '%s' both take part in '%s', so this operator must synchronise on it",
                ours->name, theirs->name, event->name);
        else if (together && part_is_handler(ours) && part_is_handler(theirs) &&
                 !must_meet(anchor, ours, theirs, event))
            diag_fail(anchor->diag, node->place,
                      "this makes '%s' and '%s' wait for each other at '%s', which SCJ handlers "
                      "cannot do; interleave them, and let them share only releases and memory",
                      ours->name, theirs->name, event->name);
    }
    if (together && !met && part_is_handler(ours))
        diag_fail(
            anchor->diag, node->place,
            "this synchronises on '%s', which the other side never offers, so '%s' would block",
            event->name, ours->name);
}

static void check_junction(struct anchor *anchor, const struct part *mission,
                           const struct junction *junction)
{
    for (size_t i = junction->first; i < junction->end && !anchor->diag->failed; i++) {
        const struct part *ours = mission->children.items[i];
        bool left = i < junction->middle;
        for (size_t e = 0; e < ours->events->count; e++)
            if (mission->exit || !is_on(ours->events->kids[e], ours->exit))
                check_event(anchor, junction, ours, ours->events->kids[e],
                            left ? junction->middle : junction->first,
                            left ? junction->end : junction->middle);
    }
}

/* A mission ends when all of its operands take one exit. The paper's offers one in memory alone. */
static bool find_exit(struct anchor *anchor, struct part *mission)
{
    const struct part *witness = NULL;
    bool has_handler = false;
    for (size_t i = 0; i < mission->children.count; i++) {
        const struct part *part = mission->children.items[i];
        has_handler = has_handler || part_is_handler(part);
        if (part->exit && part->kind != PART_MEMORY)
            witness = part;
    }
    if (!has_handler)
        return diag_fail(anchor->diag, mission->place,
                         "'%s' has no handler: 'mu X @ (Body ||| wait P) ; X' is a periodic one",
                         mission->name);
    mission->exit = witness ? witness->exit : NULL;
    for (size_t i = 0; i < mission->children.count; i++) {
        struct part *part = mission->children.items[i];
        if (witness && (!part->exit || strcmp(part->exit, witness->exit) != 0))
            return diag_fail(anchor->diag, part->place,
                             "'%s' ends at '%s', so '%s' must offer '%s -> Skip' too",
                             witness->name, witness->exit, part->name, witness->exit);
        if (!witness)
            part->action = part->endless;
    }
    return true;
}

/* A handler behind a latch is released by what the latch takes. */
static bool attach_latch(struct anchor *anchor, struct part *latch)
{
    const struct part *mission = latch->parent;
    size_t served = 0, others = 0;
    for (size_t i = 0; i < mission->children.count; i++) {
        struct part *part = mission->children.items[i];
        if (part->kind == PART_APERIODIC && is_released_by(anchor, part, latch->relayed)) {
            part->latch = latch;
            part->trigger = latch->trigger;
            served++;
        } else if (part != latch) {
            others += has_event(anchor, part, latch->relayed);
        }
    }
    return (served == 1 && !others && channel_set_has(anchor, anchor->hidden, latch->relayed)) ||
           diag_fail(anchor->diag, latch->relayed->place,
                     "the latch '%s' must give '%s' to one aperiodic handler alone, hidden",
                     latch->name, latch->relayed->name);
}

static struct ast *release_of(struct anchor *anchor, const struct part *handler, struct place place)
{
    return EVENT(&anchor->names, place, "release", build_identifier(anchor, handler));
}

/* `node`, with each event that releases handlers of the mission written as `release!handler`. */
static struct ast *name_releases(struct anchor *anchor, const struct part *mission,
                                 struct ast *node)
{
    struct ast *copy = ast_copy(anchor->arena, node);
    for (size_t i = 0; copy && i < copy->count; i++)
        copy->kids[i] = name_releases(anchor, mission, copy->kids[i]);
    if (!copy || copy->kind != AST_PREFIX)
        return copy;
    struct ast *rest = copy->kids[1];
    bool on_release_channel = false;
    for (size_t i = mission->children.count; i--;) {
        const struct part *part = mission->children.items[i];
        if (part->kind != PART_APERIODIC)
            continue;
        on_release_channel = on_release_channel || is_on(node, part->trigger->name);
        if (is_released_by(anchor, part, node))
            rest = build_prefix(anchor, release_of(anchor, part, node->place), rest);
    }
    if (rest == copy->kids[1]) {
        if (on_release_channel)
            diag_fail(anchor->diag, node->place,
                      "it is not clear which handler this releases: give '%s' constant values that "
                      "a handler waits for",
                      node->name);
        return copy;
    }
    /* An event that the anchor shows stays an event of the application. */
    bool shown = !is_on(node, "release") && !channel_set_has(anchor, anchor->hidden, node);
    return shown ? build_prefix(anchor, node, rest) : rest;
}

static void rewrite_handler(struct anchor *anchor, struct part *handler)
{
    handler->methods[0] = name_releases(anchor, handler->parent, handler->methods[0]);
    handler->helpers = name_releases(anchor, handler->parent, handler->helpers);
    handler->events = build_list(anchor);
    collect_nodes(anchor->arena, handler->events, handler->methods[0], AST_PREFIX);
    collect_nodes(anchor->arena, handler->events, handler->helpers, AST_PREFIX);
}

/* How many of the mission's children from `first` to `end` release `handler`. */
static size_t releasers(struct anchor *anchor, const struct part *handler, size_t first, size_t end)
{
    const struct ast *release = release_of(anchor, handler, handler->place);
    size_t count = 0;
    for (size_t i = first; handler->kind == PART_APERIODIC && i < end; i++)
        count += part_is_handler(handler->parent->children.items[i]) &&
                 has_event(anchor, handler->parent->children.items[i], release);
    return count;
}

static bool order_by_release(struct anchor *anchor, struct part *mission)
{
    struct part **parts = mission->children.items;
    size_t count = mission->children.count;
    for (size_t placed = 0; placed < count; placed++) {
        size_t next = placed;
        while (next < count && releasers(anchor, parts[next], placed, count))
            next++;
        if (next == count)
            return diag_fail(anchor->diag, parts[placed]->place,
                             "'%s' is released through a circle of releases", parts[placed]->name);
        struct part *part = parts[next];
        memmove(parts + placed + 1, parts + placed, (next - placed) * sizeof *parts);
        parts[placed] = part;
        if (part->kind == PART_APERIODIC && !releasers(anchor, part, 0, placed))
            return diag_fail(anchor->diag, part->trigger->place,
                             "no handler of '%s' makes the event '%s' that releases '%s'",
                             mission->name, part->trigger->name, part->name);
    }
    return true;
}

bool mission_wire(struct anchor *anchor, struct part *mission, const struct junction *junctions,
                  size_t count)
{
    if (!find_exit(anchor, mission))
        return false;
    for (size_t i = 0; i < count && !anchor->diag->failed; i++)
        check_junction(anchor, mission, &junctions[i]);
    for (size_t i = 0; i < mission->children.count && !anchor->diag->failed; i++)
        if (mission->children.items[i]->kind == PART_LATCH)
            attach_latch(anchor, mission->children.items[i]);
    for (size_t i = 0; i < mission->children.count && !anchor->diag->failed; i++) {
        struct part *part = mission->children.items[i];
        if (part_is_handler(part))
            rewrite_handler(anchor, part);
        else if (part->kind == PART_LATCH)
            part->events = build_list(anchor);
    }
    return !anchor->diag->failed && order_by_release(anchor, mission);
}

/* The memory area of `mission` that uses the channel, or NULL. */
static const struct part *area_on(const struct part *mission, const struct ast *event)
{
    for (size_t i = 0; i < mission->children.count; i++) {
        const struct part *area = mission->children.items[i];
        if (area->kind == PART_MEMORY && !is_on(event, area->exit) &&
            ast_find(area->events, AST_PREFIX, event->name))
            return area;
    }
    return NULL;
}

/* An SCJ program has one process for all its memory, which takes part in every use of a channel. */
bool memory_is_private(struct anchor *anchor)
{
    for (size_t i = 0; i < anchor->parts.count; i++) {
        const struct part *part = anchor->parts.items[i];
        for (size_t e = 0; part_has_role(part) && e < part->events->count; e++) {
            const struct ast *event = part->events->kids[e];
            if (part_is_handler(part) && area_on(part->parent, event))
                continue;
            for (size_t m = 0; m < anchor->sequencer->children.count; m++) {
                const struct part *area = area_on(anchor->sequencer->children.items[m], event);
                if (area)
                    return diag_fail(anchor->diag, event->place,
                                     "'%s' is a channel of the memory area '%s', which does not "
                                     "run beside this",
                                     event->name, area->name);
            }
        }
    }
    return true;
}
