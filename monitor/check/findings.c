#include "check/findings.h"

#include "check/causes.h"
#include "check/outcome.h"
#include "check/silence.h"

#include <stdlib.h>
#include <string.h>

enum {
    EVENTS_BEFORE = 5
};

static bool is_late(const struct finding *finding)
{
    return finding->at == TIME_NONE || finding->at > finding->due;
}

static enum awaited awaited_by(const struct checker *checker, const struct violation *violation,
                               const struct track *track)
{
    enum job_step step = meaning_of(checker, violation->awaited).step;
    bool is_call_at_hand = step == STEP_CALL && violation->at == checker->now;
    if (violation->event || (!track && !is_call_at_hand))
        return AWAITED_OTHER;
    if (step == STEP_CALL)
        return AWAITED_CALL;
    return step == STEP_RETURN || track->running ? AWAITED_RETURN : AWAITED_OTHER;
}

static symbol handler_of(const struct checker *checker, const struct engine_event *event)
{
    if (meaning_of(checker, event_subject(event)).handler)
        return event_subject(event);
    return meaning_of(checker, event->by).handler ? event->by : NO_SYMBOL;
}

/* A handler's own events and those of no handler; for any other subject, all but jobs. */
static bool concerns(const struct checker *checker, const struct engine_event *event,
                     symbol subject)
{
    symbol handler = handler_of(checker, event);
    if (handler == NO_SYMBOL || handler == subject || event->by == subject)
        return true;
    enum job_step step = meaning_of(checker, event->channel).step;
    return !meaning_of(checker, subject).handler && step != STEP_CALL && step != STEP_RETURN;
}

static struct past_event recall(const struct checker *checker, const struct engine_event *event,
                                int64_t time)
{
    const struct symbols *symbols = checker->model->symbols;
    struct past_event past = {.time = time, .text = event_describe(event, symbols)};
    if (meaning_of(checker, event->channel).step == STEP_RELEASE) {
        struct release release = release_of(event, time, symbols);
        past.lag = time - release.time;
        past.by = release.by;
    }
    return past;
}

static void recall_events(struct finding *finding, const struct process *process,
                          const struct violation *violation, const struct track *track)
{
    const struct symbols *symbols = process->checker->model->symbols;
    int64_t fault = fault_time(violation->due, violation->at), time = TIME_FOREVER;
    bool past_offender = !violation->event || is_late(finding);
    const struct engine_event *event = NULL;
    for (size_t age = 0; finding->before.count < EVENTS_BEFORE &&
                         (event = history_look_back(&process->history, age, &time));
         age++) {
        if ((time < fault || (time == fault && past_offender)) &&
            concerns(process->checker, event, violation->subject))
            PUSH(finding->before, recall(process->checker, event, time));
        past_offender |= event == violation->event;
    }
    /* A slow handler's last job may be older than the history. */
    for (size_t i = 0; track && i < 2 && finding->before.count < EVENTS_BEFORE; i++) {
        int64_t when = i ? track->job.call : track->job.end;
        if (when != TIME_NONE && when < time && when <= fault)
            PUSH(finding->before, handler_event(i ? "handleAsyncEventCall" : "handleAsyncEventRet",
                                                when, symbols, violation->subject));
    }
    for (size_t i = 0, j = finding->before.count; i + 1 < j; i++) {
        struct past_event later = finding->before.items[i];
        finding->before.items[i] = finding->before.items[--j];
        finding->before.items[j] = later;
    }
}

/* Which of the events at `at` the broken bound was waiting for. NULL if that is not clear. */
static char *describe_late_event(const struct process *process, const struct finding *finding)
{
    const struct checker *checker = process->checker;
    const struct symbols *symbols = checker->model->symbols;
    symbol subject = symbols_find(symbols, finding->subject, strlen(finding->subject));
    enum job_step wanted = finding->kind == FINDING_DEADLINE || finding->kind == FINDING_BUDGET
                               ? STEP_RETURN
                               : STEP_CALL;
    const struct engine_event *found = NULL;
    size_t candidates = 0;
    const struct engine_event *event = NULL;
    int64_t time = 0;
    for (size_t age = 0;
         finding->at != TIME_NONE && (event = history_look_back(&process->history, age, &time)) &&
         time >= finding->at;
         age++) {
        if (time != finding->at || !concerns(checker, event, subject))
            continue;
        if (meaning_of(checker, event->channel).step == wanted && event_subject(event) == subject)
            return event_describe(event, symbols);
        found = event;
        candidates++;
    }
    return candidates == 1 ? event_describe(found, symbols) : NULL;
}

/* What came after time had broken the bound. */
static void recall_late_events(const struct process *process, struct entry *entry)
{
    struct finding *finding = &entry->finding;
    const struct track *track = process_track(process, entry->subject);
    free(finding->late_event);
    free(finding->late_call.text);
    finding->late_event = describe_late_event(process, finding);
    finding->late_call.text = NULL;
    if (track && finding->at != TIME_NONE && track->job.call > finding->due &&
        track->job.call < finding->at)
        finding->late_call = handler_event("handleAsyncEventCall", track->job.call,
                                           process->checker->model->symbols, entry->subject);
}

