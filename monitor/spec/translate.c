#include "spec/translate.h"

#include "base/duration.h"
#include "spec/translation.h"

#include <string.h>

struct composition {
    struct translation *translation;
    struct spec *spec;
    struct arena *arena;
    bool optional;       /* without a safelet, the trace need not show all the parts */
    struct ast *shared;  /* the plain processes that run beside the program */
    struct ast *watched; /* their events, which must not be hidden from them */
    struct ast *parts[ROLE_APERIODIC + 1]; /* calls of the paragraphs' processes, by role */
    const struct ast *sequencer;
};

static const char *new_process_name(struct translation *translation, const char *base)
{
    const char *name = fresh_name(translation, base);
    symbols_intern(translation->taken, name);
    return name;
}

/* Returns a call of the new process. */
static struct ast *add_process(struct composition *composition, struct place place,
                               const char *name, struct ast *body)
{
    struct arena *arena = composition->arena;
    ast_append(arena, composition->spec->meaning,
               AST_NAMED(arena, AST_DEFINE, place, name, make_list(composition->translation, place),
                         body));
    return ast_leaf(arena, AST_CALL, place, name);
}

static struct ast *make_component(struct composition *composition, struct ast *process,
                                  struct place place, const char *name, bool optional)
{
    struct ast *component = AST_NODE(composition->arena, AST_COMPONENT, place, process,
                                     ast_leaf(composition->arena, AST_IDENTIFIER, place, name));
    component->number = optional;
    return component;
}

/* `identifier` is NULL for a process that takes none. */
static struct ast *call_framework(struct composition *composition, struct place place,
                                  const char *name, struct ast *identifier)
{
    struct translation *translation = composition->translation;
    if (!ast_find(translation->framework, AST_DEFINE, name) &&
        !program_find(translation->program, AST_DEFINE, name))
        diag_fail(translation->diag, translation->framework->place,
                  "the framework has no process %s: the folder replaces all of the built-in one",
                  name);
    return ast_create(composition->arena, AST_CALL, place, name, &identifier, identifier ? 1 : 0);
}

static struct ast *hide_calls(struct composition *composition, const struct ast *paragraph,
                              struct ast *process)
{
    const struct role *role = role_of(paragraph->op);
    struct ast *hidden = ast_leaf(composition->arena, AST_CHANSET, paragraph->place, NULL);
    const char *channels[] = {role->methods[0].call, role->methods[0].ret, NULL, NULL, NULL};
    /* Missions and handlers share the channels of `cleanup`, so those stay visible. */
    if (paragraph->op == ROLE_SAFELET) {
        channels[2] = role->methods[1].call;
        channels[3] = role->methods[1].ret;
        channels[4] = role->done;
    }
    for (size_t i = 0; i < COUNT_OF(channels) && channels[i]; i++)
        if (!ast_find(composition->watched, AST_PREFIX, channels[i]))
            ast_append(composition->arena, hidden,
                       ast_leaf(composition->arena, AST_EVENTS, paragraph->place, channels[i]));
    return hidden->count ? AST_NODE(composition->arena, AST_HIDE, paragraph->place, process, hidden)
                         : process;
}

static void record_bounds(struct composition *composition, const struct ast *paragraph,
                          const struct ast *deadline, struct spec_handler *handler)
{
    const struct spec *spec = composition->spec;
    const struct program *program = composition->translation->program;
    handler->deadline = program_time(program, deadline, spec->unit);
    if (handler->periodic) {
        handler->start =
            paragraph->kids[2] ? program_time(program, paragraph->kids[2], spec->unit) : 0;
        handler->period = program_time(program, paragraph->kids[3], spec->unit);
        handler->period_text =
            program_fine_time_text(program, composition->arena, paragraph->kids[3], spec->unit);
        if (!deadline)
            handler->deadline = handler->period;
    }
    if (handler->start_by == TIME_NONE &&
        (spec->latency_place.file || !composition->spec->is_list)) {
        handler->start_by = spec->latency;
        handler->start_by_place = spec->latency_place;
    }
}

