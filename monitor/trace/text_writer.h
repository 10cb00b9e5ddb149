/* Writes a text trace that reads back as the same calls to a sink. */
#ifndef TRACE_TEXT_WRITER_H
#define TRACE_TEXT_WRITER_H

#include "trace/event.h"

#include <stdio.h>

struct text_writer;

/* Borrows both. */
struct text_writer *text_writer_create(FILE *out, struct symbols *symbols);
void text_writer_destroy(struct text_writer *writer);

/* Each call writes a line; `complete` writes `end`. After a write error it stops its reader. */
struct trace_sink text_writer_sink(struct text_writer *writer);

#endif
