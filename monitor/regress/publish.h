/* Writes judged results for people and for CI servers. Their JSON is in stored.h. */
#ifndef REGRESS_PUBLISH_H
#define REGRESS_PUBLISH_H

#include "regress/trends.h"
#include "report/report.h"

/*
 * In text, JSON, JUnit or HTML: to a file, which is replaced only by whole results, or to stdout if
 * `path` is NULL. Only HTML shows the trends, whose last run must be this one.
 */
bool results_save(const char *path, enum report_format format, const struct results *results,
                  const struct trends *trends, struct diag *diag);

void results_write_html(FILE *out, const struct results *results, const struct trends *trends);

#endif
