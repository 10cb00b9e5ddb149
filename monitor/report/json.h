/* The pieces of the JSON report. Each function returns a new reference. */
#ifndef REPORT_JSON_H
#define REPORT_JSON_H

#include "check/result.h"

#include <jansson.h>

enum {
    JSON_REPORT_FORMAT = 1
};

/* Null for NULL. Bytes that are not UTF-8, which JSON cannot hold, become \xHH. */
json_t *name_to_json(const char *name);

/* Null for TIME_NONE and for forever. */
json_t *time_to_json(int64_t time);

json_t *finding_to_json(const struct finding *finding);

/* The report's `handlers` and `threads`. */
json_t *handlers_to_json(const struct result *result);
json_t *threads_to_json(const struct result *result);

#endif
