/* Output that is whole or absent: a file is written beside its place, and renamed when complete. */
#ifndef BASE_OUTPUT_H
#define BASE_OUTPUT_H

#include "base/diag.h"

#include <stdio.h>

struct output {
    FILE *stream;
    const char *name;
    char *target, *temporary; /* NULL for stdout, a pipe or a device, which are written directly */
};

/* Borrows `path`. NULL and "-" mean stdout. */
bool output_open(struct output *output, const char *path, struct diag *diag);

/* Fails if any write did, and then leaves an earlier file as it was. Either call closes it. */
bool output_commit(struct output *output, struct diag *diag);
void output_abandon(struct output *output);

/* Whether `path` can be written, so that a long job can fail before it starts. */
bool output_is_possible(const char *path, struct diag *diag);

#endif
