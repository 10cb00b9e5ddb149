/* The JSON in which results and baselines are kept, and workers answer. Its readers trust nothing.
 */
#ifndef REGRESS_STORED_H
#define REGRESS_STORED_H

#include "regress/results.h"

#include <jansson.h>
#include <stdio.h>

/* A printable copy, which JSON can hold whatever the original's bytes. */
const char *stored_text(struct arena *arena, const char *text);

/* What a file of this `kind` begins with. This and each `to_json` give a new reference. */
json_t *stored_create(const char *kind);
void stored_write(FILE *out, const json_t *stored);

/* NULL unless the file is of this kind and of a known format. */
json_t *stored_load(const char *path, const char *kind, struct diag *diag);

/* Always returns false. `item` counts from 1, or is 0 for the file's head. */
bool stored_is_damaged(const char *path, size_t item, struct diag *diag);

/* A `from_json` returns false if the JSON has another shape, or is NULL. */
bool stored_text_field(struct arena *arena, const json_t *json, const char *key, const char **text);
bool verdict_from_json(const json_t *json, enum verdict *verdict);
json_t *timings_to_json(const struct timings *timings);
bool timings_from_json(struct arena *arena, json_t *json, struct timings *timings);
json_t *observation_to_json(const struct observation *seen);
bool observation_from_json(struct arena *arena, json_t *json, struct observation *seen);

void results_write_json(FILE *out, const struct results *results);

/* Reads the cases and their observations, and leaves them unjudged. They live in `arena`. */
bool results_load(struct arena *arena, const char *path, struct results *results,
                  struct diag *diag);

#endif
