/* The sentences that all formats share. Names in them are not yet made safe to show. */
#ifndef REPORT_WORDING_H
#define REPORT_WORDING_H

#include "base/text.h"
#include "check/result.h"
#include "report/figures.h"

/* Its rate in parts per million, to three significant digits. */
double finding_ppm(const struct finding *finding);

/* "spec.yaml:4", or nothing for a place in no file. */
void text_add_source(struct text *text, struct place place);

/* One part of a finding's time: "Hog ran on CPU 0". */
void text_add_cause(struct text *text, const struct finding *finding, const struct cause *cause);

/* Whether the causes say more than the message does. */
bool causes_are_telling(const struct finding *finding);

/* What follows the verdict: "2 findings (1 deadline, 1 start-by) in 812 events over 3.1s". */
void text_add_summary(struct text *text, const struct result *result);

/* How the traced command ended: "exited with status 0". */
void text_add_command_end(struct text *text, int status);

#endif
