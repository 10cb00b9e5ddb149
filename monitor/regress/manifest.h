/* Reads a regression manifest: which traces to check against which specs, and what to expect. */
#ifndef REGRESS_MANIFEST_H
#define REGRESS_MANIFEST_H

#include "check/result.h"
#include "regress/timing.h"

struct expected_findings {
    enum finding_kind kind;
    const char *subject; /* NULL for any */
    int64_t least, most;
};

/* How far one statistic may grow: by a share of its baseline, and then by a fixed slack. */
struct tolerance {
    bool applies;
    int64_t millionths, slack;
};

struct manifest_entry {
    const char *group; /* its name, or else its spec; printable */
    const char *spec;
    ARRAY(const char *) patterns;
    enum verdict verdict;
    bool lists_findings; /* then no others may occur */
    ARRAY(struct expected_findings) findings;
    struct tolerance tolerances[STATISTIC_COUNT];
    struct place place;
};

struct manifest {
    struct arena arena;
    const char *path;
    const char *folder;   /* absolute; the entries' paths start here */
    const char *baseline; /* ready to open, or NULL */
    ARRAY(struct manifest_entry) entries;
};

/* Borrows `path`. NULL on error. */
struct manifest *manifest_load(const char *path, struct diag *diag);
void manifest_destroy(struct manifest *manifest);

#endif
