#include "check/causes.h"

#include "base/duration.h"

#include <stdlib.h>

struct span {
    int64_t from, to;
};

struct inquiry {
    struct finding *finding;
    const struct circumstances *known;
    struct schedule *schedule;
    struct past_job *culprit; /* the other job that took most time, */
    int64_t culprit_share;    /* and how much */
};

static int64_t clamp(int64_t value, int64_t least, int64_t most)
{
    return value < least ? least : value > most ? most : value;
}

static void add_cause(struct finding *finding, enum cause_kind kind, const char *handler,
                      int64_t length)
{
    if (length <= 0)
        return;
    for (size_t i = 0; i < finding->causes.count; i++) {
        struct cause *cause = &finding->causes.items[i];
        if (cause->kind == kind && cause->handler == handler) {
            cause->length += length;
            return;
        }
    }
    PUSH(finding->causes, (struct cause){kind, handler, length});
}

static bool came_first(const struct inquiry *inquiry, struct past_job *other, bool running)
{
    const struct job *job = inquiry->known->job;
    const struct finding *finding = inquiry->finding;
    if (other->job.cpu < 0 || other->job.cpu != inquiry->known->cpu ||
        (other->job.handler == finding->subject && other->job.process == finding->process))
        return false;
    if (!job)
        return true;
    return running ? job->cpu >= 0 && other->job.call >= job->call : other->until <= job->call;
}

/* Splits the span among other handlers and `rest`. Of two jobs at once, the first to end ran. */
static void share_out(struct inquiry *inquiry, struct span span, enum cause_kind rest)
{
    size_t count = 0;
    struct past_job *other = NULL;
    while ((other = schedule_look_back(inquiry->schedule, count)) && other->until > span.from)
        count++;

    ARRAY(struct span) taken = {0}; /* disjoint, and in order */
    int64_t left = span.to - span.from;
    while (count--) {
        other = schedule_look_back(inquiry->schedule, count);
        int64_t earliest = clamp(other->job.call, span.from, span.to);
        struct span run = {earliest, clamp(other->until, earliest, span.to)};
        if (run.from == run.to || !came_first(inquiry, other, rest == CAUSE_OWN_SPAN))
            continue;
        int64_t overlap = 0;
        while (taken.count && taken.items[taken.count - 1].to > run.from) {
            struct span inner = taken.items[--taken.count];
            overlap += inner.to - inner.from;
            run.from = inner.from < run.from ? inner.from : run.from;
            run.to = inner.to > run.to ? inner.to : run.to;
        }
        PUSH(taken, run);
        int64_t share = run.to - run.from - overlap;
        add_cause(inquiry->finding, CAUSE_OTHER_HANDLER, other->job.handler, share);
        left -= share;
        if (share > inquiry->culprit_share) {
            inquiry->culprit = other;
            inquiry->culprit_share = share;
        }
    }
    free(taken.items);
    add_cause(inquiry->finding, rest, NULL, left);
}

static int compare_causes(const void *left, const void *right)
{
    const struct cause *a = left, *b = right;
    return a->length != b->length ? (a->length < b->length) - (a->length > b->length)
                                  : (int)a->kind - (int)b->kind;
}

/* A delay is to blame if the bound would have held without it, or it alone used the bound up. */
static bool is_to_blame(const struct finding *finding, int64_t delay)
{
    int64_t excess = finding->to - finding->due;
    return delay > 0 && ((excess && delay >= excess) || delay >= finding->due - finding->from);
}

static struct entry *find_origin(const struct inquiry *inquiry, struct entry *entry)
{
    const struct finding *finding = inquiry->finding;
    const struct circumstances *known = inquiry->known;
    /* A loop that skips passes over a release that comes at any point of its previous job. */
    if (known->previous_fault && known->previous_end > finding->from &&
        (!known->job || is_to_blame(finding, known->previous_end - finding->from)))
        return known->previous_fault;
    const struct finding *earlier = known->fault ? &known->fault->finding : NULL;
    if (earlier && is_to_blame(finding, earlier->to - earlier->due))
        return known->fault;
    if (earlier && earlier->to > finding->due)
        return known->fault;
    /* One wait has outlasted the releases that got no call, and made this job late too. */
    if (earlier && earlier->at == TIME_NONE && known->job && known->previous_end <= earlier->from &&
        is_to_blame(finding, known->job->call - finding->from))
        return known->fault;
    if (!inquiry->culprit || !is_to_blame(finding, inquiry->culprit_share))
        return NULL;
    if (!inquiry->culprit->fault)
        inquiry->culprit->fault = entry;
    return inquiry->culprit->fault;
}

static struct span span_of(const struct finding *finding, const struct circumstances *known)
{
    const struct job *job = known->job;
    struct span span = {finding->due, finding->at};
    if (finding->length != TIME_NONE)
        span.from = time_add(finding->due, -finding->length);
    else if (job)
        span.from = clamp(job->release != TIME_NONE ? job->release : job->call, 0, finding->due);
    if (span.to == TIME_NONE)
        span.to =
            job && job->end == TIME_NONE && known->now > finding->due ? known->now : finding->due;
    return span;
}

void causes_explain(struct entry *entry, const struct circumstances *known,
                    struct schedule *schedule)
{
    struct finding *finding = &entry->finding;
    struct span span = span_of(finding, known);
    finding->from = span.from;
    finding->to = span.to;
    if (finding->length == TIME_NONE && finding->kind == FINDING_DEADLINE && finding->handler &&
        finding->handler->deadline == finding->due - span.from)
        finding->length = finding->handler->deadline;
    finding->cpu = known->cpu;
    finding->causes.count = 0;

    int64_t call = known->job ? clamp(known->job->call, span.from, span.to) : span.to;
    int64_t ready = clamp(known->previous_end, span.from, call);
    struct inquiry inquiry = {.finding = finding, .known = known, .schedule = schedule};
    add_cause(finding, CAUSE_BACKLOG, NULL, ready - span.from);
    share_out(&inquiry, (struct span){ready, call}, CAUSE_UNATTRIBUTED);
    share_out(&inquiry, (struct span){call, span.to}, CAUSE_OWN_SPAN);
    if (finding->causes.count)
        qsort(finding->causes.items, finding->causes.count, sizeof(struct cause), compare_causes);
    entry->follows = NULL;
    struct entry *origin = find_origin(&inquiry, entry);
    if (origin && chain_start(origin) != entry)
        entry->follows = chain_start(origin);
}
