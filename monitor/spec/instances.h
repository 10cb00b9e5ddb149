/*
 * Which paragraph an expression stands for, and what each paragraph's `initial` is given. A
 * paragraph is one object, and its name is its identifier, so all of this is known from the text.
 */
#ifndef SPEC_INSTANCES_H
#define SPEC_INSTANCES_H

#include "spec/translation.h"

/* A paragraph in the course of being resolved. */
struct scope {
    struct translation *translation;
    const struct ast *paragraph;
    struct ast
        *creations; /* a LIST of what creates paragraphs: APPLY nodes, with fixed arguments */
};

/* The SCJ paragraph that `Reader`, `ReaderID`, `Reader(a)` or `newM Reader(a)` names; or NULL. */
const struct ast *named_paragraph(const struct scope *scope, const struct ast *expression);

/* The constant expression that `expression` always equals, with identifiers; or NULL. */
struct ast *fixed_value(const struct scope *scope, struct ast *expression);

/* Notes the arguments with which `use` creates the paragraph that it names. */
bool note_creation(const struct scope *scope, const struct ast *use);

/* What the scope's paragraph is given for the parameter at `index` of its `initial`; or NULL. */
struct ast *initial_argument(const struct scope *scope, size_t index);

#endif
