/* Runs the phases, and makes a whole model of what each leaves. */
#include "refine/build.h"
#include "refine/events.h"
#include "spec/framework.h"
#include "types/types.h"

#include <string.h>

const char *phase_name(enum phase phase)
{
    static const char *const names[PHASE_COUNT] = {"cf", "ap", "fw", "conv"};
    return names[phase];
}

static bool is_framework_channel(const struct anchor *anchor, const char *name)
{
    return ast_find(anchor->names.framework, AST_CHANNEL, name);
}

/* Hides, in the last process, the framework's channels and those that the anchor hides. */
static void hide_internal_events(struct anchor *anchor, struct ast *processes)
{
    struct ast *events = build_list(anchor), *set = build_set(anchor);
    collect_nodes(anchor->arena, events, processes, AST_PREFIX);
    for (size_t i = 0; i < events->count; i++)
        if (is_framework_channel(anchor, events->kids[i]->name) ||
            channel_set_has(anchor, anchor->hidden, events->kids[i]))
            set_add(anchor, set, events->kids[i]->name);
    struct ast **action = &processes->kids[processes->count - 1]->kids[1];
    if ((*action)->kind == AST_BEGIN)
        action = &(*action)->kids[2];
    *action = AST_NODE(anchor->arena, AST_HIDE, (*action)->place, *action, set);
}

/* The anchor's declarations and `paragraphs`, less the channels that those no longer use. */
static struct ast *make_model(struct anchor *anchor, struct ast *paragraphs)
{
    const struct ast *source = anchor->names.spec->resolved;
    struct ast *model = build_list(anchor), *used = build_list(anchor);
    static const enum ast_kind kinds[] = {AST_CHANNEL, AST_CHANSET_DEF};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        list_merge(anchor, used,
                   program_reach(anchor->names.program, anchor->arena, NULL, paragraphs, kinds[i]));
    for (size_t i = 0; i < source->count; i++) {
        struct ast *paragraph = source->kids[i];
        bool channels = paragraph->kind == AST_CHANNEL || paragraph->kind == AST_CHANSET_DEF;
        if (channels ? ast_find(used, paragraph->kind, paragraph->name) &&
                           !is_framework_channel(anchor, paragraph->name)
                     : paragraph->kind != AST_DEFINE)
            ast_append(anchor->arena, model, paragraph);
    }
    for (size_t i = 0; i < paragraphs->count; i++)
        ast_append(anchor->arena, model, tidy(anchor, paragraphs->kids[i]));
    return model;
}

/* The laws have checked the channels that they bring in. The framework has others, too. */
static void check_names_are_free(struct anchor *anchor)
{
    for (size_t i = 0; i < anchor->parts.count; i++) {
        const struct part *part = anchor->parts.items[i];
        if (part_has_role(part) && ast_find(anchor->names.framework, AST_DEFINE, part->name))
            diag_fail(anchor->diag, part->place, "'%s' is a process of the framework; rename it",
                      part->name);
        for (size_t e = 0; part->kind != PART_TERMINATOR && e < part->events->count; e++) {
            const struct ast *event = part->events->kids[e], *fields = event->kids[0];
            bool release = !strcmp(event->name, "release") && fields->count == 1 &&
                           fields->kids[0]->kind == AST_OUTPUT &&
                           fields->kids[0]->kids[0]->kind == AST_IDENTIFIER;
            if (is_framework_channel(anchor, event->name) && !release &&
                (!part->parent || !part->parent->exit ||
                 strcmp(event->name, "requestTermination") != 0))
                diag_fail(anchor->diag, event->place,
                          "'%s' is a channel of the framework, with another meaning; rename it",
                          event->name);
        }
    }
}

/* Parts that have been moved apart no longer see each other's inputs. */
static void check_scopes(struct anchor *anchor, struct ast *model)
{
    struct diag inner = {0};
    if (!types_check(framework_link(anchor->arena, anchor->names.framework, model),
                     anchor->names.spec->unit, &inner))
        diag_fail(anchor->diag, NOWHERE, "%s (once the anchor's parts are set apart)", inner.text);
}

static struct symbols *create_variable_names(struct anchor *anchor)
{
    static const enum ast_kind binders[] = {AST_DECL, AST_INPUT, AST_REPLICATED};
    struct ast *found = build_list(anchor);
    for (size_t i = 0; i < COUNT_OF(binders); i++)
        collect_nodes(anchor->arena, found, anchor->process->kids[1], binders[i]);
    struct symbols *names = symbols_create();
    for (size_t i = 0; i < found->count; i++)
        symbols_intern(names, found->kids[i]->name);
    return names;
}

static void run_phases(struct anchor *anchor)
{
    static struct ast *(*const phases[PHASE_COUNT])(struct anchor *) = {
        introduce_control_flow, introduce_applications, introduce_framework, convert_to_scj};
    for (; anchor->phase < PHASE_COUNT && !anchor->diag->failed; anchor->phase++) {
        if (anchor->phase == PHASE_CONV)
            check_names_are_free(anchor);
        struct ast *paragraphs = anchor->diag->failed ? NULL : phases[anchor->phase](anchor);
        if (!paragraphs)
            return;
        if (anchor->phase < PHASE_FW)
            hide_internal_events(anchor, paragraphs);
        anchor->derivation->models[anchor->phase] = make_model(anchor, paragraphs);
    }
    if (!anchor->diag->failed)
        check_scopes(anchor, anchor->derivation->models[PHASE_FW]);
}

bool refine(struct spec *spec, struct derivation *derivation, struct diag *diag)
{
    *derivation = (struct derivation){0};
    const struct ast *process = ast_find(spec->resolved, AST_DEFINE, spec->process);
    if (spec->form != SPEC_PROCESS || !process || process->kids[1]->kind != AST_BEGIN) {
        const struct ast *last = spec->resolved->kids[spec->resolved->count - 1];
        return diag_fail(diag, (process ? process : last)->place,
                         "this is not an E-anchor, which is one process, 'begin ... @ Application "
                         "end', without parameters and without SCJ paragraphs");
    }
    struct anchor anchor = {.names = {.spec = spec,
                                      .arena = &spec->arena,
                                      .diag = diag,
                                      .framework = framework_load(spec, NULL, diag),
                                      .program = program_create(spec->resolved),
                                      .taken = symbols_create()},
                            .arena = &spec->arena,
                            .diag = diag,
                            .derivation = derivation,
                            .process = process,
                            .block = process->kids[1]};
    anchor.variables = create_variable_names(&anchor);
    anchor.hidden = build_set(&anchor);
    note_names(anchor.names.taken, spec->resolved);
    if (!diag->failed && anchor_read(&anchor))
        run_phases(&anchor);
    program_destroy(anchor.names.program);
    symbols_destroy(anchor.names.taken);
    symbols_destroy(anchor.variables);
    return !diag->failed;
}
