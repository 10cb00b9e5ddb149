/* Writes a result for people or programs. Write errors show on the stream: see output.h. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "check/checker.h"

#include <jansson.h>
#include <stdio.h>

enum report_format {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_JUNIT,
    REPORT_HTML,
    REPORT_TRACE_EVENT,
    REPORT_FORMAT_COUNT
};

const char *report_format_name(enum report_format format);
bool report_format_parse(const char *name, enum report_format *format, struct diag *diag);

/* Options that make a checker keep what the format shows. The window is the whole trace. */
struct checker_options report_checker_options(enum report_format format, size_t max_findings);

/* Text is coloured on a terminal, unless NO_COLOR is set. */
void report_write(FILE *out, enum report_format format, const struct result *result);

/* To a file, which is replaced only by a whole report, or to stdout if `path` is NULL. */
bool report_save(const char *path, enum report_format format, const struct result *result,
                 struct diag *diag);

/* One finding or notice as it happens: a line of JSON for REPORT_JSON, otherwise text. */
void report_finding(FILE *out, enum report_format format, const struct finding *finding);
void report_notice(FILE *out, enum report_format format, const struct finding *finding);

/* The JSON report, as the last of those lines. */
void report_json_line(FILE *out, const struct result *result);

/* The text report's table of handlers. Returns how many lines it wrote. */
size_t report_handler_table(FILE *out, const struct result *result);

/* The same with each handler's period, from its `spec`, in place of bounds, margins and FAIL. */
size_t report_loop_table(FILE *out, const struct result *result);

/* What went wrong, as the JSON report says it, and as people are told. The caller frees them. */
char *finding_message(const struct finding *finding);
char *finding_sentence(const struct finding *finding);

/* The JSON report, for a caller that adds to it or writes it on one line. A new reference. */
json_t *result_to_json(const struct result *result);

#endif
