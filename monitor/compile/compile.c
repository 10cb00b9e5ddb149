#include "compile/compile.h"

#include "compile/elaborate.h"
#include "compile/layout.h"
#include "compile/routes.h"

#include <stdlib.h>

static void declare_globals(struct compiler *compiler, const struct ast *program)
{
    for (size_t i = 0; i < program->count; i++) {
        const struct ast *paragraph = program->kids[i];
        struct global *global = compiler_global(compiler, paragraph->name);
        if (paragraph->kind == AST_CHANNEL || paragraph->kind == AST_CHANSET_DEF) {
            global->channels = paragraph;
        } else if (paragraph->kind == AST_CONST || paragraph->kind == AST_FUNCTION) {
            global->value = paragraph;
        } else if (paragraph->kind == AST_DEFINE) {
            global->action = paragraph;
            global->definition = definition_create(compiler, paragraph);
        } else {
            global->type = paragraph;
        }
    }
    for (size_t i = 0; i < program->count; i++)
        if (program->kids[i]->kind == AST_CHANNEL)
            compile_channel(compiler, program->kids[i]->name);
}

static void build_automata(struct compiler *compiler, const part_list *parts)
{
    struct builder builder = {0};
    for (size_t i = 0; i < parts->count && !compiler->diag->failed; i++) {
        arena_reset(&builder.arena);
        builder = (struct builder){.compiler = compiler,
                                   .arena = builder.arena,
                                   .scratch = builder.scratch,
                                   .place = parts->items[i].place};
        struct draft draft = draft_part(&builder, &parts->items[i]);
        if (!compiler->diag->failed)
            lay_out(&builder, &draft, &parts->items[i]);
    }
    arena_release(&builder.arena);
    arena_release(&builder.scratch);
}

static void compile_process(struct compiler *compiler)
{
    const struct spec *spec = compiler->spec;
    declare_globals(compiler, spec->meaning);
    const struct ast *process = compiler_global(compiler, spec->process)->action;
    if (!process) {
        diag_fail(compiler->diag, (struct place){.file = spec->path}, "there is no process '%s'",
                  spec->process);
        return;
    }
    struct part whole = {.node = elaborate_process(compiler, process),
                         .name = symbols_intern(compiler->network->symbols, process->name),
                         .place = process->place};
    if (compiler->diag->failed)
        return;
    part_list parts = partition(compiler, whole);
    build_automata(compiler, &parts);
    if (!compiler->diag->failed)
        route_events(compiler, &parts);
}

static struct network *compile(const struct spec *spec, struct symbols *symbols, bool ideal,
                               struct diag *diag)
{
    struct network *network = xcalloc(1, sizeof *network);
    *network = (struct network){.symbols = symbols, .unit = spec->unit};
    struct compiler compiler = {.spec = spec,
                                .network = network,
                                .diag = diag,
                                .ideal = ideal,
                                .names = symbols_create(),
                                .last_wait_most = TIME_NONE};
    while (compiler.cells.count < FIRST_TIMER)
        compiler_add_timer(&compiler, "", NULL);
    compile_process(&compiler);
    symbols_destroy(compiler.names);
    free(compiler.globals.items);
    free(compiler.cells.items);
    arena_release(&compiler.arena);
    if (!diag->failed)
        return network;
    network_destroy(network);
    return NULL;
}

struct network *network_compile(const struct spec *spec, struct symbols *symbols, struct diag *diag)
{
    return compile(spec, symbols, false, diag);
}

struct network *network_compile_ideal(const struct spec *spec, struct symbols *symbols,
                                      struct diag *diag)
{
    return compile(spec, symbols, true, diag);
}
