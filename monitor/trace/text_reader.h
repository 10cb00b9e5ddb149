/* Reads a text trace, as docs/traces.md describes it. */
#ifndef TRACE_TEXT_READER_H
#define TRACE_TEXT_READER_H

#include "trace/reader.h"

bool text_trace_read(const struct trace_request *request, const char *path, struct diag *diag);

#endif
