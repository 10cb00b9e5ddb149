#include "infer/tuning.h"

#include "infer/bounds.h"
#include "infer/housekeeping.h"
#include "spec/handler_list.h"

#include <math.h>
#include <stdlib.h>

enum {
    EXACT_WIDENINGS = 3,
    MOST_WIDENINGS = 12
};

/* What the next trial is to show of a handler. */
enum question {
    ASK_PLAIN,
    ASK_SKIP,
    ASK_RESTART,
    ASK_LONGEST_QUEUE,
    ASK_SHORTER_QUEUE,
    ASK_BOUNDS,
    SETTLED
};

/* The entry's keys are the best so far. `findings` and the entry's `worst` go with them. */
struct search {
    struct entry *entry;
    enum question question;
    struct keys tried;
    uint64_t findings;   /* without bounds */
    int64_t short_queue; /* the longest that is known to be too short */
    int widenings;
};

static int64_t most_of(const struct histogram *histogram)
{
    return histogram->count ? histogram->max : TIME_NONE;
}

static struct worst worst_of(const struct handler_result *handler)
{
    struct worst worst = {most_of(&handler->latency), most_of(&handler->response),
                          most_of(&handler->duration)};
    /* Only its margin tells an aperiodic handler's wait for a call from that for its last job. */
    if (handler->spec->start_by != TIME_NONE && handler->start_margin != TIME_NONE)
        worst.start = handler->spec->start_by - handler->start_margin;
    return worst;
}

static void keep_tried(struct search *search, const struct handler_result *handler)
{
    struct entry *entry = search->entry;
    entry->keys = search->tried;
    entry->keys.bounds = (struct bounds){0};
    entry->worst = worst_of(handler);
    entry->is_supported = supports_tight_bounds(entry, handler);
    search->findings = handler->findings;
}

/* Whether the entry's keys are other than those of the last trial. */
static bool is_untried(const struct search *search)
{
    const struct keys *keys = &search->entry->keys, *tried = &search->tried;
    return keys->bounds.deadline != tried->bounds.deadline ||
           keys->bounds.start_by != tried->bounds.start_by || keys->queue != tried->queue ||
           keys->overrun != tried->overrun;
}

/* Returns whether that changes its bounds. */
static bool widen(struct search *search, struct worst to, unsigned margin)
{
    struct worst *worst = &search->entry->worst;
    worst->start = time_max(worst->start, to.start);
    worst->response = time_max(worst->response, to.response);
    bounds_set(search->entry, margin);
    return is_untried(search);
}

/* What the bounds would have had to be. After some tries it overshoots, so as to come to an end. */
static struct worst worst_behind(const struct search *search, const struct finding *finding)
{
    bool is_return = finding->kind == FINDING_DEADLINE;
    int64_t bound = is_return ? search->tried.bounds.deadline : search->tried.bounds.start_by;
    int64_t excess = llabs(finding->moved ? finding->moved : finding->at - finding->due);
    if (search->widenings > EXACT_WIDENINGS)
        excess = time_max(excess, bound);
    int64_t needed = bound ? time_add(bound, excess) : TIME_NONE;
    if (is_return)
        return (struct worst){.start = TIME_NONE, .response = needed};
    /* A job that was released earlier than it seemed also took that much longer. */
    bool shifts_return =
        finding->kind == FINDING_PERIOD && search->entry->worst.response != TIME_NONE;
    return (struct worst){
        .start = needed,
        .response = shifts_return ? time_add(search->entry->worst.response, excess) : TIME_NONE};
}

/*
 * Where the phase is unknown, a call is measured against the calls before it. That those were late
 * then shows only in a finding: against them, or against later calls that seem early or to have
 * moved the grid. What comes after that finding may merely follow from it.
 */
static bool widen_to_first_finding(struct search *search, const struct result *result,
                                   const struct handler_result *handler, unsigned margin)
{
    for (size_t i = 0; i < result->findings.count; i++) {
        const struct finding *finding = result->findings.items[i];
        bool is_timing = finding->kind == FINDING_DEADLINE || finding->kind == FINDING_START_BY ||
                         finding->kind == FINDING_PERIOD;
        if (finding->handler != handler->spec || !is_timing || finding->at == TIME_NONE)
            continue;
        if (widen(search, worst_behind(search, finding), margin))
            return true;
    }
    return false;
}

static enum question judge_bounds(struct search *search, const struct result *result,
                                  const struct handler_result *handler, unsigned margin)
{
    if (!search->entry->is_supported || search->widenings++ == MOST_WIDENINGS)
        return SETTLED;
    if (handler->findings > search->findings &&
        widen_to_first_finding(search, result, handler, margin))
        return ASK_BOUNDS;
    return widen(search, worst_of(handler), margin) ? ASK_BOUNDS : SETTLED;
}

