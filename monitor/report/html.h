/* The report as one HTML file, of less than 5 MB whatever the result holds. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "check/result.h"

#include <stdio.h>

void report_html(FILE *out, const struct result *result);

#endif
