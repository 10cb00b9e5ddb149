/* Keeps a text trace from a pipe in a temporary file, for a caller that reads it several times. */
#ifndef TRACE_SPOOL_H
#define TRACE_SPOOL_H

#include "base/diag.h"

#include <stdio.h>

struct spool {
    const char *path; /* to read instead */
    FILE *copy;       /* NULL if none was needed */
    char copy_path[32];
};

bool can_be_read_only_once(const char *path);

/* Borrows `path`. Close the spool whatever it returns. */
bool spool_open(struct spool *spool, const char *path, struct diag *diag);
void spool_close(struct spool *spool);

#endif
