/* Checks the trace against a spec in memory, as `check` would against the same in a file. */
#ifndef INFER_TRIAL_H
#define INFER_TRIAL_H

#include "check/checker.h"

/* A trace that can be read again and again. */
struct trace_paths {
    const char *const *items;
    size_t count;
};

/* All zeros is empty. */
struct trial {
    struct model *model;
    struct checker *checker;
    const struct result *result; /* its first handlers are the spec's, in order */
};

/* Replaces what the trial held. Release it whatever this returns. */
bool trial_run(struct trial *trial, const char *spec, struct trace_paths trace, struct diag *diag);
void trial_release(struct trial *trial);

#endif
