/* The framework's text, built in or from a folder, and how a model comes by what it uses of it. */
#ifndef SPEC_FRAMEWORK_H
#define SPEC_FRAMEWORK_H

#include "spec/spec.h"
#include "syntax/parser.h"

/* The files of specs/framework/, ending with {0}. */
extern const struct source embedded_framework[];

/* The paragraphs of all the .circus and .tex files in `folder`, or the built-in ones for NULL. */
struct ast *framework_load(struct spec *spec, const char *folder, struct diag *diag);

/* `model`, after those paragraphs of the framework that it needs and does not define itself. */
struct ast *framework_link(struct arena *arena, const struct ast *framework, struct ast *model);

#endif
