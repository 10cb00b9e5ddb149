/*
 * The results of a regression run. A run has three steps, and only the second reads a trace:
 *
 *     corpus.h   lists the cases
 *     workers.h  observes each; or merge.h collects what shards have observed
 *     judge.h    compares the observations with the manifest and the baseline
 *
 * An observation holds no clock reading and no path of the machine's, so it is the same wherever
 * it is made, and a merge gives exactly the unsharded answer. All text here is printable.
 */
#ifndef REGRESS_RESULTS_H
#define REGRESS_RESULTS_H

#include "check/result.h"
#include "regress/timing.h"

enum {
    MAX_CASES = 1000000,
    MAX_TALLIED_FINDINGS = 20000 /* in one case; of later ones, only the kinds are counted */
};

/* All the findings of one kind and subject. */
struct tally {
    enum finding_kind kind;
    const char *subject; /* "" for those past MAX_TALLIED_FINDINGS */
    int64_t count;
    const char *first; /* its place and message; "" likewise */
};

struct observation {
    const char *error; /* why there is none of the rest, or NULL */
    enum verdict verdict;
    int64_t events;
    ARRAY(struct tally) tallies;
    ARRAY(const char *) doubts;
    struct timings timings;
};

/* From best to worst. */
enum case_outcome {
    CASE_PASSED,
    CASE_REGRESSED, /* as expected, but slower than its baseline */
    CASE_FAILED,
    CASE_ERRORED,
    CASE_OUTCOME_COUNT
};

const char *case_outcome_name(enum case_outcome outcome);

struct regression {
    const char *handler;
    enum measure measure;
    enum statistic statistic;
    int64_t baseline, limit, now;
};

struct regress_case {
    size_t entry; /* of the manifest */
    const char *group, *spec, *trace;
    const char *path; /* the trace's, byte for byte; NULL if it is not to be read */
    enum verdict expected;
    struct observation seen;

    enum case_outcome outcome;
    bool without_baseline; /* it has a tolerance, and nothing to be compared with */
    ARRAY(const char *) problems;
    ARRAY(struct regression) regressions;
};

struct results {
    struct arena arena;
    const char *manifest; /* its file's name */
    /* Fingerprints, which shards must share: of what the manifest asks for, and what it found. */
    const char *request, *corpus;
    size_t corpus_size;
    int64_t shard, shards; /* 1 of 1 for a whole run */
    ARRAY(struct regress_case) cases;

    size_t counts[CASE_OUTCOME_COUNT];
    size_t without_baseline;
};

void results_release(struct results *results);

/* The worst of its cases. */
enum case_outcome results_outcome(const struct results *results);

/* "12 cases: 11 passed, 1 regressed". The caller frees it. */
char *results_summary(const struct results *results);

#endif
