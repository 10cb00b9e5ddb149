#include "check/track.h"

#include "check/causes.h"
#include "check/outcome.h"

#include <stdlib.h>

enum {
    MAX_WINDOW_JOBS = 1000000
};

struct track *track_create(struct handler_result *handler, int64_t process, size_t trace)
{
    struct track *track = xcalloc(1, sizeof *track);
    track->handler = handler;
    track->job = (struct job){.handler = handler->name,
                              .release = TIME_NONE,
                              .call = TIME_NONE,
                              .end = TIME_NONE,
                              .process = process,
                              .cpu = -1,
                              .trace = (uint32_t)trace};
    track->previous_end = TIME_NONE;
    return track;
}

bool track_expects(const struct track *track, enum job_step step)
{
    return step == STEP_CALL ? !track->running : step != STEP_RETURN || track->running;
}

static void enter_cpu(struct checker *checker, struct track *track)
{
    track->preempted = 0;
    track->preempted_until = track->job.call;
    if (track->job.cpu < 0)
        return;
    track->outer = checker->innermost[track->job.cpu];
    if (track->outer)
        track->outer->inner = track;
    checker->innermost[track->job.cpu] = track;
}

static void leave_cpu(struct checker *checker, struct track *track)
{
    track->running = false;
    if (track->job.cpu < 0)
        return;
    if (track->outer)
        track->outer->inner = track->inner;
    *(track->inner ? &track->inner->outer : &checker->innermost[track->job.cpu]) = track->outer;
    track->outer = track->inner = NULL;
}

static void log_job(struct checker *checker, const struct job *job, int64_t until,
                    struct entry *fault)
{
    schedule_add(&checker->schedule, job, until, fault);
    const struct checker_options *options = &checker->options;
    if (!options->keep_window || until < options->window_from ||
        job_start(job) > options->window_to)
        return;
    if (checker->result.window.count < MAX_WINDOW_JOBS)
        PUSH(checker->result.window, *job);
    else
        outcome_refuse(checker, "more than %d jobs to export: choose a part with --window",
                       MAX_WINDOW_JOBS);
}

/* For a job whose return is not in the trace. It is no evidence against others. */
static void abandon_job(struct checker *checker, struct track *track)
{
    leave_cpu(checker, track);
    timings_add(checker, track->handler, &track->timings, &track->timing, true);
    track->previous_end = TIME_NONE;
    track->previous_fault = NULL;
}

static void take_call(struct checker *checker, struct track *track,
                      const struct engine_event *event, const struct event_details *details)
{
    if (track->running)
        abandon_job(checker, track);
    struct job *job = &track->job;
    job->number = details->job ? details->job : time_add(job->number, 1);
    track->timing = timing_of_call(track->handler, checker->now, event->account, event->claimed);
    job->release = track->timing.release;
    job->call = checker->now;
    job->end = TIME_NONE;
    job->thread = details->thread;
    job->cpu = details->cpu < MAX_CPUS ? details->cpu : -1;
    track->running = true;
    enter_cpu(checker, track);
    track->handler->jobs++;
}

/* The engine may need some later jobs to tell which event a broken bound was waiting for. */
static struct circumstances look_up_job(struct checker *checker, const struct track *track,
                                        int64_t time, struct circumstances known)
{
    const struct past_job *past = NULL;
    for (size_t age = 0; (past = schedule_look_back(&checker->schedule, age)); age++) {
        if (past->job.handler != track->job.handler || past->job.process != track->job.process)
            continue;
        if (past->until < time) {
            known.previous_end = past->until;
            known.previous_fault = past->fault;
            break;
        }
        known = (struct circumstances){
            .job = &past->job, .cpu = past->job.cpu, .now = known.now, .previous_end = TIME_NONE};
    }
    return known;
}

