#include "check/timing.h"

#include <string.h>

enum {
    MAX_WAITING = 128 /* jobs; the older half is then measured as it stands */
};

static inline void lower_margin(int64_t *margin, int64_t value)
{
    if (value != TIME_NONE && (*margin == TIME_NONE || value < *margin))
        *margin = value;
}

static int64_t margin_of(const struct account *account, enum finding_kind kind, int64_t time)
{
    int64_t margin = TIME_NONE;
    for (uint32_t i = 0; i < account->closed_count; i++)
        if (account->closed[i].bound->kind == kind && account->closed[i].due < TIME_FOREVER)
            lower_margin(&margin, account->closed[i].due - time);
    return margin;
}

struct job_timing timing_of_call(const struct handler_result *handler, int64_t time,
                                 const struct account *account, int64_t claimed)
{
    struct job_timing timing = {.release = account->counts_from != TIME_NONE ? account->counts_from
                                                                             : claimed,
                                .call = time,
                                .end = TIME_NONE,
                                .start_margin = margin_of(account, FINDING_START_BY, time),
                                .call_margin = margin_of(account, FINDING_DEADLINE, time),
                                .end_margin = TIME_NONE};
    /* Unlike an unknown phase, an unknown previous return leaves nothing to measure from. */
    for (uint32_t i = 0; i < account->closed_count; i++)
        if (account->closed[i].bound->pins && !account->closed[i].bound->cycle &&
            !account->closed[i].is_certain && timing.start_margin >= 0)
            timing.start_margin = TIME_NONE;
    /* A start_by beyond the deadline leaves the call to the deadline. */
    const struct spec_handler *spec = handler->spec;
    if (timing.start_margin == TIME_NONE && timing.call_margin != TIME_NONE && spec &&
        spec->periodic && spec->start_by != TIME_NONE && spec->start_by < TIME_FOREVER &&
        timing.release != TIME_NONE)
        timing.start_margin = timing.release + spec->start_by - time;
    return timing;
}

void timing_note_return(struct job_timing *timing, int64_t time, const struct account *account)
{
    timing->end = time;
    timing->end_margin = margin_of(account, FINDING_DEADLINE, time);
    /* After lost events, the engine may not know that this is the job that was called. */
    bool is_same_job = false;
    for (uint32_t i = 0; i < account->closed_count; i++)
        is_same_job |= account->closed[i].is_certain || account->closed[i].began == timing->release;
    if (!is_same_job && timing->end_margin >= 0)
        timing->end_margin = TIME_NONE;
}

static void shift(int64_t *time, int64_t amount)
{
    *time += *time != TIME_NONE ? amount : 0;
}

bool timing_revise(struct job_timing *timing, const struct handler_result *handler,
                   const struct revision *revision, enum job_step step)
{
    int64_t time = step == STEP_RETURN ? timing->end : timing->call;
    if (time < revision->from || time > revision->to)
        return false;
    if (!revision->account) {
        shift(&timing->release, revision->shift);
        shift(&timing->start_margin, revision->shift);
        shift(&timing->call_margin, revision->shift);
        shift(&timing->end_margin, revision->shift);
    } else if (step == STEP_RETURN) {
        timing_note_return(timing, time, revision->account);
    } else {
        struct job_timing old = *timing;
        *timing = timing_of_call(handler, time, revision->account, old.release);
        timing->end = old.end;
        timing->end_margin = old.end_margin;
    }
    return true;
}

/* Without its release, a job's margins are only the most that they can be. */
static int64_t if_telling(const struct job_timing *timing, int64_t margin)
{
    return timing->release != TIME_NONE || margin < 0 ? margin : TIME_NONE;
}

static inline void measure(struct checker *checker, struct handler_result *handler,
                           const struct job_timing *timing)
{
    lower_margin(&handler->start_margin, if_telling(timing, timing->start_margin));
    lower_margin(&handler->deadline_margin, if_telling(timing, timing->end_margin));
    if (timing->call_margin < 0)
        lower_margin(&handler->deadline_margin, timing->call_margin);
    if (timing->release == TIME_NONE)
        return;
    histogram_add(&handler->latency, timing->call - timing->release);
    if (timing->end == TIME_NONE)
        return;
    histogram_add(&handler->response, timing->end - timing->release);
    if (handler->series)
        series_add(handler->series, time_add(checker->earlier_traces, timing->end),
                   timing->end - timing->release);
}

static void measure_oldest(struct checker *checker, struct handler_result *handler,
                           struct timings *timings, size_t count)
{
    struct job_timing *waiting = timings->waiting.items;
    for (size_t i = 0; i < count; i++)
        measure(checker, handler, &waiting[i]);
    timings->waiting.count -= count;
    if (timings->waiting.count)
        memmove(waiting, waiting + count, timings->waiting.count * sizeof *waiting);
}

void timings_settle(struct checker *checker, struct handler_result *handler,
                    struct timings *timings)
{
    measure_oldest(checker, handler, timings, timings->waiting.count);
}

void timings_add(struct checker *checker, struct handler_result *handler, struct timings *timings,
                 const struct job_timing *timing, bool is_provisional)
{
    if (!is_provisional) {
        if (timings->waiting.count)
            timings_settle(checker, handler, timings);
        measure(checker, handler, timing);
        return;
    }
    if (timings->waiting.count == MAX_WAITING)
        measure_oldest(checker, handler, timings, MAX_WAITING / 2);
    PUSH(timings->waiting, *timing);
}

void timing_note_late(struct handler_result *handler, enum finding_kind kind, int64_t margin)
{
    if (kind == FINDING_START_BY)
        lower_margin(&handler->start_margin, margin);
    else if (kind == FINDING_DEADLINE)
        lower_margin(&handler->deadline_margin, margin);
}
