/* Phase Conv: each pair of framework and application process becomes the paragraph that means it.
 */
#include "refine/build.h"
#include "refine/laws.h"
#include "syntax/operators.h"

#include <string.h>

/* Writes the framework's events as the calls that SCJ paragraphs make. */
static struct ast *as_scj(struct anchor *anchor, struct ast *node)
{
    struct ast *copy = ast_copy(anchor->arena, node);
    for (size_t i = 0; copy && i < copy->count; i++)
        copy->kids[i] = as_scj(anchor, copy->kids[i]);
    if (!copy || copy->kind != AST_PREFIX)
        return copy;
    struct ast *call = build_leaf(anchor, AST_CALL, copy->place, copy->name);
    struct ast *const *fields = copy->kids[0]->kids;
    if (!strcmp(copy->name, "release"))
        call->label = fields[0]->kids[0]->name;
    else if (!strcmp(copy->name, "register"))
        call->label = fields[1]->kids[0]->kids[0]->name;
    else if (!strcmp(copy->name, "requestTermination"))
        call->label = "mission";
    else
        return copy;
    return build_binary(anchor, AST_SEQUENCE, call, copy->kids[1]);
}

static void check_helper_names(struct anchor *anchor, const struct part *part)
{
    static const char *const methods[] = {
        "initial",  "initialize", "initializeApplication", "getSequencer", "getNextMission",
        "handlers", "cleanup",    "handleAsyncEvent",      "cleanUp"};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        const struct ast *helper = ast_find(part->helpers, AST_DEFINE, methods[i]);
        if (helper)
            diag_fail(anchor->diag, helper->place,
                      "SCJ would take '%s' for a method of '%s'; give the action another name",
                      helper->name, part->name);
    }
}

static struct ast *paragraph_of(struct anchor *anchor, const struct part *part)
{
    struct arena *arena = anchor->arena;
    struct place place = part->place;
    const struct role *role = role_of((enum ast_role)part->kind);
    check_helper_names(anchor, part);
    struct ast *methods = ast_copy(arena, part->helpers);
    if (part->initial)
        ast_append(arena, methods, build_definition(anchor, place, "initial", part->initial));
    for (size_t i = 0; i < COUNT_OF(part->methods); i++) {
        if (i && part->methods[i]->kind == AST_SKIP)
            continue;
        struct ast *method =
            build_definition(anchor, place, role->methods[i].name, part->methods[i]);
        if (role->methods[i].result && part->kind != PART_MISSION) {
            struct ast *result =
                AST_NAMED(arena, AST_DECL, place, "return",
                          build_leaf(anchor, AST_NAME, place, role->methods[i].result));
            result->op = MODE_RES;
            ast_append(arena, method->kids[0], result);
        }
        ast_append(arena, methods, method);
    }
    struct ast *start =
        part->period && !part->start ? ast_number(arena, AST_NUMBER, place, 0) : part->start;
    struct ast *paragraph = AST_NAMED(arena, AST_SCJ, place, part->name, part->state,
                                      as_scj(anchor, methods), start, part->period);
    paragraph->op = (int)part->kind;
    record_step(anchor, part, "%s || %s is the meaning of %s %s", role->framework,
                application_name(anchor, part), role_keyword((enum ast_role)part->kind),
                part->name);
    return paragraph;
}

struct ast *convert_to_scj(struct anchor *anchor)
{
    struct ast *paragraphs = build_list(anchor), *memory = memory_process(anchor);
    for (size_t i = 0; i < anchor->parts.count; i++)
        if (part_has_role(anchor->parts.items[i]))
            ast_append(anchor->arena, paragraphs, paragraph_of(anchor, anchor->parts.items[i]));
    if (memory)
        ast_append(anchor->arena, paragraphs, memory);
    return paragraphs;
}
