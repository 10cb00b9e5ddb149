/* The formats' names, and what each needs from a check. */
#include "report/report.h"

#include <string.h>

static const char *const names[REPORT_FORMAT_COUNT] = {"text", "json", "junit", "html",
                                                       "trace-event"};

const char *report_format_name(enum report_format format)
{
    return names[format];
}

bool report_format_parse(const char *name, enum report_format *format, struct diag *diag)
{
    for (*format = 0; *format < REPORT_FORMAT_COUNT; ++*format)
        if (!strcmp(name, names[*format]))
            return true;
    return diag_fail(diag, NOWHERE,
                     "there is no format '%s': choose text, json, junit, html or trace-event",
                     name);
}

struct checker_options report_checker_options(enum report_format format, size_t max_findings)
{
    return (struct checker_options){.max_findings = max_findings,
                                    .pictures = format == REPORT_HTML,
                                    .keep_window = format == REPORT_TRACE_EVENT,
                                    .window_to = TIME_FOREVER};
}
