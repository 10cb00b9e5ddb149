/*
 * Observes cases in parallel, each in a process of its own. So a crash, a hang or a lack of memory
 * costs one case, and no case can depend on those before it.
 */
#ifndef REGRESS_WORKERS_H
#define REGRESS_WORKERS_H

#include "regress/manifest.h"
#include "regress/results.h"

enum {
    MAX_WORKERS = 1024
};

struct worker_options {
    int64_t count;
    int64_t timeout;                             /* for one case, or TIME_FOREVER */
    const char *framework;                       /* an absolute path, or NULL */
    void (*progress)(size_t done, size_t total); /* optional */
};

/* Fails only if no process can be started. */
bool workers_observe(const struct manifest *manifest, const struct worker_options *options,
                     struct results *results, struct diag *diag);

#endif
