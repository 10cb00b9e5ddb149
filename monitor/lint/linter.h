/* What the checks share. They read the spec's `resolved` paragraphs. */
#ifndef LINT_LINTER_H
#define LINT_LINTER_H

#include "base/symbols.h"
#include "lint/lint.h"
#include "spec/program.h"

/* What the text says of the time that an action takes. A bound that is not constant counts as 0. */
struct span {
    int64_t least, most;           /* `most` adds up the bounds on the longest way through */
    int64_t lead_least, lead_most; /* the same, up to its first event */
    bool has_event;                /* on some way through */
    bool open;                     /* an event has no bound, so `most` is no limit */
    bool open_lead;                /* that is so of its first event */
    const char *terms;             /* of `most`, as "ID (60ms) + PTB (100ms)"; or NULL */
    const struct ast *releases;    /* a LIST of the handlers that it always releases; or NULL */
};

struct linter {
    const struct spec *spec;
    struct lint_report *report;
    struct arena *arena;
    struct program *program;
    bool may_overlap;
    struct span *jobs; /* for each of the spec's handlers */
};

void lint_say(struct linter *linter, bool warning, struct place place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#define WARN(linter, place, ...) lint_say(linter, true, place, __VA_ARGS__)
#define NOTE(linter, place, ...) lint_say(linter, false, place, __VA_ARGS__)

/* The nodes of one kind that a method of an SCJ paragraph reaches; none if it is left out. */
const struct ast *reached_by(struct linter *linter, const struct ast *paragraph, const char *method,
                             enum ast_kind kind);

/* bounds.c: bounds that contradict each other. It fills `jobs`. */
void lint_bounds(struct linter *linter);

/* releases.c: who releases whom, whether that fits the cycle, and which pattern it is. */
void lint_releases(struct linter *linter);

/* unused.c: paragraphs and methods that nothing runs. */
void lint_unused(struct linter *linter);

#endif
