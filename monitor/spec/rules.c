/* What an SCJ paragraph may and must hold: its release parameters, methods and allocations. */
#include "spec/translation.h"

#include "base/suggest.h"

#include <string.h>

enum {
    MAX_METHODS = 1000,
    MAX_PARAGRAPH_NODES = 50000 /* resolving a name may search the whole paragraph */
};

static size_t count_nodes(const struct ast *node)
{
    size_t count = node != NULL;
    for (size_t i = 0; node && i < node->count; i++)
        count += count_nodes(node->kids[i]);
    return count;
}

static bool check_release_parameters(const struct ast *paragraph, struct diag *diag)
{
    const struct ast *start = paragraph->kids[2], *period = paragraph->kids[3];
    if (paragraph->op == ROLE_PERIODIC)
        return period || diag_fail(diag, paragraph->place,
                                   "periodic handler %s needs a period: write 'start 0 period P'",
                                   paragraph->name);
    return (!start && !period) ||
           diag_fail(diag, (period ? period : start)->place, "only a periodic handler has a %s",
                     period ? "period" : "start");
}

/* A method that is left out may do anything, so a misspelt one would go unchecked. */
static bool check_spelling(struct translation *translation, struct ast *paragraph, const char *name)
{
    if (method_of(paragraph, name))
        return true;
    struct ast *calls = make_list(translation, paragraph->place);
    collect_nodes(translation->arena, calls, paragraph, AST_CALL);
    const struct ast *methods = paragraph->kids[1];
    for (size_t i = 0; i < methods->count; i++) {
        const struct ast *method = methods->kids[i];
        struct suggestion suggestion = {.wrong = method->name};
        suggestion_consider(&suggestion, name);
        if (suggestion.nearest && suggestion.distance <= 2 &&
            !ast_find(calls, AST_CALL, method->name))
            return diag_fail(translation->diag, method->place,
                             "nothing calls '%s'; did you mean '%s'?", method->name, name);
    }
    return true;
}

static bool check_parameters(const struct ast *method, const struct framework_method *expected,
                             struct diag *diag)
{
    const struct ast *parameters = method->kids[0];
    if (!parameters->count ||
        (expected->result && parameters->count == 1 && parameters->kids[0]->op != MODE_VAL))
        return true;
    if (expected->result)
        return diag_fail(diag, method->place, "%s has only a result: write 'res return : %s @'",
                         method->name, expected->result);
    return diag_fail(diag, method->place, "%s has no parameters and no result", method->name);
}

/* `areas` has a bit for each ast_area. */
static bool check_allocations(struct translation *translation, const struct ast *paragraph,
                              struct ast *method, unsigned areas)
{
    static const char *const keywords[] = {"newI", "newM", "newPR", "newPM"};
    static const char *const names[] = {"immortal", "mission", "per-release", "private"};
    const char *allowed = paragraph->op == ROLE_SAFELET ? "only newI"
                          : paragraph->op == ROLE_SEQUENCER
                              ? "newI and newM"
                              : "newI and newM, and newPM in initialize";
    const struct ast *uses =
        program_reach(translation->program, translation->arena, paragraph, method, AST_NEW);
    for (size_t i = 0; i < uses->count; i++) {
        const struct ast *use = uses->kids[i];
        if (!(areas >> use->op & 1))
            return diag_fail(
                translation->diag, use->place,
                "%s allocates in %s memory, which %s of %s %s may not: a %s may use %s",
                keywords[use->op], names[use->op], method->name, role_of(paragraph->op)->noun,
                paragraph->name, role_of(paragraph->op)->noun, allowed);
    }
    return true;
}

static unsigned areas_open_to(const struct ast *paragraph, const struct ast *method)
{
    unsigned outer = 1U << AREA_IMMORTAL | 1U << AREA_MISSION;
    if (paragraph->op == ROLE_SAFELET)
        return 1U << AREA_IMMORTAL;
    /* An auxiliary method may serve `initialize`; it is checked again with any other caller. */
    bool is_private = paragraph->op == ROLE_MISSION && strcmp(method->name, "cleanup") != 0 &&
                      strcmp(method->name, "initial") != 0;
    return is_private ? outer | 1U << AREA_PRIVATE : outer;
}

bool check_paragraph(struct translation *translation, struct ast *paragraph)
{
    const struct role *role = role_of(paragraph->op);
    const struct ast *methods = paragraph->kids[1];
    if (methods->count > MAX_METHODS)
        return diag_fail(translation->diag, paragraph->place,
                         "%s has too many methods: the limit is %d", paragraph->name, MAX_METHODS);
    if (count_nodes(paragraph) > MAX_PARAGRAPH_NODES)
        return diag_fail(translation->diag, paragraph->place,
                         "%s is too large: the limit is %d names, numbers and operators",
                         paragraph->name, MAX_PARAGRAPH_NODES);
    bool good = check_release_parameters(paragraph, translation->diag) &&
                check_spelling(translation, paragraph, "initial");
    for (size_t i = 0; good && i < COUNT_OF(role->methods) && role->methods[i].name; i++) {
        const struct ast *method = method_of(paragraph, role->methods[i].name);
        good = method ? check_parameters(method, &role->methods[i], translation->diag)
                      : check_spelling(translation, paragraph, role->methods[i].name);
    }
    for (size_t i = 0; good && i < methods->count; i++) {
        struct ast *method = methods->kids[i];
        if (method_of(paragraph, method->name) != method)
            return diag_fail(translation->diag, method->place, "%s defines '%s' twice",
                             paragraph->name, method->name);
        good = is_handler(paragraph) ||
               check_allocations(translation, paragraph, method, areas_open_to(paragraph, method));
    }
    return good;
}
