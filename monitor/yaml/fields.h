/*
 * Typed reading of a YAML tree. `what` names the thing in messages. Every function accepts a NULL
 * value, which is an absent key, and then succeeds and leaves its result alone. So:
 *
 *     yaml_check_keys(map, "a handler", KEYS("period", "start"), diag) &&
 *         yaml_duration(yaml_find(map, "period"), "period", 0, &period, diag)
 */
#ifndef YAML_FIELDS_H
#define YAML_FIELDS_H

#include "base/fine_time.h"
#include "yaml/document.h"

#include <stdint.h>

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* NULL if there is no such key, or no map. */
const struct yaml_value *yaml_find(const struct yaml_value *map, const char *key);

/* A null passes for an empty list or map. */
bool yaml_expect(const struct yaml_value *value, enum yaml_kind kind, const char *what,
                 struct diag *diag);

/* A map with none but the `known` keys, and those that hold anchors: x-NAME and .NAME. */
bool yaml_check_keys(const struct yaml_value *map, const char *what, const char *const *known,
                     struct diag *diag);

/* Not empty. */
bool yaml_text(const struct yaml_value *value, const char *what, const char **text,
               struct diag *diag);

/* The index of one of `choices`, in any case. */
bool yaml_choice(const struct yaml_value *value, const char *what, const char *const *choices,
                 int *index, struct diag *diag);
bool yaml_bool(const struct yaml_value *value, const char *what, bool *result, struct diag *diag);
bool yaml_integer(const struct yaml_value *value, const char *what, int64_t least, int64_t most,
                  int64_t *number, struct diag *diag);

/* A bare number counts `unit`s, as in duration_parse. */
bool yaml_duration(const struct yaml_value *value, const char *what, int64_t unit,
                   int64_t *nanoseconds, struct diag *diag);

/* The same, or a rate or a fraction. */
bool yaml_fine_time(const struct yaml_value *value, const char *what, int64_t unit,
                    struct fine_time *time, struct diag *diag);

/* The same, for an inclusive bound: the whole nanoseconds that are within it. */
bool yaml_bound(const struct yaml_value *value, const char *what, int64_t unit,
                int64_t *nanoseconds, struct diag *diag);

/* In parts per billion. */
bool yaml_drift(const struct yaml_value *value, const char *what, uint32_t *drift,
                struct diag *diag);

/* A path as written in the file that holds `value`: a relative one starts at that file's folder. */
const char *yaml_resolve_path(struct arena *arena, const struct yaml_value *value);

#endif
