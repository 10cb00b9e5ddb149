/* The paper's semantic function: each SCJ paragraph becomes "framework || application". */
#ifndef SPEC_TRANSLATE_H
#define SPEC_TRANSLATE_H

#include "spec/spec.h"

/*
 * Makes `resolved` and `meaning`, as yet without the framework's own paragraphs, from `source`.
 * If that has SCJ paragraphs, it also sets `form`, `process` and the bounds of `handlers`.
 * `is_list` says that they stand for a YAML handler list, where a start may have no bound.
 */
bool translate(struct spec *spec, const struct ast *framework, bool is_list, struct diag *diag);

#endif