/* Only a policy that the calls look like is tried. */
static enum question next_policy(const struct search *search)
{
    const struct grid_jumps *jumps = &search->entry->history->fit.jumps;
    if (search->question < ASK_SKIP && jumps->overrun_skips)
        return ASK_SKIP;
    return search->question < ASK_RESTART && jumps->moves ? ASK_RESTART : ASK_BOUNDS;
}

/* After the plain trial, if that has findings. */
static enum question first_remedy(const struct search *search)
{
    if (search->entry->profile.kind == PROFILE_PERIODIC)
        return next_policy(search);
    return search->entry->history->has_backlog ? ASK_LONGEST_QUEUE : ASK_BOUNDS;
}

static enum question judge_plain(struct search *search, const struct handler_result *handler)
{
    keep_tried(search, handler);
    return handler->findings ? first_remedy(search) : ASK_BOUNDS;
}

static enum question judge_policy(struct search *search, const struct handler_result *handler)
{
    /* Without bounds, a grid that restarts a little later passes for the old one with a delay. */
    bool ties_win =
        search->question == ASK_RESTART && search->entry->history->fit.jumps.overrun_moves;
    if (handler->findings < search->findings + ties_win)
        keep_tried(search, handler);
    return next_policy(search);
}

static enum question judge_queue(struct search *search, const struct handler_result *handler)
{
    bool ties_win = search->question == ASK_SHORTER_QUEUE;
    if (handler->findings < search->findings + ties_win)
        keep_tried(search, handler);
    else if (ties_win)
        search->short_queue = search->tried.queue;
    return search->entry->keys.queue > search->short_queue + 1 ? ASK_SHORTER_QUEUE : ASK_BOUNDS;
}

static struct keys keys_to_try(const struct search *search)
{
    struct keys keys = search->entry->keys;
    if (search->question < ASK_BOUNDS && search->entry->profile.kind == PROFILE_APERIODIC)
        keys.bounds.start_by = TIME_LIMIT; /* for its margin */
    if (search->question == ASK_SKIP)
        keys.overrun = OVERRUN_SKIP;
    else if (search->question == ASK_RESTART)
        keys.overrun = OVERRUN_RESTART;
    else if (search->question == ASK_LONGEST_QUEUE)
        keys.queue = (int64_t)fmin((double)search->entry->history->releases, MAX_QUEUE);
    else if (search->question == ASK_SHORTER_QUEUE) /* most are short, so double before halving */
        keys.queue = time_min(2 * search->short_queue, (search->short_queue + keys.queue) / 2);
    return keys;
}

static void take_answer(struct search *search, const struct result *result,
                        const struct handler_result *handler, const struct tuning *tuning)
{
    unsigned margin = tuning->margin;
    enum question asked = search->question;
    if (asked == ASK_PLAIN)
        search->question = judge_plain(search, handler);
    else if (asked == ASK_SKIP || asked == ASK_RESTART)
        search->question = judge_policy(search, handler);
    else if (asked == ASK_LONGEST_QUEUE || asked == ASK_SHORTER_QUEUE)
        search->question = judge_queue(search, handler);
    else if (asked == ASK_BOUNDS)
        search->question = judge_bounds(search, result, handler, margin);
    if (search->question != ASK_BOUNDS)
        return;
    if (!tuning->without_bounds)
        bounds_set(search->entry, margin);
    if (tuning->without_bounds || !is_untried(search))
        search->question = SETTLED;
}

static bool try_all(const struct tuning *tuning, struct search *searches, struct trial *trial,
                    struct diag *diag)
{
    struct text spec = {0};
    text_add(&spec, "handlers:\n");
    for (size_t i = 0; i < tuning->listed->count; i++) {
        searches[i].tried = keys_to_try(&searches[i]);
        entry_write(&spec, searches[i].entry, &searches[i].tried, tuning->symbols);
    }
    bool ran = trial_run(trial, text_borrow(&spec), tuning->trace, diag);
    text_release(&spec);
    return ran;
}

bool tuning_run(const struct tuning *tuning, struct trial *last, struct diag *diag)
{
    struct search *searches = xcalloc(tuning->listed->count, sizeof *searches);
    bool settled = tuning->without_bounds;
    for (size_t i = 0; i < tuning->listed->count; i++) {
        struct entry *entry = &tuning->listed->items[i];
        entry->keys = (struct keys){.drift = drift_allowed(entry, tuning->margin)};
        searches[i] = (struct search){.entry = entry, .question = ASK_PLAIN, .short_queue = 1};
        settled &= first_remedy(&searches[i]) == ASK_BOUNDS;
    }
    while (!settled && try_all(tuning, searches, last, diag)) {
        housekeeping_mark(tuning->listed, last->result);
        settled = true;
        for (size_t i = 0; i < tuning->listed->count; i++) {
            take_answer(&searches[i], last->result, last->result->handlers.items[i], tuning);
            settled &= searches[i].question == SETTLED;
        }
    }
    free(searches);
    return settled;
}
