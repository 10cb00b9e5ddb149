/* A recording's facts are kept beside it, as a text trace without events. */
#ifndef TRACE_FACT_FILE_H
#define TRACE_FACT_FILE_H

#include "base/alloc.h"
#include "base/diag.h"
#include "trace/event.h"

#define FACT_FILE_NAME "scjmon-facts"

/* It borrows their texts. Free `list.items`. */
struct facts {
    ARRAY(struct fact) list;
};

bool fact_file_write(const struct facts *facts, const char *folder, struct diag *diag);

/* Gives the sink its facts, and a note if it cannot be read to its end. */
void fact_file_read(const char *path, const struct trace_sink *sink);

#endif
