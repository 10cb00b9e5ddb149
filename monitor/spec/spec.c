#include "spec/spec.h"

#include "base/drift.h"
#include "base/suggest.h"
#include "base/symbols.h"
#include "spec/constants.h"
#include "spec/files.h"
#include "spec/framework.h"
#include "spec/handler_list.h"
#include "spec/program.h"
#include "spec/translate.h"
#include "syntax/tree.h"
#include "types/types.h"
#include "yaml/fields.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A key of the YAML file overrides the same key in the model's own comments. */
struct settings {
    const struct yaml_value *file, *model;
};

static const struct yaml_value *setting(struct settings settings, const char *key)
{
    const struct yaml_value *value = yaml_find(settings.file, key);
    return value ? value : yaml_find(settings.model, key);
}

static bool read_model(struct spec *spec, struct source source, struct settings *settings,
                       struct diag *diag)
{
    const char *text = source_settings(&spec->arena, source);
    settings->model = yaml_parse(&spec->arena, source.file, text, strlen(text), diag);
    if (!settings->model ||
        !yaml_check_keys(settings->model, "a model's settings",
                         KEYS("latency", "drift", "process", "unobserved", "unit", "handlers"),
                         diag))
        return false;
    source.has_unit = setting(*settings, "unit") != NULL;
    spec->source = parse_program(&spec->arena, source, diag);
    if (spec->source)
        spec->source->place = (struct place){source.file, 1, 1};
    return spec->source;
}

static bool read_named_model(struct spec *spec, const struct yaml_value *name,
                             struct settings *settings, struct diag *diag)
{
    const char *path = NULL;
    if (!yaml_text(name, "model", &path, diag))
        return false;
    path = yaml_resolve_path(&spec->arena, name);
    if (access(path, R_OK) != 0)
        return diag_fail(diag, name->place, "the model %s cannot be read: %s", path,
                         strerror(errno));
    struct source source;
    return source_read(&spec->arena, path, &source, diag) &&
           read_model(spec, source, settings, diag);
}

/* Leaves `spec->source` NULL for a handler list. */
static bool read_files(struct spec *spec, struct source source, struct settings *settings,
                       struct diag *diag)
{
    if (source_is_model(source))
        return read_model(spec, source, settings, diag);
    const struct yaml_value *file =
        yaml_parse(&spec->arena, source.file, source.text, strlen(source.text), diag);
    settings->file = file;
    if (!file || !yaml_check_keys(file, "a spec",
                                  KEYS("handlers", "latency", "drift", "model", "constants",
                                       "process", "unobserved", "unit"),
                                  diag))
        return false;
    if (yaml_find(file, "model"))
        return read_named_model(spec, yaml_find(file, "model"), settings, diag);
    if (!yaml_find(file, "handlers"))
        return diag_fail(diag, file->place, "a spec needs 'handlers' or 'model'");
    for (const char *const *key = KEYS("constants", "process"); *key; key++)
        if (yaml_find(file, *key))
            return diag_fail(diag, yaml_find(file, *key)->place, "'%s' needs a 'model'", *key);
    return true;
}

static bool read_times(struct spec *spec, struct settings settings, struct diag *diag)
{
    const struct yaml_value *unit = setting(settings, "unit");
    const struct yaml_value *latency = setting(settings, "latency");
    if (!yaml_duration(unit, "unit", 0, &spec->unit, diag))
        return false;
    if (unit && !spec->unit)
        return diag_fail(diag, unit->place, "the unit must be longer than 0");
    if (latency)
        spec->latency_place = latency->place;
    return yaml_bound(latency, "latency", spec->unit, &spec->latency, diag) &&
           yaml_drift(setting(settings, "drift"), "drift", &spec->drift, diag);
}

static bool check_drift_applies(const struct spec *spec, const struct yaml_value *drift,
                                struct diag *diag)
{
    return !spec->drift || spec->form != SPEC_PROCESS ||
           diag_fail(diag, drift->place,
                     "this key is for periodic handlers, and the model is a plain process: write "
                     "'A drift %s' in it, around the action A whose waits follow another clock",
                     drift_format(spec->drift).text);
}