void track_recall_release(const struct checker *checker, const struct track *track,
                          struct entry *entry, const struct job *job)
{
    struct finding *finding = &entry->finding;
    if (job && job->release == TIME_NONE)
        return;
    const struct release *release =
        job ? releases_find(&track->releases, job->release)
            : releases_find_unserved(&track->releases, track->job.call, finding->due);
    if (!release || release->time > finding->due)
        return;
    free(finding->release.text);
    finding->release =
        handler_event("release", release->logged, checker->model->symbols, entry->subject);
    finding->release.lag = release->logged - release->time;
    finding->release.by = release->by;
}

static void explain(struct checker *checker, const struct track *track, struct entry *entry,
                    struct circumstances known)
{
    struct finding *finding = &entry->finding;
    if (finding->at != TIME_NONE && (finding->at < track->job.call || !known.job))
        known = look_up_job(checker, track, finding->at, known);
    if (finding->at != TIME_NONE && known.job && finding->at >= known.job->call)
        finding->job = known.job->number;
    if (known.job)
        track_recall_release(checker, track, entry, known.job);
    entry->unexplained = false;
    causes_explain(entry, &known, &checker->schedule);
    if (checker->options.pictures && !entry->follows)
        schedule_sketch(&checker->schedule, &entry->finding);
}

/* Returns the last fault of the job that has just ended. A call that is still owed must wait. */
static struct entry *explain_job(struct checker *checker, struct track *track, int32_t cpu)
{
    const struct job *job = &track->job;
    struct circumstances known = {.cpu = cpu,
                                  .now = checker->now,
                                  .previous_end = track->previous_end,
                                  .previous_fault = track->previous_fault};
    size_t left = 0;
    for (size_t i = 0; i < track->unexplained.count; i++) {
        struct entry *entry = track->unexplained.items[i];
        struct finding *finding = &entry->finding;
        bool came = finding->at != TIME_NONE;
        /* A skip that only this call has shown is due at it, and lies before it all the same. */
        if (!came && finding->due >= job->call + (finding->kind == FINDING_PERIOD)) {
            track->unexplained.items[left++] = entry;
            continue;
        }
        known.job = came || finding->awaited != AWAITED_CALL ? job : NULL;
        explain(checker, track, entry, known);
        /* An overdue call may yet turn out to have been this job's. */
        if (!came || finding->at >= job->call)
            known.fault = entry;
    }
    track->unexplained.count = left;
    return known.fault;
}

static void measure_span(const struct track *track)
{
    const struct job *job = &track->job;
    struct handler_result *handler = track->handler;
    int64_t duration = job->end - job->call;
    histogram_add(&handler->duration, duration);
    histogram_add(&handler->own_span, duration - (job->cpu < 0 ? 0 : track->preempted));
}

static void take_return(struct checker *checker, struct track *track, const struct account *account,
                        const struct event_details *details)
{
    struct job *job = &track->job;
    /* Across a gap, only the program's own number shows that this is the same job. */
    if (track->running && job->call <= checker->lost_until && details->job != job->number)
        abandon_job(checker, track);
    if (!track->running)
        track->timing = UNKNOWN_TIMING;
    timing_note_return(&track->timing, checker->now, account);
    timings_add(checker, track->handler, &track->timings, &track->timing, account->is_provisional);
    struct entry *fault = NULL;
    if (track->running) {
        int32_t cpu = job->cpu;
        struct track *outer = track->outer;
        job->end = checker->now;
        if (outer && details->cpu == cpu) {
            outer->preempted +=
                job->end -
                (job->call > outer->preempted_until ? job->call : outer->preempted_until);
            outer->preempted_until = job->end;
        }
        leave_cpu(checker, track);
        job->cpu = details->cpu == cpu ? cpu : -1;
        measure_span(track);
        if (track->unexplained.count)
            fault = explain_job(checker, track, cpu);
        log_job(checker, job, job->end, fault);
    }
    track->previous_end = checker->now;
    track->previous_fault = fault;
}