/* How late a handler's call may come: by `start_by`, and by its deadline at the latest. */
static struct ast *allow_latency(struct composition *composition, struct ast *process,
                                 const struct ast *paragraph, const struct ast *deadline,
                                 const struct spec_handler *handler)
{
    struct arena *arena = composition->arena;
    bool given = handler->start_by != TIME_NONE;
    if (composition->spec->is_list && handler->periodic &&
        (!given || handler->start_by > handler->deadline)) {
        struct place place = (deadline ? deadline : paragraph->kids[3])->place;
        process = AST_NODE(arena, AST_LATENCY, place, process,
                           ast_number(arena, AST_DURATION, place, handler->deadline));
        process->label = "deadline";
        return process;
    }
    if (!given)
        return AST_NODE(arena, AST_LATENCY, handler->place, process,
                        ast_leaf(arena, AST_NAME, handler->place, "forever"));
    if (!handler->start_by_place.file)
        return process;
    return AST_NODE(arena, AST_LATENCY, handler->start_by_place, process,
                    ast_number(arena, AST_DURATION, handler->start_by_place, handler->start_by));
}

/* These stand around the framework alone: the waits and pins in a job are no part of its cycle. */
static struct ast *loosen_cycle(struct arena *arena, struct ast *framework,
                                const struct spec_handler *handler)
{
    if (handler->drift) {
        framework = AST_NODE(arena, AST_DRIFT, framework->place, framework);
        framework->number = handler->drift;
    }
    if (handler->overrun != OVERRUN_KEEP) {
        framework = AST_NODE(arena, AST_OVERRUN, framework->place, framework);
        framework->op = (int)handler->overrun;
    }
    return framework;
}

/* `handler` is NULL for the other roles. */
static bool translate_paragraph(struct composition *composition, struct ast *paragraph,
                                struct spec_handler *handler)
{
    struct translation *translation = composition->translation;
    struct arena *arena = composition->arena;
    struct place place = paragraph->place;
    struct application application;
    if (!make_application(translation, paragraph, &application))
        return false;
    const char *name = paragraph->name;
    if (ast_find(translation->framework, AST_DEFINE, name))
        name = new_process_name(translation, name);
    struct ast *app = add_process(
        composition, place, new_process_name(translation, arena_printf(arena, "%s_App", name)),
        application.process);
    if (application.performed->count)
        app = AST_NODE(arena, AST_PERFORMS, place, app, application.performed);

    struct ast *self = ast_leaf(arena, AST_IDENTIFIER, place, paragraph->name);
    struct ast *framework = call_framework(composition, place, role_of(paragraph->op)->framework,
                                           paragraph->op == ROLE_SEQUENCER ? NULL : self);
    if (handler && !handler->periodic) {
        ast_append(arena, framework, ast_number(arena, AST_NUMBER, place, handler->queue));
        ast_append(arena, framework,
                   application.deadline ? application.deadline
                                        : ast_leaf(arena, AST_NAME, place, "forever"));
    } else if (handler) {
        framework = loosen_cycle(arena, framework, handler);
    }
    struct ast *process =
        hide_calls(composition, paragraph, AST_NODE(arena, AST_SHARING, place, framework, app));
    if (handler) {
        handler->short_limits = application.short_limits;
        record_bounds(composition, paragraph, application.deadline, handler);
        process = allow_latency(composition, process, paragraph, application.deadline, handler);
    }
    process = make_component(composition, process, place, paragraph->name, composition->optional);
    ast_append(arena, composition->parts[paragraph->op],
               add_process(composition, place, name, process));
    if (paragraph->op == ROLE_SEQUENCER)
        composition->sequencer = paragraph;
    return !translation->diag->failed;
}

/* The framework alone stands for a part that the model leaves out. */
static struct ast *part_or_framework(struct composition *composition, enum ast_role role)
{
    const struct ast *parts = composition->parts[role];
    if (parts->count)
        return ast_join(composition->arena, AST_INTERLEAVE, parts->kids, parts->count);
    struct ast *any = ast_leaf(composition->arena, AST_NAME, parts->place, "any");
    return make_component(composition,
                          call_framework(composition, parts->place, role_of(role)->framework,
                                         role == ROLE_SEQUENCER ? NULL : any),
                          parts->place, role_of(role)->noun, true);
}