static struct ast *find_paragraph(const struct spec *spec, enum ast_kind kind, const char *what,
                                  const char *name, struct place place, struct diag *diag)
{
    struct ast *found = ast_find(spec->meaning, kind, name);
    struct suggestion suggestion = {.wrong = name};
    for (size_t i = 0; !found && i < spec->meaning->count; i++)
        if (spec->meaning->kids[i]->kind == kind)
            suggestion_consider(&suggestion, spec->meaning->kids[i]->name);
    if (suggestion.nearest)
        diag_fail(diag, place, "the model has no %s '%s'; did you mean '%s'?", what, name,
                  suggestion.nearest);
    else if (!found)
        diag_fail(diag, place, "the model has no %s '%.100s'", what, name);
    return found;
}

static bool read_unobserved(struct spec *spec, const struct yaml_value *list, struct diag *diag)
{
    bool single = list && list->kind == YAML_SCALAR;
    if (!single && !yaml_expect(list, YAML_LIST, "unobserved", diag))
        return false;
    for (size_t i = 0; list && i < (single ? 1 : list->count); i++) {
        const struct yaml_value *item = single ? list : list->items[i];
        const char *name = NULL;
        if (!yaml_text(item, "a channel", &name, diag) ||
            !find_paragraph(spec, AST_CHANNEL, "channel", name, item->place, diag))
            return false;
        ARENA_PUSH(&spec->arena, spec->unobserved,
                   ast_leaf(&spec->arena, AST_NAME, item->place, name));
    }
    return true;
}

/* The last process without parameters, or else the last of all. */
static const struct ast *default_process(const struct ast *source)
{
    const struct ast *last = NULL;
    for (size_t i = 0; i < source->count; i++) {
        const struct ast *process = source->kids[i];
        if (process->kind == AST_DEFINE &&
            (!last || last->kids[0]->count || !process->kids[0]->count))
            last = process;
    }
    return last;
}

/* Monitors `process`, which like the framework's may have identifiers that the trace fills in. */
static bool monitor_process(struct spec *spec, const struct ast *process, struct diag *diag)
{
    struct arena *arena = &spec->arena;
    const struct ast *parameters = process->kids[0];
    spec->process = process->name;
    if (!parameters->count)
        return true;
    struct ast *call = ast_leaf(arena, AST_CALL, process->place, process->name);
    for (size_t i = 0; i < parameters->count; i++) {
        if (!ast_is(parameters->kids[i]->kids[0], AST_NAME, "ID"))
            return diag_fail(diag, process->place,
                             "%s has parameters: add a process that gives them values, as in "
                             "'process System = %s(...)'",
                             process->name, process->name);
        ast_append(arena, call, ast_leaf(arena, AST_NAME, process->place, "any"));
    }
    do
        spec->process = arena_printf(arena, "Any%s", spec->process);
    while (ast_find(spec->meaning, AST_DEFINE, spec->process));
    ast_append(arena, spec->meaning,
               AST_NAMED(arena, AST_DEFINE, process->place, spec->process,
                         ast_leaf(arena, AST_LIST, process->place, NULL), call));
    return true;
}

/* A process that is picked out of an SCJ program is checked only for the handlers that it has. */
static void keep_handlers_of(struct spec *spec, const struct ast *process)
{
    struct program *program = program_create(spec->meaning);
    const struct ast *components =
        program_reach(program, &spec->arena, NULL, process->kids[1], AST_COMPONENT);
    program_destroy(program);
    struct symbols *names = symbols_create();
    for (size_t i = 0; i < components->count; i++)
        if (components->kids[i]->kids[1]->kind == AST_IDENTIFIER)
            symbols_intern(names, components->kids[i]->kids[1]->name);
    size_t kept = 0;
    for (size_t i = 0; i < spec->handlers.count; i++) {
        const char *name = spec->handlers.items[i].name;
        if (symbols_find(names, name, strlen(name)))
            spec->handlers.items[kept++] = spec->handlers.items[i];
    }
    symbols_destroy(names);
    spec->handlers.count = kept;
    if (!components->count)
        spec->form = SPEC_PROCESS;
}

