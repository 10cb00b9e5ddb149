#include "spec/handler_list.h"

#include "base/duration.h"
#include "base/suggest.h"
#include "base/symbols.h"
#include "spec/constants.h"
#include "spec/program.h"
#include "yaml/fields.h"

#include <string.h>

static bool read_binding(struct spec *spec, struct spec_handler *handler, const char *channel,
                         const struct yaml_value *event, struct diag *diag)
{
    if (!event)
        return true;
    const struct yaml_value *name = event->kind == YAML_MAP ? yaml_find(event, "name") : event;
    const struct yaml_value *where = yaml_find(event, "where");
    if (name != event && !yaml_check_keys(event, "an event", KEYS("name", "where"), diag))
        return false;
    if (!name)
        return diag_fail(diag, event->place, "an event needs a name, such as \"provider:event\"");
    struct binding binding = {.handler = handler->name, .channel = channel, .place = event->place};
    if (!yaml_text(name, "the event's name", &binding.name, diag) ||
        !yaml_expect(where, YAML_MAP, "where", diag))
        return false;
    binding.test_count = where ? where->count : 0;
    struct binding_test *tests = ARENA_NEW(&spec->arena, struct binding_test, binding.test_count);
    for (size_t i = 0; i < binding.test_count; i++) {
        const struct yaml_value *field = where->keys[i];
        if (!yaml_expect(where->items[i], YAML_SCALAR, field->text, diag))
            return false;
        tests[i] = (struct binding_test){field->text, where->items[i]->text, field->place};
    }
    binding.tests = tests;
    ARENA_PUSH(&spec->arena, spec->bindings, binding);
    handler->binding_count++;
    return true;
}

static bool read_bindings(struct spec *spec, struct spec_handler *handler,
                          const struct yaml_value *events, struct diag *diag)
{
    if (!yaml_check_keys(events, "events", KEYS("call", "return", "release"), diag))
        return false;
    const struct yaml_value *call = yaml_find(events, "call"), *end = yaml_find(events, "return");
    const struct yaml_value *release = yaml_find(events, "release");
    if (!call != !end)
        return diag_fail(diag, events->place, "events needs '%s' too, or no job can be timed",
                         call ? "return" : "call");
    if (release && handler->periodic)
        return diag_fail(diag, release->place,
                         "a periodic handler is released by the clock: remove 'release', or "
                         "write 'kind: aperiodic'");
    /* Where the release cannot be seen, the call stands for it. */
    if (!release && !handler->periodic)
        release = call;
    handler->first_binding = spec->bindings.count;
    return read_binding(spec, handler, "release", release, diag) &&
           read_binding(spec, handler, "handleAsyncEventCall", call, diag) &&
           read_binding(spec, handler, "handleAsyncEventRet", end, diag);
}

static struct spec_handler blank_handler(const char *name, struct place place)
{
    return (struct spec_handler){.name = name,
                                 .place = place,
                                 .start = TIME_NONE,
                                 .period = TIME_NONE,
                                 .deadline = TIME_NONE,
                                 .start_by = TIME_NONE,
                                 .queue = 1};
}

static bool read_kind(const struct yaml_value *entry, bool *periodic, struct diag *diag)
{
    int kind = !*periodic;
    bool good =
        yaml_choice(yaml_find(entry, "kind"), "kind", KEYS("periodic", "aperiodic"), &kind, diag);
    *periodic = kind == 0;
    return good;
}

static bool read_cycle(struct spec_handler *handler, const struct yaml_value *entry,
                       struct diag *diag)
{
    const struct yaml_value *drift = yaml_find(entry, "drift");
    const struct yaml_value *overrun = yaml_find(entry, "overrun");
    if (!handler->periodic && (drift || overrun))
        return diag_fail(diag, (drift ? drift : overrun)->place,
                         "only a periodic handler has '%s', and %.100s is aperiodic",
                         drift ? "drift" : "overrun", handler->name);
    int policy = -1;
    bool good =
        yaml_choice(overrun, "overrun",
                    KEYS(overrun_policy_name(OVERRUN_SKIP), overrun_policy_name(OVERRUN_RESTART)),
                    &policy, diag);
    handler->overrun = policy < 0 ? OVERRUN_KEEP : policy ? OVERRUN_RESTART : OVERRUN_SKIP;
    return good && yaml_drift(drift, "drift", &handler->drift, diag);
}