void track_step(struct checker *checker, struct track *track, enum job_step step,
                const struct engine_event *event, const struct event_details *details)
{
    track->handler->appeared = true;
    if (step == STEP_CALL)
        take_call(checker, track, event, details);
    else if (step == STEP_RETURN)
        take_return(checker, track, event->account, details);
    else if (step == STEP_RELEASE)
        releases_add(&track->releases, track->handler,
                     release_of(event, checker->now, checker->model->symbols));
}

static void revise_release(struct job *job, const struct track *track,
                           const struct job_timing *timing)
{
    if (job->call == timing->call && job->handler == track->job.handler &&
        job->process == track->job.process && job->trace == track->job.trace)
        job->release = timing->release;
}

/* Wherever the job is kept. Both lists are in order of the jobs' ends. */
static void revise_job(struct checker *checker, struct track *track,
                       const struct job_timing *timing)
{
    revise_release(&track->job, track, timing);
    if (timing->end == TIME_NONE)
        return;
    struct past_job *past = NULL;
    for (size_t age = 0;
         (past = schedule_look_back(&checker->schedule, age)) && past->until >= timing->call; age++)
        revise_release(&past->job, track, timing);
    struct job *window = checker->result.window.items;
    for (size_t i = checker->result.window.count; i-- > 0 && window[i].end >= timing->call;)
        revise_release(&window[i], track, timing);
}

void track_revise(struct checker *checker, struct track *track, const struct revision *revision)
{
    enum job_step step =
        revision->account ? meaning_of(checker, revision->channel).step : STEP_CALL;
    if (step != STEP_CALL && step != STEP_RETURN)
        return;
    for (size_t i = 0; i < track->timings.waiting.count + track->running; i++) {
        struct job_timing *timing =
            i < track->timings.waiting.count ? &track->timings.waiting.items[i] : &track->timing;
        if (timing_revise(timing, track->handler, revision, step) && step == STEP_CALL)
            revise_job(checker, track, timing);
    }
}

void track_explain_later(struct track *track, struct entry *entry)
{
    if (!entry->unexplained)
        PUSH(track->unexplained, entry);
    entry->unexplained = true;
}

static void explain_the_rest(struct checker *checker, struct track *track, int64_t time)
{
    struct circumstances known = {.cpu = track->job.cpu,
                                  .now = time,
                                  .previous_end = track->previous_end,
                                  .previous_fault = track->previous_fault};
    for (size_t i = 0; i < track->unexplained.count; i++) {
        struct entry *entry = track->unexplained.items[i];
        const struct finding *finding = &entry->finding;
        if (track->running && (finding->at != TIME_NONE || finding->awaited != AWAITED_CALL)) {
            known.job = &track->job;
            explain(checker, track, entry, known);
            known.fault = entry;
            continue;
        }
        struct circumstances uncalled = known;
        uncalled.job = NULL;
        if (track->running && finding->due >= track->job.call) {
            uncalled.previous_end = time;
            uncalled.previous_fault = known.fault;
        }
        explain(checker, track, entry, uncalled);
    }
}

static int compare_latest_first(const void *a, const void *b)
{
    const struct track *left = *(struct track *const *)a, *right = *(struct track *const *)b;
    return (left->job.call < right->job.call) - (left->job.call > right->job.call);
}

void tracks_close(struct checker *checker, struct track **tracks, size_t count, int64_t time)
{
    size_t used = 0;
    for (size_t i = 0; i < count; i++)
        if (tracks[i])
            tracks[used++] = tracks[i];
    /* As if the open jobs returned now, from the innermost out. */
    qsort(tracks, used, sizeof *tracks, compare_latest_first);
    for (size_t i = 0; i < used; i++)
        if (tracks[i]->running && tracks[i]->job.call > checker->lost_until)
            log_job(checker, &tracks[i]->job, time, NULL);
    for (size_t i = 0; i < used; i++) {
        struct track *track = tracks[i];
        explain_the_rest(checker, track, time);
        if (track->running)
            abandon_job(checker, track);
        timings_settle(checker, track->handler, &track->timings);
        free(track->timings.waiting.items);
        free(track->releases.ring);
        free(track->unexplained.items);
        free(track);
    }
}
