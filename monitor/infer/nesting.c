#include "infer/nesting.h"

#include "infer/profile.h"

#include <stdlib.h>

enum {
    BUCKETS = 1024,
    MOST_OPEN_JOBS = 256, /* in a bucket; those of killed processes never end */
    LEAST_IDLE_SHARE = 20
};

/* Two candidates of which one was called during the other's jobs. */
struct overlap {
    struct history *running, *called;
    uint64_t calls;
    uint64_t calls_in_last_job; /* which lasts until its thread ends, whatever that does next */
    uint64_t job;               /* of `running`, in which the latest call came */
};

typedef ARRAY(const struct stint *) open_jobs;

struct nesting {
    open_jobs buckets[BUCKETS]; /* by thread, since a table would keep every thread for ever */
    struct table overlaps;      /* by the two names */
};

struct nesting *nesting_create(void)
{
    return xcalloc(1, sizeof(struct nesting));
}

void nesting_destroy(struct nesting *nesting)
{
    for (size_t i = 0; i < BUCKETS; i++)
        free(nesting->buckets[i].items);
    table_release(&nesting->overlaps);
    free(nesting);
}

static void count_call(struct nesting *nesting, struct history *running, struct history *called)
{
    struct overlap *overlap =
        table_find_or_add(&nesting->overlaps, running->name, called->name, sizeof *overlap);
    if (overlap->job != running->jobs)
        *overlap = (struct overlap){running, called, overlap->calls, .job = running->jobs};
    overlap->calls++;
    overlap->calls_in_last_job++;
}

void nesting_enter(struct nesting *nesting, const struct stint *stint)
{
    if (!stint->thread)
        return;
    open_jobs *bucket = &nesting->buckets[(uint64_t)stint->thread % BUCKETS];
    for (size_t i = 0; i < bucket->count; i++)
        if (bucket->items[i]->thread == stint->thread &&
            bucket->items[i]->process == stint->process)
            count_call(nesting, bucket->items[i]->history, stint->history);
    if (bucket->count < MOST_OPEN_JOBS)
        PUSH(*bucket, stint);
}

void nesting_leave(struct nesting *nesting, const struct stint *stint)
{
    open_jobs *bucket = &nesting->buckets[(uint64_t)stint->thread % BUCKETS];
    for (size_t i = 0; i < bucket->count; i++)
        if (bucket->items[i] == stint)
            bucket->items[i] = bucket->items[--bucket->count];
}

static uint64_t calls_before_last_job(const struct overlap *overlap)
{
    if (!overlap)
        return 0;
    return overlap->calls - (overlap->job == overlap->running->jobs) * overlap->calls_in_last_job;
}

/* A job may well sleep for longer than its loop does, but its own waits keep to no grid. */
static bool sets_the_pace(const struct history *history)
{
    return profile_of(history).kind == PROFILE_PERIODIC &&
           history->idle > history->span / LEAST_IDLE_SHARE;
}

static struct history *inner_of(struct history *one, struct history *other)
{
    if (sets_the_pace(one) != sets_the_pace(other))
        return sets_the_pace(one) ? other : one;
    if (one->idle != other->idle)
        return one->idle < other->idle ? one : other;
    return one->name > other->name ? one : other;
}

static void judge(const struct nesting *nesting, const struct overlap *overlap)
{
    struct history *running = overlap->running, *called = overlap->called;
    if (running->jobs < GRID_LEAST_JOBS || called->jobs < GRID_LEAST_JOBS)
        return;
    uint64_t interleaved =
        calls_before_last_job(overlap) +
        calls_before_last_job(table_find(&nesting->overlaps, called->name, running->name));
    struct history *inner = inner_of(running, called);
    if (2 * interleaved >= inner->jobs)
        inner->is_inner = true;
    else if (running->span < called->span / BRIEF_SHARE)
        running->is_inner = true;
    else if (called->span < running->span / BRIEF_SHARE)
        called->is_inner = true;
}

void nesting_mark_inner(const struct nesting *nesting)
{
    for (size_t i = 0; i < nesting->overlaps.records.count; i++)
        judge(nesting, nesting->overlaps.records.items[i]);
}
