#include "refine/laws.h"

#include "refine/build.h"
#include "refine/events.h"
#include "syntax/printer.h"

#include <stdio.h>

void record_step(struct anchor *anchor, const struct part *part, const char *format, ...)
{
    char text[sizeof anchor->diag->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ARENA_PUSH(anchor->arena, anchor->derivation->steps,
               (struct step){anchor->phase, part->place, arena_strdup(anchor->arena, text)});
}

/* `c!x`, of `c!x -> A`. */
static const char *event_text(struct anchor *anchor, const struct ast *event)
{
    struct text text = {0};
    print_inline(&text, build_prefix(anchor, event, build_leaf(anchor, AST_SKIP, NOWHERE, NULL)));
    const char *copy =
        arena_strndup(anchor->arena, text_borrow(&text), text.length - (sizeof " -> Skip" - 1));
    text_release(&text);
    return copy;
}

static bool is_within(const struct part *part, const struct part *whole)
{
    while (part && part != whole)
        part = part->parent;
    return part;
}

static void require_unused(struct anchor *anchor, const char *law, const struct part *part,
                           const struct ast *events, const char *channel)
{
    const struct ast *use = ast_find(events, AST_PREFIX, channel);
    if (use)
        diag_fail(anchor->diag, use->place,
                  "%s does not apply to '%s': it needs the channel '%s' to be unused, and this "
                  "uses it; rename the channel",
                  law, part->name, channel);
}

static void require_unused_within(struct anchor *anchor, const char *law, const struct part *part,
                                  const struct part *whole, const char *channel)
{
    for (size_t i = 0; i < anchor->parts.count; i++)
        if (is_within(anchor->parts.items[i], whole))
            require_unused(anchor, law, part, anchor->parts.items[i]->events, channel);
}

/* Where `part` uses a state variable. */
static struct place use_of(struct anchor *anchor, const struct part *part, const char *variable)
{
    struct ast *names = build_list(anchor);
    collect_nodes(anchor->arena, names,
                  AST_NODE(anchor->arena, AST_LIST, part->place, part->action, part->methods[0],
                           part->methods[1], part->helpers),
                  AST_NAME);
    const struct ast *use = ast_find(names, AST_NAME, variable);
    return use ? use->place : part->place;
}

static void require_disjoint(struct anchor *anchor, const struct part *part,
                             const struct part *inner)
{
    for (size_t v = 0; v < inner->state->count; v++) {
        const char *variable = inner->state->kids[v]->name;
        for (size_t i = 0; i < anchor->parts.count; i++) {
            const struct part *outer = anchor->parts.items[i];
            if (ast_find(outer->state, AST_DECL, variable) && is_within(outer, part->parent) &&
                !is_within(outer, part))
                diag_fail(anchor->diag, use_of(anchor, inner, variable),
                          "Law 1 does not apply to '%s': it needs usedV(F) and usedV(A) to be "
                          "disjoint, but both '%s' and '%s' use the variable '%s'; keep it in "
                          "mission memory, and reach it through channels",
                          part->name, inner->name, outer->name, variable);
        }
    }
}

void law_parallelism_introduction(struct anchor *anchor, struct part *part, const struct ast *call)
{
    struct part *parent = part->parent;
    struct ast *start = build_start(anchor, part), *done = build_done(anchor, part);
    for (size_t i = 0; i < anchor->parts.count; i++)
        if (is_within(anchor->parts.items[i], part))
            require_disjoint(anchor, part, anchor->parts.items[i]);
    require_unused_within(anchor, "Law 1", part, parent, start->name);
    require_unused_within(anchor, "Law 1", part, parent, done->name);

    part->stub = build_prefix(anchor, start, done);
    parent->control = replace_node(anchor, parent->control, call, part->stub);
    part->control =
        build_prefix(anchor, start, build_binary(anchor, AST_SEQUENCE, part->control, done));
    record_step(anchor, part,
                "Law 1 (parallelism introduction) separates %s from %s, with c1 = %s and c2 = %s; "
                "they share no variable, and use neither channel",
                part->name, parent->name, event_text(anchor, start), event_text(anchor, done));
}

struct ast *law_server_introduction(struct anchor *anchor, struct part *part, size_t method,
                                    const struct ast *old, struct ast *then)
{
    const struct framework_method *signature = &role_of((enum ast_role)part->kind)->methods[method];
    require_unused_within(anchor, "Server introduction", part, anchor->safelet, signature->call);
    require_unused_within(anchor, "Server introduction", part, anchor->safelet, signature->ret);
    struct ast *self = build_identifier(anchor, part), *fields[] = {self, self};
    size_t count = (size_t)signature->identifiers;
    struct ast *call = make_event(&anchor->names, part->place, signature->call, fields, count);
    struct ast *ret = make_event(&anchor->names, part->place, signature->ret, fields, count);
    if (!ast_find(part->services, AST_PREFIX, signature->call))
        ast_append(anchor->arena, part->services, method_service(anchor, part, method));
    record_step(anchor, part, "Server introduction moves %s of %s to %s, behind %s and %s",
                signature->name, part->name, application_name(anchor, part), signature->call,
                signature->ret);
    return replace_node(anchor, part->control, old,
                        build_prefix(anchor, call, build_prefix(anchor, ret, then)));
}

void law_unused_behaviour(struct anchor *anchor, struct part *part, const struct ast *synchronised,
                          struct ast *addition)
{
    struct ast *service = part->services->kids[0], *offers = build_list(anchor);
    if (!channel_set_has(anchor, synchronised, service))
        diag_fail(anchor->diag, part->place,
                  "Law 2 does not apply to '%s': '%s' is not synchronised", part->name,
                  service->name);
    struct ast *used = build_list(anchor);
    collect_nodes(anchor->arena, offers, part->control, AST_PREFIX);
    collect_nodes(anchor->arena, used, service, AST_PREFIX);
    collect_nodes(anchor->arena, used, part->helpers, AST_PREFIX);
    /* A is the control's side of the call, which ends with the return. */
    const struct ast *partner = ast_find(offers, AST_PREFIX, service->name);
    ast_append(anchor->arena, used, partner->kids[1]);
    require_unused(anchor, "Law 2", part, used, addition->name);

    ast_append(anchor->arena, part->services, addition);
    record_step(anchor, part,
                "Law 2 (unused behaviour introduction) lets %s offer b = %s beside a = %s; a is "
                "synchronised, and b is unused",
                application_name(anchor, part), event_text(anchor, addition),
                event_text(anchor, service));
}

struct ast *service_channels(struct anchor *anchor)
{
    struct ast *set = build_set(anchor);
    for (size_t i = 0; i < anchor->parts.count; i++) {
        const struct part *part = anchor->parts.items[i];
        const struct role *role = part_has_role(part) ? role_of((enum ast_role)part->kind) : NULL;
        for (size_t m = 0; role && m < COUNT_OF(role->methods) && role->methods[m].name; m++) {
            set_add(anchor, set, role->start);
            if (ast_find(part->services, AST_PREFIX, role->methods[m].call)) {
                set_add(anchor, set, role->methods[m].call);
                set_add(anchor, set, role->methods[m].ret);
            }
        }
    }
    return set;
}
