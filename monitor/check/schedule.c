#include "check/schedule.h"

#include "base/duration.h"

#include <stdlib.h>

enum {
    MAX_TIMELINES = 200,
    TIMELINE_JOBS = 200
};

void schedule_sketch(struct schedule *schedule, struct finding *finding)
{
    if (schedule->timelines == MAX_TIMELINES)
        return;
    schedule->timelines++;
    int64_t from = fault_time(finding->due, finding->at);
    int64_t to = finding->at > finding->due ? finding->at : finding->due;
    if (finding->causes.count)
        from = finding->from;
    int64_t reach = to - from;
    if (finding->handler && finding->handler->periodic && finding->handler->period > reach)
        reach = finding->handler->period;
    if (!reach && finding->before.count)
        reach = from - finding->before.items[0].time;
    if (reach > TIME_LIMIT)
        reach = TIME_LIMIT;
    PUSH(schedule->sketches, (struct sketch){finding, time_add(from, -reach), time_add(to, reach),
                                             schedule->count + SCHEDULE_LENGTH / 4});
}

/* The subject's own jobs come first, and then those nearest to the bound. */
static int64_t remoteness(const struct job *job, const struct finding *finding)
{
    int64_t distance = job_start(job) > finding->due                      ? job->call - finding->due
                       : job->end != TIME_NONE && job->end < finding->due ? finding->due - job->end
                                                                          : 0;
    return job->handler == finding->subject ? distance - TIME_FOREVER : distance;
}

static int compare_remoteness(const void *a, const void *b, void *finding)
{
    int64_t left = remoteness(a, finding), right = remoteness(b, finding);
    return (left > right) - (left < right);
}

static int compare_calls(const void *a, const void *b)
{
    int64_t left = ((const struct job *)a)->call, right = ((const struct job *)b)->call;
    return (left > right) - (left < right);
}

static void draw(struct schedule *schedule, const struct sketch *sketch)
{
    struct finding *finding = sketch->finding;
    struct past_job *past = NULL;
    finding->timeline.count = 0;
    for (size_t age = 0; (past = schedule_look_back(schedule, age)); age++)
        if (past->until >= sketch->from && job_start(&past->job) <= sketch->to)
            PUSH(finding->timeline, past->job);
    if (finding->timeline.count > TIMELINE_JOBS) {
        qsort_r(finding->timeline.items, finding->timeline.count, sizeof(struct job),
                compare_remoteness, finding);
        finding->timeline.count = finding->timeline.capacity = TIMELINE_JOBS;
        finding->timeline.items =
            xrealloc(finding->timeline.items, TIMELINE_JOBS, sizeof(struct job));
    }
    if (finding->timeline.count)
        qsort(finding->timeline.items, finding->timeline.count, sizeof(struct job), compare_calls);
}

void schedule_draw(struct schedule *schedule, bool all)
{
    size_t waiting = 0;
    for (size_t i = 0; i < schedule->sketches.count; i++) {
        const struct sketch *sketch = &schedule->sketches.items[i];
        if (all || schedule->count >= sketch->last_chance)
            draw(schedule, sketch);
        else
            schedule->sketches.items[waiting++] = *sketch;
    }
    schedule->sketches.count = waiting;
}

void schedule_release(struct schedule *schedule)
{
    free(schedule->sketches.items);
}
