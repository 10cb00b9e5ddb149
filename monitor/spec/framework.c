#include "spec/framework.h"

#include "spec/files.h"
#include "spec/program.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool add_source(struct spec *spec, struct ast *framework, struct source source,
                       struct diag *diag)
{
    source.has_unit = spec->unit != 0;
    const struct ast *paragraphs = parse_program(&spec->arena, source, diag);
    if (!paragraphs)
        return false;
    ARENA_PUSH(&spec->arena, spec->framework_files, source.file);
    for (size_t i = 0; i < paragraphs->count; i++) {
        struct ast *paragraph = paragraphs->kids[i];
        const struct ast *earlier = ast_find(framework, paragraph->kind, paragraph->name);
        if (paragraph->kind == AST_SCJ)
            return diag_fail(diag, paragraph->place, "a framework may not hold SCJ paragraphs");
        /* A figure from the paper needs its channels declared beside it to stand alone. */
        if (earlier && (paragraph->kind != AST_CHANNEL || !ast_equal(earlier, paragraph)))
            return diag_fail(diag, paragraph->place,
                             "the framework defines '%s' twice: also at %s:%d", paragraph->name,
                             earlier->place.file, earlier->place.line);
        if (!earlier)
            ast_append(&spec->arena, framework, paragraph);
    }
    return true;
}

static int is_framework_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && is_model_name(entry->d_name);
}

static bool add_folder(struct spec *spec, struct ast *framework, const char *folder,
                       struct diag *diag)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_framework_file, alphasort);
    if (count < 0)
        return diag_fail(diag, framework->place, "the framework cannot be read: %s",
                         strerror(errno));
    if (!count)
        diag_fail(diag, framework->place, "the framework folder has no .circus or .tex file");
    for (int i = 0; i < count; i++) {
        const char *path =
            arena_printf(&spec->arena, "%s%s%s", folder,
                         folder[strlen(folder) - 1] == '/' ? "" : "/", entries[i]->d_name);
        struct source source;
        if (!diag->failed && source_read(&spec->arena, path, &source, diag))
            add_source(spec, framework, source, diag);
        free(entries[i]);
    }
    free(entries);
    return !diag->failed;
}

struct ast *framework_load(struct spec *spec, const char *folder, struct diag *diag)
{
    struct place place = {arena_strdup(&spec->arena, folder ? folder : "framework"), 0, 0};
    struct ast *framework = ast_leaf(&spec->arena, AST_LIST, place, NULL);
    if (folder)
        return add_folder(spec, framework, folder, diag) ? framework : NULL;
    for (const struct source *source = embedded_framework; source->file; source++)
        if (!add_source(spec, framework, *source, diag))
            return NULL;
    return framework;
}

struct ast *framework_link(struct arena *arena, const struct ast *framework, struct ast *model)
{
    static const enum ast_kind kinds[] = {AST_TYPE_DEF, AST_CONST,       AST_FUNCTION, AST_CLASS,
                                          AST_CHANNEL,  AST_CHANSET_DEF, AST_DEFINE};
    struct program *own = program_create(model);
    struct ast *offered = ast_leaf(arena, AST_LIST, framework->place, NULL);
    for (size_t i = 0; i < framework->count; i++)
        if (!program_find(own, framework->kids[i]->kind, framework->kids[i]->name))
            ast_append(arena, offered, framework->kids[i]);
    program_destroy(own);

    struct program *library = program_create(offered);
    struct ast *linked = ast_leaf(arena, AST_LIST, model->place, NULL);
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        const struct ast *reached = program_reach(library, arena, NULL, model, kinds[k]);
        for (size_t i = 0; i < offered->count; i++)
            for (size_t r = 0; offered->kids[i]->kind == kinds[k] && r < reached->count; r++)
                if (reached->kids[r] == offered->kids[i])
                    ast_append(arena, linked, offered->kids[i]);
    }
    program_destroy(library);
    for (size_t i = 0; i < model->count; i++)
        ast_append(arena, linked, model->kids[i]);
    return linked;
}
