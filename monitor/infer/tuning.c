#include "infer/tuning.h"

#include "spec/handler_list.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_BOUND = 1000, /* 1 us, or 1 ppm */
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

/* TIME_NONE where nothing was measured. */
struct worst {
    int64_t start, response;
};

/* The entry's keys are the best so far. `findings` and `worst` go with them. */
struct search {
    struct entry *entry;
    enum question question;
    struct keys tried;
    uint64_t findings; /* without bounds */
    struct worst worst;
    int64_t short_queue; /* the longest that is known to be too short */
    int widenings;
};

/* Upwards, to two significant digits. */
static int64_t round_up(int64_t value)
{
    int64_t unit = 1;
    while (value / unit >= 100)
        unit *= 10;
    return (value + unit - 1) / unit * unit;
}

int64_t bound_over(int64_t worst, unsigned margin)
{
    worst = time_max(worst, 0);
    if (worst > TIME_LIMIT / 2 / (margin / 100 + 2))
        return time_min(worst, TIME_LIMIT);
    int64_t bound = worst + worst / 100 * margin + (worst % 100 * margin + 99) / 100;
    return round_up(time_max(bound, LEAST_BOUND));
}

bool has_latency(const struct entry *entry)
{
    return entry->profile.kind == PROFILE_PERIODIC || !entry->history->pairing.call;
}

static int64_t allowed_drift(const struct profile *profile, unsigned margin)
{
    if (profile->drift == 0)
        return 0;
    int64_t worst = (int64_t)ceil((fabs(profile->drift) + profile->drift_error) * 1000);
    return time_min(bound_over(worst, margin), INT64_C(2) * MAX_DRIFT_PPM * 1000);
}

int64_t worst_start(const struct handler_result *handler)
{
    if (handler->spec->start_by != TIME_NONE && handler->start_margin != TIME_NONE)
        return handler->spec->start_by - handler->start_margin;
    return handler->latency.count ? handler->latency.max : TIME_NONE;
}

static struct worst worst_of(const struct handler_result *handler)
{
    return (struct worst){worst_start(handler),
                          handler->response.count ? handler->response.max : TIME_NONE};
}

static void keep_tried(struct search *search, const struct handler_result *handler)
{
    search->entry->keys = search->tried;
    search->entry->keys.start_by = 0;
    search->findings = handler->findings;
    search->worst = worst_of(handler);
}

/* Returns whether they differ from those that it had. */
static bool set_bounds(struct search *search, unsigned margin)
{
    const struct profile *profile = &search->entry->profile;
    struct keys *keys = &search->entry->keys, before = *keys;
    struct worst worst = search->worst;
    int64_t limit =
        profile->kind == PROFILE_PERIODIC ? (int64_t)profile->period.length : TIME_FOREVER;
    if (worst.response != TIME_NONE)
        keys->deadline = limit =
            time_min(limit, bound_over(time_max(worst.response, worst.start), margin));
    if (worst.start != TIME_NONE && has_latency(search->entry))
        keys->start_by = time_min(limit, bound_over(worst.start, margin));
    return keys->deadline != before.deadline || keys->start_by != before.start_by;
}

static void widen(struct worst *worst, struct worst to)
{
    worst->start = time_max(worst->start, to.start);
    worst->response = time_max(worst->response, to.response);
}

/* What the bounds would have had to be. After some tries it overshoots, so as to come to an end. */
static struct worst worst_behind(const struct search *search, const struct finding *finding)
{
    bool is_return = finding->kind == FINDING_DEADLINE;
    int64_t bound = is_return ? search->tried.deadline : search->tried.start_by;
    int64_t excess = llabs(finding->moved ? finding->moved : finding->at - finding->due);
    if (search->widenings > EXACT_WIDENINGS)
        excess = time_max(excess, bound);
    int64_t needed = bound ? time_add(bound, excess) : TIME_NONE;
    if (is_return)
        return (struct worst){TIME_NONE, needed};
    /* A job that was released earlier than it seemed also took that much longer. */
    bool shifts_return = finding->kind == FINDING_PERIOD && search->worst.response != TIME_NONE;
    return (struct worst){needed,
                          shifts_return ? time_add(search->worst.response, excess) : TIME_NONE};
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
        widen(&search->worst, worst_behind(search, finding));
        if (set_bounds(search, margin))
            return true;
    }
    return false;
}

static enum question judge_bounds(struct search *search, const struct result *result,
                                  const struct handler_result *handler, unsigned margin)
{
    if (search->widenings++ == MOST_WIDENINGS)
        return SETTLED;
    if (handler->findings > search->findings &&
        widen_to_first_finding(search, result, handler, margin))
        return ASK_BOUNDS;
    widen(&search->worst, worst_of(handler));
    return set_bounds(search, margin) ? ASK_BOUNDS : SETTLED;
}

/* Only a policy that the calls look like is tried. */
static enum question next_policy(const struct search *search)
{
    const struct grid_jumps *jumps = &search->entry->profile.jumps;
    if (search->question < ASK_SKIP && jumps->overrun_skips)
        return ASK_SKIP;
    return search->question < ASK_RESTART && jumps->moves ? ASK_RESTART : ASK_BOUNDS;
}

static enum question judge_plain(struct search *search, const struct handler_result *handler)
{
    keep_tried(search, handler);
    if (!handler->findings)
        return ASK_BOUNDS;
    if (search->entry->profile.kind == PROFILE_PERIODIC)
        return next_policy(search);
    return search->entry->history->releases > 1 ? ASK_LONGEST_QUEUE : ASK_BOUNDS;
}

static enum question judge_policy(struct search *search, const struct handler_result *handler)
{
    /* Without bounds, a grid that restarts a little later passes for the old one with a delay. */
    bool ties_win = search->question == ASK_RESTART && search->entry->profile.jumps.overrun_moves;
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
    /* Only its margin tells an aperiodic handler's wait for a call from that for its last job. */
    if (search->question < ASK_BOUNDS && search->entry->profile.kind == PROFILE_APERIODIC)
        keys.start_by = TIME_LIMIT;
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
    if (search->question == ASK_BOUNDS && tuning->without_bounds)
        search->question = SETTLED;
    else if (search->question == ASK_BOUNDS)
        set_bounds(search, margin);
}

static bool try_all(const struct tuning *tuning, struct search *searches, struct trial *trial,
                    struct diag *diag)
{
    struct text spec = {0};
    text_add(&spec, "handlers:\n");
    for (size_t i = 0; i < tuning->count; i++) {
        searches[i].tried = keys_to_try(&searches[i]);
        entry_write(&spec, searches[i].entry, &searches[i].tried, tuning->symbols);
    }
    bool ran = trial_run(trial, text_borrow(&spec), tuning->trace, diag);
    text_release(&spec);
    return ran;
}

bool tuning_run(const struct tuning *tuning, struct trial *last, struct diag *diag)
{
    struct search *searches = xcalloc(tuning->count, sizeof *searches);
    for (size_t i = 0; i < tuning->count; i++) {
        struct entry *entry = &tuning->entries[i];
        entry->keys = (struct keys){.drift = allowed_drift(&entry->profile, tuning->margin)};
        searches[i] = (struct search){.entry = entry, .question = ASK_PLAIN, .short_queue = 1};
    }
    bool settled = false;
    while (!settled && try_all(tuning, searches, last, diag)) {
        settled = true;
        for (size_t i = 0; i < tuning->count; i++) {
            take_answer(&searches[i], last->result, last->result->handlers.items[i], tuning);
            settled &= searches[i].question == SETTLED;
        }
    }
    free(searches);
    return settled;
}
