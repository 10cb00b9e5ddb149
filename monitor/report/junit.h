/* JUnit XML, as CI servers read it. */
#ifndef REPORT_JUNIT_H
#define REPORT_JUNIT_H

#include "base/text.h"
#include "check/result.h"

#include <stdio.h>

/* Safe in an element and in a quoted attribute. Line breaks are kept. */
void text_add_xml(struct text *xml, const char *string);

/* A space, and name="value". */
void xml_add_attribute(struct text *xml, const char *name, const char *value);

/* One test for each handler, and one for the trace as a whole, which errs if it is inconclusive. */
void report_junit(FILE *out, const struct result *result);

#endif