/* What an entry may say both with a model and without. */
static bool read_options(struct spec *spec, struct spec_handler *handler,
                         const struct yaml_value *entry, struct diag *diag)
{
    const struct yaml_value *start_by = yaml_find(entry, "start_by");
    const struct yaml_value *queue = yaml_find(entry, "queue");
    handler->required = true;
    if (start_by)
        handler->start_by_place = start_by->place;
    if (queue && handler->periodic)
        return diag_fail(diag, queue->place, "only an aperiodic handler has a queue");
    return yaml_bound(start_by, "start_by", spec->unit, &handler->start_by, diag) &&
           read_cycle(handler, entry, diag) &&
           yaml_integer(queue, "queue", 1, MAX_QUEUE, &handler->queue, diag) &&
           read_bindings(spec, handler, yaml_find(entry, "events"), diag);
}

/* Leaves `bound` NULL if the key is absent. */
static bool read_bound(struct spec *spec, const struct yaml_value *entry, const char *key,
                       int64_t least, struct ast **bound, struct diag *diag)
{
    const struct yaml_value *value = yaml_find(entry, key);
    if (!value)
        return true;
    *bound = time_literal_read(spec, value, key, diag);
    return *bound && ((*bound)->number >= least ||
                      diag_fail(diag, value->place, "the %s must be longer than 0", key));
}

static bool expand_entry(struct spec *spec, const struct yaml_value *name,
                         const struct yaml_value *entry, struct diag *diag)
{
    struct arena *arena = &spec->arena;
    struct spec_handler handler = blank_handler(name->text, name->place);
    struct ast *start = NULL, *period = NULL, *deadline = NULL;
    handler.periodic = true;
    if (!yaml_text(name, "a handler's name", &handler.name, diag) ||
        !yaml_check_keys(entry, arena_printf(arena, "handler %.100s", name->text),
                         KEYS("period", "deadline", "start", "start_by", "kind", "queue", "events",
                              "drift", "overrun"),
                         diag) ||
        !read_kind(entry, &handler.periodic, diag) ||
        !read_bound(spec, entry, "start", 0, &start, diag) ||
        !read_bound(spec, entry, "period", 1, &period, diag) ||
        !read_bound(spec, entry, "deadline", 1, &deadline, diag))
        return false;
    if (handler.periodic && !period)
        return diag_fail(diag, name->place, "handler %.100s needs a period, or 'kind: aperiodic'",
                         name->text);
    handler.drift = handler.periodic ? spec->drift : 0;
    if (!read_options(spec, &handler, entry, diag))
        return false;
    if (period && deadline && deadline->number > period->number && handler.periodic)
        return diag_fail(diag, deadline->place, "the deadline, %s, may not exceed the period, %s",
                         deadline->label ? deadline->label : duration_format(deadline->number).text,
                         period->label ? period->label : duration_format(period->number).text);

    /* Without a deadline of its own, a periodic job has the one that the framework gives it. */
    struct ast *job = ast_leaf(arena, AST_SKIP, name->place, NULL);
    if (deadline)
        job = AST_NODE(arena, AST_ENDBY, deadline->place, job, deadline, NULL);
    struct ast *none = ast_leaf(arena, AST_LIST, name->place, NULL);
    struct ast *method = AST_NAMED(arena, AST_DEFINE, name->place, "handleAsyncEvent", none, job);
    struct ast *paragraph =
        AST_NAMED(arena, AST_SCJ, name->place, name->text, none,
                  AST_NODE(arena, AST_LIST, name->place, method), start, period);
    paragraph->op = handler.periodic ? ROLE_PERIODIC : ROLE_APERIODIC;
    ast_append(arena, spec->source, paragraph);
    ARENA_PUSH(arena, spec->handlers, handler);
    return true;
}

