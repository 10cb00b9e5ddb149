/* Prints a spec's meaning as a model that needs no other file. */
#ifndef SPEC_PRINT_H
#define SPEC_PRINT_H

#include "base/text.h"
#include "spec/spec.h"

/* What only YAML can say, such as the latency, stands at the top in "-- scjmon:" comments. */
void spec_print(struct text *out, const struct spec *spec);

#endif