static int64_t job_in_question(const struct process *process, const struct violation *violation,
                               const struct track *track, enum awaited awaited)
{
    const struct engine_event *event = violation->event;
    if (!track || (!event && violation->kind == FINDING_PERIOD))
        return 0;
    if (awaited == AWAITED_CALL ||
        (event && meaning_of(process->checker, event->channel).step == STEP_CALL))
        return time_add(track->job.number, 1);
    return track->running ? track->job.number : 0;
}

static struct place place_to_cite(const struct model *model, const struct violation *violation,
                                  const struct handler_result *handler)
{
    const struct spec *spec = model->spec;
    if (violation->kind == FINDING_MEMORY && spec->form != SPEC_PROCESS)
        return spec_memory_rule(spec, symbols_name(model->symbols, violation->subject));
    /* In a list of handlers the mission has no line of its own to cite. */
    if (violation->kind == FINDING_ORDER && spec->form == SPEC_HANDLERS && handler && handler->spec)
        return handler->spec->place;
    return violation->place;
}

static struct entry *entry_create(struct process *process, const struct violation *violation,
                                  struct handler_result *handler)
{
    struct checker *checker = process->checker;
    const struct model *model = checker->model;
    const struct track *track = process_track(process, violation->subject);
    enum awaited awaited = awaited_by(checker, violation, track);
    struct place place = place_to_cite(model, violation, handler);
    struct entry *entry = xcalloc(1, sizeof *entry);
    entry->serial = violation->serial;
    entry->subject = violation->subject;
    entry->handler = handler;
    entry->finding = (struct finding){
        .trace = current_trace(checker),
        .kind = violation->kind,
        .subject = symbols_name(model->symbols, violation->subject),
        .handler = handler ? handler->spec : NULL,
        .of_list = model->spec->is_list,
        .process = process->id,
        .job = job_in_question(process, violation, track, awaited),
        .place = place,
        .quote = quotes_line(&checker->quotes, model->spec, place),
        .due = violation->due,
        .at = violation->at,
        .length = violation->length,
        .count = 1,
        .event = violation->event ? event_describe(violation->event, model->symbols) : NULL,
        .expected = violation->expected ? xstrdup(violation->expected) : NULL,
        .awaited = awaited,
        .usual_span = TIME_NONE,
        .cpu = -1};
    if (!violation->event && violation->at != TIME_NONE)
        recall_late_events(process, entry);
    recall_events(&entry->finding, process, violation, track);
    if (track && is_late(&entry->finding))
        track_recall_release(checker, track, entry, awaited == AWAITED_RETURN ? &track->job : NULL);
    return entry;
}

static struct handler_result *handler_named(const struct checker *checker, symbol name)
{
    size_t place = meaning_of(checker, name).handler;
    return place ? checker->result.handlers.items[place - 1] : NULL;
}

static void count_finding(struct checker *checker, struct handler_result *handler,
                          enum finding_kind kind)
{
    checker->result.finding_count++;
    checker->result.counts[kind]++;
    if (handler)
        handler->findings++;
}

static bool is_worth_keeping(const struct checker *checker, int64_t due, int64_t at)
{
    const struct checker_options *options = &checker->options;
    if (options->keep_window && (due < options->window_from || due > options->window_to))
        return false;
    return ledger_wants(&checker->ledger, current_trace(checker), due, at);
}

/* Without a handler's jobs to go by, all that is known is how long it took. */
static void seek_causes(struct process *process, struct entry *entry)
{
    struct track *track = process_track(process, entry->subject);
    /* The late call is the handler's first event, and has not been counted yet. */
    if (!track && entry->handler && entry->finding.awaited == AWAITED_CALL)
        track = process_add_track(process, meaning_of(process->checker, entry->subject).handler);
    if (track)
        track_explain_later(track, entry);
    else
        causes_explain(entry, &(struct circumstances){.cpu = -1, .previous_end = TIME_NONE},
                       &process->checker->schedule);
}

/* Once a job has left the model, its further events tend to be refused too. */
static void link_refusal(struct process *process, struct entry *entry)
{
    struct track *track = process_track(process, entry->subject);
    if (!track)
        return;
    const struct finding *first = track->refusal ? &track->refusal->finding : NULL;
    if (first && track->running && first->at >= track->job.call && first->job == entry->finding.job)
        entry->follows = track->refusal;
    else
        track->refusal = entry;
}

/* A late job may have been taken for the first of a new grid, on which the next is early. */
static void link_early_call(const struct process *process, struct entry *entry)
{
    const struct track *track = process_track(process, entry->subject);
    if (track && track->previous_fault)
        entry->follows = chain_start(track->previous_fault);
}

