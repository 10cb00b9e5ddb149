/* The files that scjmon's recorder keeps at the top of a recording, above LTTng's own. */
#ifndef TRACE_SIDE_FILES_H
#define TRACE_SIDE_FILES_H

#include "base/diag.h"

#include <stdio.h>

/* Makes a new one, which `fill` writes. */
bool side_file_write(const char *folder, const char *name,
                     void (*fill)(FILE *file, const void *content), const void *content,
                     struct diag *diag);

/* Of the recording that the stream's file is part of, or NULL. The caller frees it. */
char *side_file_find(const char *stream_path, const char *name);

#endif