static void add_system(struct composition *composition)
{
    struct arena *arena = composition->arena;
    struct place place = composition->spec->source->place;
    struct ast *all =
        AST_NODE(arena, AST_LIST, place, part_or_framework(composition, ROLE_SAFELET));
    struct ast *sequencer = part_or_framework(composition, ROLE_SEQUENCER);
    struct ast *missions = part_or_framework(composition, ROLE_MISSION);
    /* In one component with the sequencer, only one mission at a time adds to the states. */
    if (composition->parts[ROLE_MISSION]->count) {
        const struct ast *own = composition->sequencer;
        ast_append(arena, all,
                   make_component(composition,
                                  AST_NODE(arena, AST_SHARING, place, sequencer, missions),
                                  own ? own->place : place, own ? own->name : "sequencer",
                                  composition->optional));
    } else {
        ast_append(arena, all, sequencer);
        ast_append(arena, all, missions);
    }
    for (int role = ROLE_PERIODIC; role <= ROLE_APERIODIC; role++)
        for (size_t i = 0; i < composition->parts[role]->count; i++)
            ast_append(arena, all, composition->parts[role]->kids[i]);
    for (size_t i = 0; i < composition->shared->count; i++) {
        const struct ast *process = composition->shared->kids[i];
        ast_append(arena, all,
                   make_component(composition,
                                  ast_leaf(arena, AST_CALL, process->place, process->name),
                                  process->place, process->name, false));
    }
    ast_append(arena, all,
               make_component(composition, call_framework(composition, place, "MemoryFW", NULL),
                              place, "memory", true));
    composition->spec->process = new_process_name(composition->translation, "System");
    add_process(composition, place, composition->spec->process,
                ast_join(arena, AST_SHARING, all->kids, all->count));
}

static bool compose(struct translation *translation)
{
    struct spec *spec = translation->spec;
    struct composition composition = {.translation = translation,
                                      .spec = spec,
                                      .arena = translation->arena,
                                      .optional = spec->form == SPEC_HANDLERS};
    for (size_t i = 0; i < COUNT_OF(composition.parts); i++)
        composition.parts[i] = make_list(translation, spec->source->place);
    composition.shared = find_shared_processes(translation);
    composition.watched = program_reach(translation->program, translation->arena, NULL,
                                        composition.shared, AST_PREFIX);
    spec->meaning = make_list(translation, spec->source->place);
    struct spec_handler *handler = spec->handlers.items;
    for (size_t i = 0; i < spec->resolved->count; i++) {
        struct ast *paragraph = spec->resolved->kids[i];
        if (paragraph->kind != AST_SCJ)
            ast_append(translation->arena, spec->meaning, paragraph);
        else if (!translate_paragraph(&composition, paragraph,
                                      is_handler(paragraph) ? handler++ : NULL))
            return false;
    }
    add_system(&composition);
    spec->meaning = fold_registrations(translation, spec->meaning);
    return !translation->diag->failed;
}

/* Level 1 has one safelet and one sequencer. */
static bool find_form(struct translation *translation)
{
    struct spec *spec = translation->spec;
    const struct ast *first[ROLE_APERIODIC + 1] = {0};
    for (size_t i = 0; i < spec->source->count; i++) {
        const struct ast *paragraph = spec->source->kids[i];
        if (paragraph->kind != AST_SCJ)
            continue;
        const struct ast *namesake = program_find(translation->program, AST_SCJ, paragraph->name);
        if (namesake != paragraph)
            return diag_fail(translation->diag, paragraph->place,
                             "'%s' is defined twice: also on line %d", paragraph->name,
                             namesake->place.line);
        if (paragraph->op < ROLE_MISSION && first[paragraph->op])
            return diag_fail(translation->diag, paragraph->place,
                             "a program has one %s, and this one has %s already",
                             role_of(paragraph->op)->noun, first[paragraph->op]->name);
        first[paragraph->op] = paragraph;
        spec->form = first[ROLE_SAFELET] ? SPEC_PROGRAM : SPEC_HANDLERS;
    }
    return true;
}

bool translate(struct spec *spec, const struct ast *framework, struct diag *diag)
{
    struct translation translation = {.spec = spec,
                                      .arena = &spec->arena,
                                      .diag = diag,
                                      .framework = framework,
                                      .program = program_create(spec->source),
                                      .taken = symbols_create()};
    note_names(translation.taken, spec->source);
    for (size_t i = 0; i < framework->count; i++)
        symbols_intern(translation.taken, framework->kids[i]->name);
    if (find_form(&translation))
        spec->meaning = spec->resolved = resolve_program(&translation, spec->source);
    if (spec->resolved && spec->form != SPEC_PROCESS) {
        program_destroy(translation.program);
        translation.program = program_create(spec->resolved);
        compose(&translation);
    }
    program_destroy(translation.program);
    symbols_destroy(translation.taken);
    return !diag->failed;
}