void findings_publish(struct process *process, struct entry *entry)
{
    struct checker *checker = process->checker;
    const struct checker_listener *listener = &checker->options.listener;
    struct finding *finding = &entry->finding;
    if (entry->is_withdrawn) {
        entry_destroy(entry);
        return;
    }
    count_finding(checker, entry->handler, finding->kind);
    if (listener->finding && !checker->stopped && !listener->finding(listener->context, finding))
        checker->stopped = true;
    if (!is_worth_keeping(checker, finding->due, finding->at)) {
        entry_destroy(entry);
        return;
    }
    ledger_keep(&checker->ledger, entry);
    PUSH(process->kept, entry);
    struct entry **kept = process->kept.items;
    for (size_t i = process->kept.count - 1; i && kept[i - 1]->serial > entry->serial; i--) {
        kept[i] = kept[i - 1];
        kept[i - 1] = entry;
    }
    if (is_late(finding))
        seek_causes(process, entry);
    else if (finding->kind == FINDING_ORDER)
        link_refusal(process, entry);
    else if (finding->kind == FINDING_PERIOD)
        link_early_call(process, entry);
    if (checker->options.pictures && !entry->unexplained && !entry->follows)
        schedule_sketch(&checker->schedule, finding);
}

static void take_violation(void *context, const struct violation *violation)
{
    struct process *process = context;
    struct checker *checker = process->checker;
    const struct checker_listener *listener = &checker->options.listener;
    struct handler_result *handler = handler_named(checker, violation->subject);
    const struct track *track = process_track(process, violation->subject);

    enum job_step step = meaning_of(checker, violation->awaited).step;
    if (handler && violation->at != TIME_NONE && violation->at < checker->now &&
        (step == STEP_CALL || step == STEP_RETURN))
        timing_note_late(handler, violation->kind, violation->due - violation->at);

    if (silence_may_excuse(process, violation->subject, violation->due) &&
        awaited_by(checker, violation, track) == AWAITED_CALL) {
        silence_hold(process, entry_create(process, violation, handler));
    } else if (listener->finding || is_worth_keeping(checker, violation->due, violation->at)) {
        findings_publish(process, entry_create(process, violation, handler));
    } else {
        count_finding(checker, handler, violation->kind);
    }
}

static int compare_serial(const void *serial, const void *entry)
{
    uint64_t wanted = *(const uint64_t *)serial, other = (*(struct entry *const *)entry)->serial;
    return (wanted > other) - (wanted < other);
}

struct entry *findings_find(struct entry *const *entries, size_t count, uint64_t serial)
{
    if (!count || entries[count - 1]->serial < serial)
        return NULL;
    struct entry *const *found = bsearch(&serial, entries, count, sizeof *entries, compare_serial);
    return found ? *found : NULL;
}

static void recount(struct checker *checker, const struct sequel *sequel)
{
    struct handler_result *handler = handler_named(checker, sequel->subject);
    checker->result.finding_count--;
    checker->result.counts[sequel->was]--;
    if (handler)
        handler->findings--;
    if (!sequel->is_withdrawn)
        count_finding(checker, handler, sequel->kind);
}

static void take_sequel(void *context, const struct sequel *sequel)
{
    struct process *process = context;
    struct entry *held = silence_find_held(process, sequel->serial);
    struct entry *entry =
        held ? held : findings_find(process->kept.items, process->kept.count, sequel->serial);
    if (!held)
        recount(process->checker, sequel);
    struct handler_result *handler = handler_named(process->checker, sequel->subject);
    /* The job was measured on the grid that follows the drift, where it is not late. */
    if (handler && sequel->rate != 0)
        timing_note_late(handler, sequel->kind, sequel->due - sequel->at);
    if (!entry)
        return;
    if (sequel->is_withdrawn) {
        entry->is_withdrawn = true;
        process->checker->ledger.withdrawn += !held;
        return;
    }
    struct finding *finding = &entry->finding;
    finding->kind = sequel->kind;
    finding->count =
        sequel->at == TIME_NONE ? silence_count_owed(process, entry, sequel->count) : sequel->count;
    if (finding->kind == FINDING_PERIOD && sequel->at == TIME_NONE)
        finding->job = 0;
    finding->moved = sequel->moved;
    finding->rate = sequel->rate;
    if (finding->at == sequel->at && finding->due == sequel->due)
        return;
    finding->due = sequel->due;
    finding->at = sequel->at;
    recall_late_events(process, entry);
    if (!held && is_late(finding))
        seek_causes(process, entry);
}

static void take_revision(void *context, const struct revision *revision)
{
    struct process *process = context;
    struct track *track = process_track(process, revision->subject);
    if (track)
        track_revise(process->checker, track, revision);
}

static void take_doubt(void *context, int64_t time, const char *reason)
{
    const struct process *process = context;
    outcome_remark(process->checker, true, "at %s, %s", duration_format(time).text, reason);
}

struct engine_observer findings_observer(struct process *process)
{
    return (struct engine_observer){.context = process,
                                    .violation = take_violation,
                                    .sequel = take_sequel,
                                    .doubt = take_doubt,
                                    .revision = take_revision};
}

void findings_close(struct process *process)
{
    silence_close(process);
    free(process->kept.items);
}
