/* Adds up the waits and bounds of each action, and holds them against the bounds around it. */
#include "lint/linter.h"

#include "base/duration.h"
#include "syntax/parser.h"
#include "syntax/printer.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_TERMS = 300
};

struct walk {
    struct linter *linter;
    const struct ast *paragraph; /* whose variables hide constants */
    const struct ast *scope;     /* whose actions hide global ones, or NULL */
    bool in_job;
    int depth;
    struct symbols *variables; /* of all paragraphs: few constants need a closer look */
    struct symbols *callees;   /* by address */
    ARRAY(struct span) callee_spans;
};

static int64_t shorter(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t longer(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* "PD (180ms)", or only the length where the text says no more. */
static const char *term(struct walk *walk, const struct ast *bound, int64_t length)
{
    struct text text = {0};
    print_inline(&text, bound);
    const char *term = bound->kind == AST_DURATION && !bound->fraction
                           ? arena_strdup(walk->linter->arena, duration_format(length).text)
                           : arena_printf(walk->linter->arena, "%.60s (%s)", text_borrow(&text),
                                          duration_format(length).text);
    text_release(&text);
    return term;
}

static bool uses_variable(const struct walk *walk, const struct ast *node)
{
    bool found = node && node->kind == AST_NAME &&
                 symbols_find(walk->variables, node->name, strlen(node->name)) &&
                 program_find(walk->linter->program, AST_CONST, node->name) &&
                 declares_variable(walk->paragraph, node->name);
    for (size_t i = 0; node && !found && i < node->count; i++)
        found = uses_variable(walk, node->kids[i]);
    return found;
}

static int64_t length_of(struct walk *walk, const struct ast *bound)
{
    if (!bound || uses_variable(walk, bound))
        return TIME_NONE;
    int64_t length = program_time(walk->linter->program, bound, walk->linter->spec->unit);
    if (length == TIME_NONE || length >= 0)
        return length;
    WARN(walk->linter, bound->place, "%s is negative", term(walk, bound, length));
    return TIME_NONE;
}

static const char *add_terms(struct walk *walk, const char *a, const char *b)
{
    if (!a || !b)
        return a ? a : b;
    if (strlen(a) + strlen(b) > LONGEST_TERMS)
        return "its waits and bounds";
    return arena_printf(walk->linter->arena, "%s + %s", a, b);
}

/* The handlers in both lists, or in either. */
static const struct ast *join_releases(struct walk *walk, const struct ast *a, const struct ast *b,
                                       bool both)
{
    if (!a || !b)
        return both ? NULL : a ? a : b;
    struct arena *arena = walk->linter->arena;
    struct ast *joined = both ? ast_leaf(arena, AST_LIST, a->place, NULL) : ast_copy(arena, a);
    for (size_t i = 0; i < b->count; i++)
        if ((ast_find(a, AST_IDENTIFIER, b->kids[i]->name) != NULL) == both)
            ast_append(arena, joined, b->kids[i]);
    return joined;
}

static struct span in_sequence(struct walk *walk, struct span a, struct span b)
{
    return (struct span){
        .least = time_add(a.least, b.least),
        .most = time_add(a.most, b.most),
        .lead_least = a.has_event ? a.lead_least : time_add(a.least, b.lead_least),
        .lead_most = a.has_event ? a.lead_most : time_add(a.most, b.lead_most),
        .has_event = a.has_event || b.has_event,
        .open = a.open || b.open || (a.has_event && b.open_lead),
        .open_lead = a.has_event ? a.open_lead : b.open_lead,
        .terms = add_terms(walk, a.terms, b.terms),
        .releases = join_releases(walk, a.releases, b.releases, false),
    };
}

/* A choice runs one side, and a parallel both. */
static struct span side_by_side(struct walk *walk, struct span a, struct span b, bool choice)
{
    return (struct span){
        .least = choice ? shorter(a.least, b.least) : longer(a.least, b.least),
        .most = longer(a.most, b.most),
        .lead_least = shorter(a.lead_least, b.lead_least),
        .lead_most = longer(a.lead_most, b.lead_most),
        .has_event = a.has_event || b.has_event,
        .open = a.open || b.open || (!choice && a.has_event && b.has_event),
        .open_lead = a.open_lead || b.open_lead,
        .terms = a.most >= b.most ? a.terms : b.terms,
        .releases = join_releases(walk, a.releases, b.releases, choice),
    };
}

static struct span measure(struct walk *walk, const struct ast *action);

static struct span measure_prefix(struct walk *walk, const struct ast *prefix)
{
    struct span event = {.has_event = true, .open_lead = true};
    const struct ast *fields = prefix->kids[0];
    struct ast *subject = fields->count ? fields->kids[0]->kids[0] : NULL;
    if (!strcmp(prefix->name, "release") && subject && subject->kind == AST_IDENTIFIER)
        event.releases = AST_NODE(walk->linter->arena, AST_LIST, prefix->place, subject);
    return in_sequence(walk, event, measure(walk, prefix->kids[1]));
}

static struct span measure_wait(struct walk *walk, const struct ast *wait)
{
    const struct ast *upper = wait->kids[1] ? wait->kids[1] : wait->kids[0];
    int64_t least = length_of(walk, wait->kids[0]), most = length_of(walk, upper);
    if (most != TIME_NONE && least > most)
        WARN(walk->linter, wait->place, "contradictory bounds: it waits at least %s and at most %s",
             term(walk, wait->kids[0], least), term(walk, upper, most));
    struct span span = {.least = longer(least, 0), .open = most == TIME_NONE};
    span.lead_least = span.least;
    span.lead_most = span.most = longer(most, span.least);
    if (span.most)
        span.terms = term(walk, most == span.most ? upper : wait->kids[0], span.most);
    return span;
}

static struct span measure_startby(struct walk *walk, const struct ast *action)
{
    struct span span = measure(walk, action->kids[0]);
    int64_t bound = action->kids[2] ? TIME_NONE : length_of(walk, action->kids[1]);
    if (bound == TIME_NONE || !span.has_event)
        return span;
    const char *own = term(walk, action->kids[1], bound);
    if (span.lead_least > bound)
        WARN(walk->linter, action->place,
             "contradictory bounds: it must start within %s, but first waits %s", own,
             duration_format(span.lead_least).text);
    if (span.open_lead && bound > span.lead_most) {
        span.most = time_add(span.most, bound - span.lead_most);
        span.terms = span.lead_most ? "its waits and bounds" : add_terms(walk, own, span.terms);
        span.lead_most = bound;
    }
    span.open_lead = false;
    return span;
}

/* The paper's PTB + ID <= PD: a job that keeps all its inner bounds must meet its deadline. */
static void hold_against(struct walk *walk, struct span span, struct place place, const char *what,
                         int64_t bound)
{
    if (span.least > bound)
        WARN(walk->linter, place,
             "contradictory bounds: it must end within %s, but takes at least %s", what,
             duration_format(span.least).text);
    else if (walk->in_job && span.most > bound)
        WARN(walk->linter, place, "broken lockstep condition: %s = %s, which exceeds %s",
             span.terms, duration_format(span.most).text, what);
}

static struct span measure_endby(struct walk *walk, const struct ast *action)
{
    struct span span = measure(walk, action->kids[0]);
    int64_t bound = action->kids[2] ? TIME_NONE : length_of(walk, action->kids[1]);
    if (bound == TIME_NONE)
        return span;
    const char *own = term(walk, action->kids[1], bound);
    hold_against(walk, span, action->place, own, bound);
    if (span.open || span.open_lead || span.most > bound) {
        span.most = bound;
        span.terms = own;
        span.lead_most = span.open_lead ? bound : shorter(span.lead_most, bound);
    }
    span.least = shorter(span.least, bound);
    span.open = span.open_lead = false;
    return span;
}

static int64_t at_fastest(int64_t length, int64_t drift)
{
    const int64_t billion = 1000000000;
    return length - length / billion * drift - (length % billion * drift + billion - 1) / billion;
}

/* Its waits may be shorter than they are written, and then contradict less. */
static struct span measure_drift(struct walk *walk, const struct ast *action)
{
    struct span span = measure(walk, action->kids[0]);
    span.least = at_fastest(span.least, action->number);
    span.lead_least = at_fastest(span.lead_least, action->number);
    return span;
}

/* Within a recursion, the call adds nothing. */
static struct span measure_action(struct walk *walk, const struct ast *action, bool global)
{
    symbol index = symbols_intern(walk->callees,
                                  arena_printf(walk->linter->arena, "%p", (const void *)action));
    if (index < walk->callee_spans.count)
        return walk->callee_spans.items[index];
    while (walk->callee_spans.count <= index)
        PUSH(walk->callee_spans, (struct span){.open = true});
    const struct ast *paragraph = walk->paragraph, *scope = walk->scope;
    if (global) {
        walk->paragraph = action;
        walk->scope = NULL;
    }
    struct span span = measure(walk, action->kids[1]);
    walk->paragraph = paragraph;
    walk->scope = scope;
    walk->callee_spans.items[index] = span;
    return span;
}

static struct span measure_call(struct walk *walk, const struct ast *call)
{
    const struct ast *callee = program_callee(walk->linter->program, walk->scope, call);
    if (!callee)
        return (struct span){.open = true};
    return measure_action(walk, callee, !walk->scope || !method_of(walk->scope, call->name));
}

static struct span measure_process(struct walk *walk, const struct ast *process)
{
    const struct ast *outer = walk->scope;
    walk->scope = process;
    for (size_t i = 0; i < process->kids[1]->count; i++)
        measure_action(walk, process->kids[1]->kids[i], false);
    struct span span = measure(walk, process->kids[2]);
    walk->scope = outer;
    return span;
}

static struct span measure_sides(struct walk *walk, const struct ast *action, size_t first,
                                 size_t end, bool choice)
{
    struct span span = measure(walk, action->kids[first]);
    for (size_t i = first + 1; i < end; i++)
        span = side_by_side(walk, span, measure(walk, action->kids[i]), choice);
    return span;
}

static struct span measure_kind(struct walk *walk, const struct ast *action)
{
    switch (action->kind) {
    case AST_PREFIX:
        return measure_prefix(walk, action);
    case AST_WAIT:
        return measure_wait(walk, action);
    case AST_STARTBY:
        return measure_startby(walk, action);
    case AST_ENDBY:
        return measure_endby(walk, action);
    case AST_DRIFT:
        return measure_drift(walk, action);
    case AST_CALL:
        return measure_call(walk, action);
    case AST_BEGIN:
        return measure_process(walk, action);
    case AST_SEQUENCE: {
        struct span first = measure(walk, action->kids[0]);
        return in_sequence(walk, first, measure(walk, action->kids[1]));
    }
    case AST_IF:
        return measure_sides(walk, action, 1, 3, true);
    case AST_GUARDED:
    case AST_EXTERNAL:
    case AST_INTERNAL:
    case AST_INTERRUPT:
        return measure_sides(walk, action, 0, action->count, true);
    case AST_PARALLEL:
    case AST_INTERLEAVE:
    case AST_SHARING:
        return measure_sides(walk, action, 0, 2, false);
    case AST_GUARD:
    case AST_VAR:
    case AST_REPLICATED:
        return measure(walk, action->kids[1]);
    case AST_MU:
    case AST_HIDE:
    case AST_LATENCY:
    case AST_OVERRUN:
    case AST_COMPONENT:
    case AST_PERFORMS:
        return measure(walk, action->kids[0]);
    default:
        return (struct span){0};
    }
}

static struct span measure(struct walk *walk, const struct ast *action)
{
    if (!action || walk->depth == MAX_NESTING)
        return (struct span){0};
    walk->depth++;
    struct span span = measure_kind(walk, action);
    walk->depth--;
    return span;
}

/* The period bounds the return too, which is enough where the limit allows as much. */
static void check_return(struct walk *walk, const struct spec_handler *handler)
{
    for (size_t i = 0; handler->short_limits && i < handler->short_limits->count; i++) {
        const struct ast *limit = handler->short_limits->kids[i];
        if (ast_is(limit->kids[1], AST_NAME, "forever") ||
            (handler->period > 0 && length_of(walk, limit->kids[1]) >= handler->period))
            continue;
        WARN(walk->linter, limit->place,
             "unbounded return: an endby inside a parallel bounds only its own events, so %s may "
             "return at any time%s; put an endby around the whole parallel",
             handler->name, handler->periodic ? " within its period" : "");
        return;
    }
}

static void check_handler(struct walk *walk, const struct spec_handler *handler, struct span job)
{
    struct linter *linter = walk->linter;
    const struct ast *period = walk->paragraph->kids[3];
    const struct ast *method = method_of(walk->paragraph, "handleAsyncEvent");
    struct place place = method ? method->place : handler->place;
    length_of(walk, walk->paragraph->kids[2]);
    if (length_of(walk, period) == 0)
        WARN(linter, period->place, "the period of %s is 0", handler->name);
    else if (handler->period > 0 && handler->deadline > handler->period)
        WARN(linter, place, "contradictory bounds: the deadline of %s, %s, exceeds its period, %s",
             handler->name, duration_format(handler->deadline).text,
             term(walk, period, handler->period));
    else if (handler->period > 0)
        hold_against(
            walk, job, place,
            arena_printf(linter->arena, "the period, %s", term(walk, period, handler->period)),
            handler->period);
    if (handler->deadline != TIME_NONE && handler->start_by > handler->deadline)
        WARN(linter, handler->start_by_place,
             "contradictory bounds: %s may start %s late, but its deadline is %s", handler->name,
             duration_format(handler->start_by).text, duration_format(handler->deadline).text);
}

void lint_bounds(struct linter *linter)
{
    const struct spec *spec = linter->spec;
    struct walk walk = {.linter = linter, .callees = symbols_create(), .in_job = true};
    struct ast *binders = ast_leaf(linter->arena, AST_LIST, NOWHERE, NULL);
    collect_nodes(linter->arena, binders, spec->resolved, AST_DECL);
    collect_nodes(linter->arena, binders, spec->resolved, AST_INPUT);
    collect_nodes(linter->arena, binders, spec->resolved, AST_REPLICATED);
    walk.variables = symbols_create();
    for (size_t i = 0; i < binders->count; i++)
        symbols_intern(walk.variables, binders->kids[i]->name);
    for (size_t i = 0; i < spec->handlers.count; i++) {
        walk.paragraph = walk.scope =
            program_find(linter->program, AST_SCJ, spec->handlers.items[i].name);
        if (!walk.paragraph)
            continue;
        const struct ast *method = method_of(walk.paragraph, "handleAsyncEvent");
        if (method)
            linter->jobs[i] = measure_action(&walk, method, false);
        check_handler(&walk, &spec->handlers.items[i], linter->jobs[i]);
        check_return(&walk, &spec->handlers.items[i]);
    }
    walk.in_job = false;
    for (size_t i = 0; i < spec->resolved->count; i++) {
        const struct ast *paragraph = walk.paragraph = walk.scope = spec->resolved->kids[i];
        if (paragraph->kind == AST_DEFINE)
            measure_action(&walk, paragraph, true);
        for (size_t m = 0; paragraph->kind == AST_SCJ && m < paragraph->kids[1]->count; m++)
            measure_action(&walk, paragraph->kids[1]->kids[m], false);
    }
    symbols_destroy(walk.variables);
    symbols_destroy(walk.callees);
    free(walk.callee_spans.items);
}
