/* Reads a spec's files, and tells which notation each is in. */
#ifndef SPEC_FILES_H
#define SPEC_FILES_H

#include "syntax/parser.h"

enum {
    MAX_SPEC_BYTES = 16 << 20
};

/* Whether the name ends with .circus or .tex. */
bool is_model_name(const char *path);

/* The text and a copy of the path live in `arena`. */
bool source_read(struct arena *arena, const char *path, struct source *source, struct diag *diag);

/* Whether it is a model rather than YAML: by its name if that says, or else by its text. */
bool source_is_model(struct source source);

/* The YAML in a model's "-- scjmon:" or "% scjmon:" comments, with all the rest blanked out. */
char *source_settings(struct arena *arena, struct source source);

#endif
