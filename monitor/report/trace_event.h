/* The jobs, findings and gaps of a result's window, in the Trace Event JSON that Perfetto opens. */
#ifndef REPORT_TRACE_EVENT_H
#define REPORT_TRACE_EVENT_H

#include "check/result.h"

#include <stdio.h>

void report_trace_event(FILE *out, const struct result *result);

#endif
