/* What the steps of the translation share. */
#ifndef SPEC_TRANSLATION_H
#define SPEC_TRANSLATION_H

#include "base/symbols.h"
#include "spec/program.h"
#include "spec/roles.h"
#include "spec/spec.h"

struct translation {
    struct spec *spec;
    struct arena *arena;
    struct diag *diag;
    const struct ast *framework;
    struct program *program; /* of the source, and then of the resolved source */
    struct symbols *taken;   /* every name in the source, and those of new processes */
    size_t numbered;         /* names so far */
};

/* Adds every name in `node` to those that are taken. */
void note_names(struct symbols *taken, const struct ast *node);

/* `base`, or that with underscores, so that it hides no name of the source. */
const char *fresh_name(struct translation *translation, const char *base);

/* A fresh name that is also unlike all earlier ones, as variables in parallel need. */
const char *numbered_name(struct translation *translation, const char *base);

static inline struct ast *make_list(struct translation *translation, struct place place)
{
    return ast_leaf(translation->arena, AST_LIST, place, NULL);
}

/* `channel!value!value -> Skip`. The values end at the first NULL. */
struct ast *make_event(struct translation *translation, struct place place, const char *channel,
                       struct ast *const *values, size_t count);
#define EVENT(translation, place, channel, ...)                                                    \
    make_event(translation, place, channel, AST_KIDS(__VA_ARGS__))

/* `first ; then`, without a needless Skip. */
struct ast *make_sequence(struct translation *translation, struct ast *first, struct ast *then);

/* resolve.c: the source with SCJ's names, types and calls written in plain Circus; or NULL. */
struct ast *resolve_program(struct translation *translation, const struct ast *source);

/* rules.c: what a paragraph may and must hold. */
bool check_paragraph(struct translation *translation, struct ast *paragraph);

/*
 * method.c: `body ; ret`, with `ret` inside the bounds that stand at the body's end. Where that end
 * lies in another action, a copy of it joins `actions`. The return cannot move into a parallel: an
 * `endby` that it follows there, with no other bound, joins `short_limits`. NULL on error.
 */
struct ast *append_return(struct translation *translation, const struct ast *paragraph,
                          struct ast *actions, struct ast *body, struct ast *ret,
                          struct ast *short_limits);

/* method.c: takes the constant `endby` that covers all of `*body` off it. Its length, or NULL. */
struct ast *take_deadline(struct translation *translation, const struct ast *paragraph,
                          struct ast **body);

/* registrations.c: `node` with a loop for each interleaving of registrations. */
struct ast *fold_registrations(struct translation *translation, struct ast *node);

/* shared.c: a LIST of the plain processes that run beside the program's paragraphs. */
struct ast *find_shared_processes(struct translation *translation);

struct application {
    struct ast *process;   /* an AST_BEGIN */
    struct ast *performed; /* the set of channels on which its methods act */
    struct ast *deadline;  /* of a handler's job, or NULL. An aperiodic one's is left to APEHFW. */
    struct ast *short_limits; /* of a handler's job, as append_return gives them; or NULL */
};

/* application.c: the application process of a resolved paragraph. */
bool make_application(struct translation *translation, struct ast *paragraph,
                      struct application *application);

#endif
