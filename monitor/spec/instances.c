#include "spec/instances.h"

#include <string.h>

enum {
    MAX_STEPS = 500 /* of one search for a value, which ends cycles of assignments */
};

const struct ast *named_paragraph(const struct scope *scope, const struct ast *expression)
{
    const struct program *program = scope->translation->program;
    enum ast_kind kind = expression->kind;
    if (kind != AST_NAME && kind != AST_APPLY && kind != AST_NEW && kind != AST_IDENTIFIER)
        return NULL;
    const char *name = expression->name;
    const struct ast *paragraph = program_find(program, AST_SCJ, name);
    size_t length = strlen(name);
    if (!paragraph && kind == AST_NAME && length > 2 && !strcmp(name + length - 2, "ID")) {
        const struct ast *constant = program_find(program, AST_CONST, name);
        if (!constant || !constant->kids[1])
            paragraph = program_find(program, AST_SCJ,
                                     arena_strndup(scope->translation->arena, name, length - 2));
    }
    bool hidden = paragraph && (kind == AST_NAME || kind == AST_APPLY) &&
                  declares_variable(scope->paragraph, name);
    return hidden ? NULL : paragraph;
}

struct ast *initial_argument(const struct scope *scope, size_t index)
{
    const struct ast *creation = ast_find(scope->creations, AST_APPLY, scope->paragraph->name);
    return creation && index < creation->count ? creation->kids[index] : NULL;
}

/* The variable that `x` or `this.x` names, or NULL. */
static const char *variable_named(const struct scope *scope, const struct ast *node)
{
    bool member = node->kind == AST_MEMBER && ast_is(node->kids[0], AST_NAME, "this");
    bool variable = node->kind == AST_NAME && declares_variable(scope->paragraph, node->name);
    return member || variable ? node->name : NULL;
}

struct search {
    const struct scope *scope;
    int steps;
};

/* The values that one variable is given. */
struct sources {
    const char *name;
    struct ast *value;
    bool varies;
};

static struct ast *search_value(struct search *search, struct ast *expression);

static void add_source(struct sources *sources, struct ast *value)
{
    sources->varies |= !value || (sources->value && !ast_equal(sources->value, value));
    sources->value = value;
}

static void search_sources(struct search *search, const struct ast *node, struct sources *sources)
{
    if (!node || sources->varies)
        return;
    if (ast_is(node, AST_INPUT, sources->name) || ast_is(node, AST_REPLICATED, sources->name))
        add_source(sources, NULL);
    for (size_t i = 0; node->kind == AST_DEFINE && i < node->kids[0]->count; i++)
        if (ast_is(node->kids[0]->kids[i], AST_DECL, sources->name))
            add_source(sources,
                       strcmp(node->name, "initial") ? NULL : initial_argument(search->scope, i));
    const struct ast *callee =
        node->kind == AST_CALL
            ? program_callee(search->scope->translation->program, search->scope->paragraph, node)
            : NULL;
    for (size_t i = 0; callee && i < node->count && i < callee->kids[0]->count; i++)
        if (callee->kids[0]->kids[i]->op != MODE_VAL && ast_uses(node->kids[i], sources->name))
            add_source(sources, NULL);
    if (node->kind == AST_ASSIGN && !strcmp(node->kids[0]->name, sources->name)) {
        const char *copied = variable_named(search->scope, node->kids[1]);
        if (!ast_is(node->kids[1], AST_NAME, "null") &&
            (!copied || strcmp(copied, sources->name) != 0))
            add_source(sources, search_value(search, node->kids[1]));
    }
    for (size_t i = 0; i < node->count; i++)
        search_sources(search, node->kids[i], sources);
}

static bool holds_object(const struct ast *node)
{
    bool found = node && node->kind == AST_NEW;
    for (size_t i = 0; node && !found && i < node->count; i++)
        found = holds_object(node->kids[i]);
    return found;
}

static struct ast *search_value(struct search *search, struct ast *expression)
{
    const struct scope *scope = search->scope;
    struct arena *arena = scope->translation->arena;
    bool in_paragraph = scope->paragraph->kind == AST_SCJ;
    const struct ast *paragraph = in_paragraph && ast_is(expression, AST_NAME, "this")
                                      ? scope->paragraph
                                      : named_paragraph(scope, expression);
    if (paragraph)
        return ast_leaf(arena, AST_IDENTIFIER, expression->place, paragraph->name);
    struct sources sources = {.name = variable_named(scope, expression)};
    if (sources.name) {
        if (!in_paragraph || ++search->steps > MAX_STEPS)
            return NULL;
        search_sources(search, scope->paragraph, &sources);
        /* An object in a variable can change, and a copy of it would not. */
        return sources.varies || holds_object(sources.value) ? NULL : sources.value;
    }
    if (ast_is(expression, AST_NAME, "now") ||
        (expression->kind == AST_APPLY && declares_variable(scope->paragraph, expression->name)))
        return NULL;
    struct ast *copy = ast_copy(arena, expression);
    for (size_t i = 0; i < copy->count; i++) {
        if (!copy->kids[i])
            continue;
        copy->kids[i] = search_value(search, copy->kids[i]);
        if (!copy->kids[i])
            return NULL;
    }
    return copy;
}

struct ast *fixed_value(const struct scope *scope, struct ast *expression)
{
    return search_value(&(struct search){scope, 0}, expression);
}

bool note_creation(const struct scope *scope, const struct ast *use)
{
    struct translation *translation = scope->translation;
    const struct ast *paragraph = program_find(translation->program, AST_SCJ, use->name);
    const struct ast *initial = method_of(paragraph, "initial");
    size_t expected = initial ? initial->kids[0]->count : 0;
    if (!use->count)
        return true;
    if (use->count != expected)
        return diag_fail(translation->diag, use->place,
                         "the `initial` of %s has %zu parameter%s, not %zu", use->name, expected,
                         expected == 1 ? "" : "s", use->count);
    if (scope->paragraph->kind == AST_SCJ && is_handler(scope->paragraph))
        return diag_fail(translation->diag, use->place, "a handler may not create %s", use->name);
    struct ast *creation = ast_leaf(translation->arena, AST_APPLY, use->place, use->name);
    for (size_t i = 0; i < use->count; i++) {
        struct ast *value = fixed_value(scope, use->kids[i]);
        if (!value)
            return diag_fail(translation->diag, use->kids[i]->place,
                             "an argument of %s must be a constant or name a paragraph; data that "
                             "is shared belongs in a process, behind channels",
                             use->name);
        ast_append(translation->arena, creation, value);
    }
    const struct ast *earlier = ast_find(scope->creations, AST_APPLY, use->name);
    if (earlier && !ast_equal(earlier, creation))
        return diag_fail(translation->diag, use->place,
                         "%s is created with other arguments on line %d: a paragraph is one "
                         "object, so write another for the second",
                         use->name, earlier->place.line);
    ast_append(translation->arena, scope->creations, creation);
    return true;
}
