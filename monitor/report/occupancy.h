/* Works out from a list of jobs when each was under way, and when it had its CPU. */
#ifndef REPORT_OCCUPANCY_H
#define REPORT_OCCUPANCY_H

#include "base/duration.h"
#include "check/result.h"

struct stretch {
    const struct job *job;
    int64_t from, to;
};

struct occupancy {
    /*
     * Each job from its call to its return, by trace, process, handler and time. Without a return
     * it lasts until its handler's next call, a gap or the end of the trace. Without a call it is
     * an instant at its release.
     */
    ARRAY(struct stretch) jobs;
    /*
     * The parts of those in which no job called later was under way on the same CPU, by trace, CPU
     * and time. A job whose CPU is not known is whole.
     */
    ARRAY(struct stretch) running;
};

/* Borrows the jobs, which may be in any order. */
struct occupancy occupancy_build(const struct result *result, const struct job *jobs, size_t count);
void occupancy_release(struct occupancy *occupancy);

/* Zero for jobs of one handler in one process. */
int job_compare_owners(const struct job *a, const struct job *b);

/* Whether the finding is about this job's handler, in this job's process. */
bool job_is_subject(const struct job *job, const struct finding *finding);

#endif
