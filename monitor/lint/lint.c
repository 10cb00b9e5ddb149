#include "lint/linter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void lint_say(struct linter *linter, bool warning, struct place place, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ARENA_PUSH(linter->arena, linter->report->messages,
               (struct lint_message){place, warning, arena_strdup(linter->arena, text)});
}

const struct ast *reached_by(struct linter *linter, const struct ast *paragraph, const char *method,
                             enum ast_kind kind)
{
    struct ast *root = method_of(paragraph, method);
    return root ? program_reach(linter->program, linter->arena, paragraph, root, kind)
                : ast_leaf(linter->arena, AST_LIST, paragraph->place, NULL);
}

/* Notes about the whole spec have no line, and come last. */
static int by_place(const void *left, const void *right)
{
    const struct lint_message *a = left, *b = right;
    if (!a->place.line != !b->place.line)
        return a->place.line ? -1 : 1;
    int order = strcmp(a->place.file, b->place.file);
    order = order ? order : a->place.line - b->place.line;
    order = order ? order : a->place.column - b->place.column;
    return order ? order : strcmp(a->text, b->text);
}

/* An action that several paragraphs call is checked for each. */
static void sort_and_count(struct lint_report *report)
{
    struct lint_message *messages = report->messages.items;
    if (!messages)
        return;
    qsort(messages, report->messages.count, sizeof *messages, by_place);
    size_t kept = 0;
    for (size_t i = 0; i < report->messages.count; i++)
        if (!kept || by_place(&messages[kept - 1], &messages[i]) != 0) {
            report->warnings += messages[i].warning;
            messages[kept++] = messages[i];
        }
    report->messages.count = kept;
}

struct lint_report *lint_report_create(const struct spec *spec, bool may_overlap)
{
    struct lint_report *report = xcalloc(1, sizeof *report);
    struct linter linter = {
        .spec = spec,
        .report = report,
        .arena = &report->arena,
        .program = program_create(spec->resolved),
        .may_overlap = may_overlap,
        .jobs = ARENA_NEW(&report->arena, struct span, spec->handlers.count),
    };
    lint_bounds(&linter);
    if (spec->is_list) {
        NOTE(&linter, ((struct place){spec->path, 0, 0}),
             "a handler list does not say who releases whom, so it follows no particular pattern");
    } else if (spec->form != SPEC_PROCESS) {
        lint_releases(&linter);
        lint_unused(&linter);
    }
    program_destroy(linter.program);
    sort_and_count(report);
    return report;
}

void lint_report_destroy(struct lint_report *report)
{
    if (!report)
        return;
    arena_release(&report->arena);
    free(report);
}
