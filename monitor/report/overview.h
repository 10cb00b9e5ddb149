/* What `stats` prints: a result's figures and remarks, without verdict, findings or margins. */
#ifndef REPORT_OVERVIEW_H
#define REPORT_OVERVIEW_H

#include "report/report.h"

/* Of a checker that has finished with this result. The format is text or JSON. */
void report_overview(FILE *out, enum report_format format, const struct checker *checker,
                     const struct result *result);

#endif
