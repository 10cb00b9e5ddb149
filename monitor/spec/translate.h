/* The paper's semantic function: each SCJ paragraph becomes "framework || application". */
#ifndef SPEC_TRANSLATE_H
#define SPEC_TRANSLATE_H

#include "spec/spec.h"

/*
 * Makes `resolved` and `meaning`, as yet without the framework's own paragraphs, from `source`.
 * If that has SCJ paragraphs, it also sets `form`, `process` and the bounds of `handlers`.
 */
bool translate(struct spec *spec, const struct ast *framework, struct diag *diag);

#endif
