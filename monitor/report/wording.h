/* The sentences that all formats share. Names in them are not yet made safe to show. */
#ifndef REPORT_WORDING_H
#define REPORT_WORDING_H

#include "base/text.h"
#include "check/result.h"
#include "report/faults.h"
#include "report/figures.h"

/* Its rate in parts per million, to three significant digits. */
double finding_ppm(const struct finding *finding);

/* "spec.yaml:4", or nothing for a place in no file. */
void text_add_source(struct text *text, struct place place);

/* One of its events, or the list of those that were allowed: in words if the spec is a list. */
void text_add_event(struct text *text, const struct finding *finding, const char *event);
void text_add_expected(struct text *text, const struct finding *finding);

/* How many, when, which jobs, and the worst; or the sentence of a single one. The caller frees it.
 */
char *like_findings_sentence(struct like_findings findings);

/* "released by Reader", for a handler that has releasers. */
void text_add_releasers(struct text *text, const struct handler_result *handler);

/* One part of a finding's time: "Hog ran on CPU 0". */
void text_add_cause(struct text *text, const struct finding *finding, const struct cause *cause);

/* The one unit of its causes, in which none is zero. */
struct time_scale causes_scale(const struct finding *finding);

/* Whether the causes say more than the message does. */
bool causes_are_telling(const struct finding *finding);

/* What follows the verdict: "1 fault (1 start-by) with 3 findings in 812 events over 3.1s". */
void text_add_summary(struct text *text, const struct result *result);

/* How the traced command ended: "exited with status 0". */
void text_add_command_end(struct text *text, int status);

#endif