static bool choose_process(struct spec *spec, const struct yaml_value *choice, struct diag *diag)
{
    const char *name = spec->process;
    if (!yaml_text(choice, "process", &name, diag))
        return false;
    if (spec->process && !strcmp(name, spec->process))
        return true;
    const struct ast *process =
        choice ? find_paragraph(spec, AST_DEFINE, "process", name, choice->place, diag)
               : default_process(spec->source);
    if (!process)
        return diag_fail(diag, spec->source->place,
                         "the model has no process and no SCJ paragraph, so nothing to check");
    if (spec->form != SPEC_PROCESS)
        keep_handlers_of(spec, process);
    return monitor_process(spec, process, diag);
}

/* For as long as the check takes, a constant without a value has an unknown one. */
static bool check_open_types(struct spec *spec, struct diag *diag)
{
    struct ast *any = ast_leaf(&spec->arena, AST_NAME, NOWHERE, "any");
    struct ast *paragraphs = ast_copy(&spec->arena, spec->meaning);
    for (size_t i = 0; i < paragraphs->count; i++) {
        const struct ast *paragraph = paragraphs->kids[i];
        if (paragraph->kind == AST_CONST && !paragraph->kids[1]) {
            paragraphs->kids[i] = ast_copy(&spec->arena, paragraph);
            paragraphs->kids[i]->kids[1] = any;
        }
    }
    return types_check(paragraphs, spec->unit, diag);
}

static bool load(struct spec *spec, struct source source, const char *folder, bool open,
                 struct diag *diag)
{
    struct settings settings = {0};
    if (!read_files(spec, source, &settings, diag) || !read_times(spec, settings, diag))
        return false;
    const struct yaml_value *handlers = setting(settings, "handlers");
    spec->is_list = !spec->source;
    if (spec->is_list ? !handler_list_expand(spec, handlers, diag)
                      : !constants_set(spec, setting(settings, "constants"), diag) ||
                            !handler_list_annotate(spec, handlers, diag))
        return false;
    const struct ast *framework = framework_load(spec, folder, diag);
    if (!framework || !translate(spec, framework, diag))
        return false;
    spec->meaning = framework_link(&spec->arena, framework, spec->meaning);
    return choose_process(spec, setting(settings, "process"), diag) &&
           check_drift_applies(spec, setting(settings, "drift"), diag) &&
           read_unobserved(spec, setting(settings, "unobserved"), diag) &&
           (open ? check_open_types(spec, diag) : types_check(spec->meaning, spec->unit, diag));
}

/* The file is read only if `text` is NULL. */
static struct spec *create(const char *path, const char *text, const char *framework, bool open,
                           struct diag *diag)
{
    struct spec *spec = xcalloc(1, sizeof *spec);
    spec->path = arena_strdup(&spec->arena, path);
    struct source source = {.file = spec->path,
                            .text = arena_strdup(&spec->arena, text ? text : "")};
    if ((text || source_read(&spec->arena, path, &source, diag)) &&
        load(spec, source, framework, open, diag))
        return spec;
    spec_destroy(spec);
    return NULL;
}

struct spec *spec_load(const char *path, const char *framework, struct diag *diag)
{
    return create(path, NULL, framework, false, diag);
}

struct spec *spec_load_open(const char *path, const char *framework, struct diag *diag)
{
    return create(path, NULL, framework, true, diag);
}

struct spec *spec_parse(const char *name, const char *text, struct diag *diag)
{
    return create(name, text, NULL, false, diag);
}

struct place spec_memory_rule(const struct spec *spec, const char *subject)
{
    const struct ast *rule = ast_find(spec->source, AST_SCJ, subject);
    if (!rule)
        rule = ast_find(spec->meaning, AST_DEFINE, "MemoryFW");
    return rule ? rule->place : NOWHERE;
}

void spec_destroy(struct spec *spec)
{
    if (!spec)
        return;
    arena_release(&spec->arena);
    free(spec);
}
