/* Loads specs from text, as the files spec.yaml and model.circus of a scratch folder. */
#ifndef TESTS_SPEC_FIXTURE_H
#define TESTS_SPEC_FIXTURE_H

#include "spec/spec.h"

/* Either text may be NULL. Without YAML, the model is the spec. */
struct spec *fixture_load(const char *yaml, const char *model, struct diag *diag);

/* Whether the printed meaning holds `expected`, where a run of spaces and newlines is one space. */
bool means(const char *yaml, const char *model, const char *expected);

/* Whether loading fails with a message that holds `expected`. */
bool refused(const char *yaml, const char *model, const char *expected);

#endif
