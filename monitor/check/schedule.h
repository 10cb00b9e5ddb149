/* The latest jobs of all processes: what a late job may have waited for, and what pictures show. */
#ifndef CHECK_SCHEDULE_H
#define CHECK_SCHEDULE_H

#include "base/duration.h"
#include "check/ledger.h"

enum {
    SCHEDULE_LENGTH = 4096
};

static inline int64_t job_start(const struct job *job)
{
    return job->release != TIME_NONE && job->release < job->call ? job->release : job->call;
}

struct past_job {
    struct job job;
    int64_t until; /* its end; for one that never returned, when we lost sight of it */
    struct entry
        *fault; /* the last bound that it broke, or else the first that it made another break */
};

/* A finding whose timeline is taken once the jobs after it have been seen. */
struct sketch {
    struct finding *finding;
    int64_t from, to;
    uint64_t last_chance; /* the count of jobs at which those before it start to be forgotten */
};

/* All zeros is empty. */
struct schedule {
    uint64_t count;
    struct past_job jobs[SCHEDULE_LENGTH]; /* a ring, in order of `until` */
    ARRAY(struct sketch) sketches;
    size_t timelines;
};

/* Job 0 is the last to have ended. NULL past the oldest. */
static inline struct past_job *schedule_look_back(struct schedule *schedule, size_t age)
{
    return age < schedule->count && age < SCHEDULE_LENGTH
               ? &schedule->jobs[(schedule->count - 1 - age) % SCHEDULE_LENGTH]
               : NULL;
}

/* Asks for a timeline, which the first few findings get. */
void schedule_sketch(struct schedule *schedule, struct finding *finding);

/* Takes the timelines that cannot wait any longer, or all of them. */
void schedule_draw(struct schedule *schedule, bool all);

static inline void schedule_add(struct schedule *schedule, const struct job *job, int64_t until,
                                struct entry *fault)
{
    schedule->jobs[schedule->count++ % SCHEDULE_LENGTH] = (struct past_job){*job, until, fault};
    if (schedule->sketches.count)
        schedule_draw(schedule, false);
}

void schedule_release(struct schedule *schedule);

#endif
