/*
 * How a text trace spells a fact, after "#! recorded":
 *
 *     command "TEXT" LIFETIME status|signal N FLAG...
 *     kernel "TEXT"
 *     thread "NAME" PID TID POLICY PRIORITY CPU-TIME LIFETIME FLAG...
 *
 * Other kinds and flags are passed over, so that later versions can add some.
 */
#ifndef TRACE_TEXT_FACT_H
#define TRACE_TEXT_FACT_H

#include "trace/text_value.h"

/* The kind is FACT_KIND_COUNT if it is not known. The text is borrowed until the next scan. */
bool scan_fact(struct scanner *scanner, struct fact *fact);

void fact_format(struct text *out, const struct fact *fact);

#endif
