/*
 * Arranges findings as people read them. A fault is a finding that follows from no other, with all
 * that follow from it. Many like faults are told once, and so are their like consequences.
 */
#ifndef REPORT_FAULTS_H
#define REPORT_FAULTS_H

#include "check/result.h"

/* Findings of one subject that broke one bound in one way, the earliest first. Never empty. */
struct like_findings {
    const struct finding **items;
    size_t count;
};

struct fault {
    struct like_findings occurrences; /* the first is told in full */
    ARRAY(struct like_findings) consequences;
    size_t finding_count; /* of both */
};

struct faults {
    ARRAY(struct fault) list;      /* the earliest first */
    size_t *told_with;             /* by a finding's id: that of its fault's first occurrence */
    const struct finding **sorted; /* what the lists point into */
};

/* Of a result's findings, or some of them, in their order. It borrows them. */
struct faults faults_arrange(struct finding *const *findings, size_t count);
void faults_release(struct faults *faults);

/* By how much it missed; for skipped releases, how many. 0 where that has no size. */
int64_t finding_excess(const struct finding *finding);

/* The earliest of those with the greatest excess. */
const struct finding *worst_of(struct like_findings findings);

#endif
