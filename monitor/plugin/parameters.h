/* Checks and reads a component's initialisation parameters. */
#ifndef PLUGIN_PARAMETERS_H
#define PLUGIN_PARAMETERS_H

#include "base/diag.h"

#include <babeltrace2/babeltrace.h>

enum parameter_kind {
    PARAMETER_TEXT,
    PARAMETER_FLAG,
    PARAMETER_COUNT
};

struct parameter {
    const char *name;
    enum parameter_kind kind;
};

/* Every one of `given` must be in `known`, which ends with {0}, and be of its kind. */
bool parameters_check(const bt_value *given, const struct parameter *known, struct diag *diag);

/* After the check. Each returns `otherwise` for a parameter that was not given. */
const char *parameter_text(const bt_value *given, const char *name, const char *otherwise);
bool parameter_flag(const bt_value *given, const char *name, bool otherwise);
size_t parameter_count(const bt_value *given, const char *name, size_t otherwise);

#endif