static bool check_list(const struct yaml_value *list, struct diag *diag)
{
    return yaml_expect(list, YAML_MAP, "handlers", diag) &&
           (!list || list->count <= MAX_HANDLERS ||
            diag_fail(diag, list->place, "too many handlers: the limit is %d", MAX_HANDLERS));
}

bool handler_list_expand(struct spec *spec, const struct yaml_value *list, struct diag *diag)
{
    if (!check_list(list, diag))
        return false;
    if (!list->count)
        return diag_fail(diag, list->place, "handlers is empty, so there is nothing to check");
    spec->source = ast_leaf(&spec->arena, AST_LIST, list->place, NULL);
    for (size_t i = 0; i < list->count; i++)
        if (!expand_entry(spec, list->keys[i], list->items[i], diag))
            return false;
    return true;
}

/* Each name's symbol is 1 more than the index of its handler. */
static bool annotate_paragraph(struct spec *spec, const struct symbols *names,
                               const struct yaml_value *name, const struct yaml_value *entry,
                               struct diag *diag)
{
    symbol found = symbols_find(names, name->text, strlen(name->text));
    if (found)
        return yaml_check_keys(entry, "a handler whose bounds are in the model",
                               KEYS("start_by", "queue", "events", "drift", "overrun"), diag) &&
               read_options(spec, &spec->handlers.items[found - 1], entry, diag);
    struct suggestion suggestion = {.wrong = name->text};
    for (size_t i = 0; i < spec->handlers.count; i++)
        suggestion_consider(&suggestion, spec->handlers.items[i].name);
    if (suggestion.nearest)
        return diag_fail(diag, name->place, "the model has no handler '%s'; did you mean '%s'?",
                         name->text, suggestion.nearest);
    return diag_fail(diag, name->place, "the model has no handler '%.100s'", name->text);
}

/* A model without SCJ paragraphs, such as a translation, may still speak of handlers' events. */
static bool annotate_process(struct spec *spec, const struct yaml_value *name,
                             const struct yaml_value *entry, struct diag *diag)
{
    struct spec_handler handler = blank_handler(name->text, name->place);
    handler.periodic = true;
    if (!yaml_check_keys(entry, "a handler of a plain process", KEYS("kind", "events"), diag) ||
        !read_kind(entry, &handler.periodic, diag) || !read_options(spec, &handler, entry, diag))
        return false;
    ARENA_PUSH(&spec->arena, spec->handlers, handler);
    return true;
}

bool handler_list_annotate(struct spec *spec, const struct yaml_value *list, struct diag *diag)
{
    for (size_t i = 0; i < spec->source->count; i++) {
        const struct ast *paragraph = spec->source->kids[i];
        if (!is_handler(paragraph))
            continue;
        if (spec->handlers.count == MAX_HANDLERS)
            return diag_fail(diag, paragraph->place, "too many handlers: the limit is %d",
                             MAX_HANDLERS);
        struct spec_handler handler = blank_handler(paragraph->name, paragraph->place);
        handler.periodic = paragraph->op == ROLE_PERIODIC;
        handler.drift = handler.periodic ? spec->drift : 0;
        ARENA_PUSH(&spec->arena, spec->handlers, handler);
    }
    size_t paragraphs = spec->handlers.count;
    struct symbols *names = symbols_create();
    for (size_t i = 0; i < paragraphs; i++)
        symbols_intern(names, spec->handlers.items[i].name);
    /* A name that is declared twice puts the symbols out of step, and translation refuses it. */
    if (symbols_count(names) != paragraphs + 1)
        list = NULL;
    bool good = check_list(list, diag);
    for (size_t i = 0; good && list && i < list->count; i++)
        good = paragraphs ? annotate_paragraph(spec, names, list->keys[i], list->items[i], diag)
                          : annotate_process(spec, list->keys[i], list->items[i], diag);
    symbols_destroy(names);
    return good;
}
