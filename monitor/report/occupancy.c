#include "report/occupancy.h"

#include <stdlib.h>
#include <string.h>

static int compare(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

int job_compare_owners(const struct job *a, const struct job *b)
{
    int order = compare(a->trace, b->trace);
    order = order ? order : compare(a->process, b->process);
    return order ? order : strcmp(a->handler, b->handler);
}

bool job_is_subject(const struct job *job, const struct finding *finding)
{
    return job->trace == finding->trace && !strcmp(job->handler, finding->subject) &&
           (!finding->process || job->process == finding->process);
}

static int by_owner(const void *first, const void *second)
{
    const struct stretch *a = first, *b = second;
    int order = job_compare_owners(a->job, b->job);
    order = order ? order : compare(a->from, b->from);
    return order ? order : compare(a->job->number, b->job->number);
}

/* Of two jobs called at one instant, the longer lies under the shorter. */
static int by_cpu(const void *first, const void *second)
{
    const struct stretch *a = first, *b = second;
    int order = compare(a->job->trace, b->job->trace);
    order = order ? order : compare(a->job->cpu, b->job->cpu);
    order = order ? order : compare(a->from, b->from);
    order = order ? order : compare(b->to, a->to);
    return order ? order : by_owner(a, b);
}

static int64_t last_known(const struct result *result, const struct stretch *open,
                          const struct stretch *next)
{
    int64_t end = result->traces.items[open->job->trace].end;
    if (next && !job_compare_owners(open->job, next->job) && next->job->call != TIME_NONE)
        end = next->from;
    for (size_t i = 0; i < result->gaps.count; i++) {
        const struct gap *gap = &result->gaps.items[i];
        if (gap->trace == open->job->trace && gap->to >= open->from && gap->from < end)
            end = gap->from;
    }
    return end < open->from ? open->from : end;
}

/* Sweeps the jobs of one CPU with a stack, whose top is the one that runs. */
static void share_cpu(struct occupancy *occupancy, const struct stretch *jobs, size_t count)
{
    ARRAY(const struct stretch *) stack = {0};
    int64_t now = jobs[0].from;
    for (size_t i = 0; i <= count; i++) {
        int64_t until = i < count ? jobs[i].from : INT64_MAX;
        while (stack.count && now < until) {
            const struct stretch *top = stack.items[stack.count - 1];
            int64_t to = top->to < until ? top->to : until;
            if (to > now) {
                PUSH(occupancy->running, (struct stretch){top->job, now, to});
                now = to;
            }
            if (top->to <= now)
                stack.count--;
        }
        now = until;
        if (i < count)
            PUSH(stack, &jobs[i]);
    }
    free(stack.items);
}

static void find_running(struct occupancy *occupancy)
{
    size_t count = occupancy->jobs.count;
    struct stretch *jobs = xcalloc(count, sizeof *jobs);
    memcpy(jobs, occupancy->jobs.items, count * sizeof *jobs);
    qsort(jobs, count, sizeof *jobs, by_cpu);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        const struct job *job = jobs[first].job;
        while (job->cpu >= 0 && end < count && jobs[end].job->cpu == job->cpu &&
               jobs[end].job->trace == job->trace)
            end++;
        share_cpu(occupancy, jobs + first, end - first);
    }
    free(jobs);
}

struct occupancy occupancy_build(const struct result *result, const struct job *jobs, size_t count)
{
    struct occupancy occupancy = {0};
    for (const struct job *job = jobs; count--; job++) {
        int64_t from = job->call != TIME_NONE ? job->call : job->release;
        if (from != TIME_NONE)
            PUSH(occupancy.jobs,
                 (struct stretch){job, from, job->call != TIME_NONE ? job->end : from});
    }
    if (!occupancy.jobs.count)
        return occupancy;
    struct stretch *all = occupancy.jobs.items;
    qsort(all, occupancy.jobs.count, sizeof *all, by_owner);
    for (size_t i = 0; i < occupancy.jobs.count; i++)
        if (all[i].to == TIME_NONE)
            all[i].to =
                last_known(result, &all[i], i + 1 < occupancy.jobs.count ? &all[i + 1] : NULL);
    find_running(&occupancy);
    return occupancy;
}

void occupancy_release(struct occupancy *occupancy)
{
    free(occupancy->jobs.items);
    free(occupancy->running.items);
    *occupancy = (struct occupancy){0};
}
