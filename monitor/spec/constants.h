/* The YAML key `constants`. */
#ifndef SPEC_CONSTANTS_H
#define SPEC_CONSTANTS_H

#include "spec/spec.h"
#include "yaml/document.h"

/* Sets constants of `spec->source`, and declares those that it only uses. `map` may be NULL. */
bool constants_set(struct spec *spec, const struct yaml_value *map, struct diag *diag);

/* An AST_DURATION for a duration, a rate or a fraction in the YAML. NULL on error. */
struct ast *time_literal_read(struct spec *spec, const struct yaml_value *value, const char *what,
                              struct diag *diag);

#endif
