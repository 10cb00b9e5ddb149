/* Parts of an SCJ program that can never run. */
#include "lint/linter.h"

#include "spec/roles.h"

#include <string.h>

static bool has_name(const struct symbols *names, const char *name)
{
    return symbols_find(names, name, strlen(name));
}

static void check_methods(struct linter *linter, const struct ast *paragraph)
{
    const struct role *role = role_of(paragraph->op);
    const struct ast *methods = paragraph->kids[1];
    struct ast *roots = ast_leaf(linter->arena, AST_LIST, paragraph->place, NULL);
    for (size_t i = 0; i < methods->count; i++)
        if (role_has_method(role, methods->kids[i]->name) ||
            !strcmp(methods->kids[i]->name, "initial"))
            ast_append(linter->arena, roots, methods->kids[i]);
    const struct ast *reached =
        program_reach(linter->program, linter->arena, paragraph, roots, AST_DEFINE);
    for (size_t i = 0; i < methods->count; i++)
        if (!ast_find(reached, AST_DEFINE, methods->kids[i]->name))
            WARN(linter, methods->kids[i]->place, "nothing calls %s of %s %s, so it is not checked",
                 methods->kids[i]->name, role->noun, paragraph->name);
}

/* Adds the handlers that a mission registers. False if one of them is not a constant. */
static bool add_registered(struct linter *linter, const struct ast *mission, struct symbols *names)
{
    const struct ast *events = reached_by(linter, mission, "initialize", AST_PREFIX);
    for (size_t i = 0; i < events->count; i++) {
        const struct ast *fields = events->kids[i]->kids[0];
        if (strcmp(events->kids[i]->name, "register") != 0)
            continue;
        const struct ast *set = fields->count == 2 ? fields->kids[1]->kids[0] : NULL;
        if (!set || set->kind != AST_SET_OF)
            return false;
        for (size_t h = 0; h < set->count; h++) {
            if (set->kids[h]->kind != AST_IDENTIFIER)
                return false;
            symbols_intern(names, set->kids[h]->name);
        }
    }
    return true;
}

/* A handler that always releases one outside its mission could not finish a job. */
static void check_mission(struct linter *linter, const struct ast *mission)
{
    struct symbols *own = symbols_create();
    bool known = add_registered(linter, mission, own);
    for (size_t i = 0; known && i < linter->spec->handlers.count; i++) {
        const char *name = linter->spec->handlers.items[i].name;
        const struct ast *released = has_name(own, name) ? linter->jobs[i].releases : NULL;
        for (size_t r = 0; released && r < released->count; r++)
            if (!has_name(own, released->kids[r]->name))
                WARN(linter, mission->place, "%s registers %s, but not %s, which that releases",
                     mission->name, name, released->kids[r]->name);
    }
    symbols_destroy(own);
}

static void check_registrations(struct linter *linter)
{
    const struct spec *spec = linter->spec;
    struct symbols *registered = symbols_create();
    bool has_mission = false, known = true;
    for (size_t i = 0; i < spec->resolved->count; i++) {
        const struct ast *mission = spec->resolved->kids[i];
        if (mission->kind != AST_SCJ || mission->op != ROLE_MISSION)
            continue;
        has_mission = true;
        known &= add_registered(linter, mission, registered);
        check_mission(linter, mission);
    }
    for (size_t i = 0; has_mission && known && i < spec->handlers.count; i++)
        if (!has_name(registered, spec->handlers.items[i].name))
            WARN(linter, spec->handlers.items[i].place,
                 "nothing registers %s: write register(%s) in a mission's initialize",
                 spec->handlers.items[i].name, spec->handlers.items[i].name);
    symbols_destroy(registered);
}

/* A safelet or a sequencer that names some paragraphs of the next role should name them all. */
static void check_returned(struct linter *linter, struct ast *parent)
{
    const struct ast *paragraphs = linter->spec->resolved;
    const char *method = parent->op == ROLE_SAFELET ? "getSequencer" : "getNextMission";
    if (!method_of(parent, method) || reached_by(linter, parent, method, AST_INPUT)->count)
        return;
    const struct ast *named =
        program_reach(linter->program, linter->arena, NULL, parent, AST_IDENTIFIER);
    for (size_t i = 0; i < paragraphs->count; i++) {
        const struct ast *child = paragraphs->kids[i];
        if (child->kind == AST_SCJ && child->op == parent->op + 1 &&
            !ast_find(named, AST_IDENTIFIER, child->name))
            WARN(linter, child->place, "%s of %s never returns %s", method, parent->name,
                 child->name);
    }
}

void lint_unused(struct linter *linter)
{
    check_registrations(linter);
    for (size_t i = 0; i < linter->spec->resolved->count; i++) {
        struct ast *paragraph = linter->spec->resolved->kids[i];
        if (paragraph->kind == AST_SCJ)
            check_methods(linter, paragraph);
        if (paragraph->kind == AST_SCJ && paragraph->op < ROLE_MISSION)
            check_returned(linter, paragraph);
    }
}
