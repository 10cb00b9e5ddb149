#include "infer/history.h"

#include "trace/text_value.h"

#include <ctype.h>
#include <stdlib.h>

symbol pairing_name(const struct pairing *pairing, const char *stem, struct symbols *symbols)
{
    struct text raw = {0}, name = {0};
    text_printf(&raw, "%s ", *stem ? stem : "job");
    if (pairing->where.name)
        field_format(&raw, &pairing->where);
    bool parted = false;
    for (const char *at = text_borrow(&raw); *at; at++) {
        bool kept = isalnum((unsigned char)*at);
        if (kept)
            text_printf(&name, "%s%c", parted && name.length ? "_" : "", *at);
        parted = !kept;
    }
    symbol made = symbols_intern(symbols, name.length ? name.bytes : "job");
    text_release(&raw);
    text_release(&name);
    return made;
}

struct history *history_create(symbol name)
{
    struct history *history = xcalloc(1, sizeof *history);
    *history = (struct history){.name = name, .start = TIME_NONE, .period = TIME_NONE};
    return history;
}

void history_destroy(struct history *history)
{
    if (!history)
        return;
    grid_finish(&history->grid);
    sample_release(&history->grid.intervals);
    sample_release(&history->after_call);
    sample_release(&history->after_return);
    table_release(&history->stints);
    free(history);
}

struct stint *history_stint(struct history *history, int64_t process)
{
    struct stint *stint = table_find_or_add(&history->stints, (uint64_t)process, 0, sizeof *stint);
    if (!stint->history)
        *stint = (struct stint){history, process, .call = TIME_NONE, .origin = TIME_NONE};
    return stint;
}

void history_finish(struct history *history, const struct table *last_events)
{
    for (size_t i = 0; i < history->stints.records.count; i++) {
        struct stint *stint = history->stints.records.items[i];
        const int64_t *last = table_find(last_events, (uint64_t)stint->process, 0);
        if (stint->course && last)
            history->silence = time_max(history->silence, *last - stint->call);
        stint_end(stint);
    }
    history->fit = grid_finish(&history->grid);
    history->pacing = (struct pacing){
        sample_median(&history->grid.intervals), sample_spread(&history->grid.intervals),
        sample_spread(&history->after_call), sample_spread(&history->after_return),
        sample_range(&history->after_return)};
    history->fit.exact &= history->stated_jobs > history->jobs / 2;
}

/* Boyer and Moore's majority vote. */
static void count_releaser(struct history *history, symbol releaser)
{
    history->has_other_releasers |= history->releaser && history->releaser != releaser;
    if (!history->releaser_lead)
        history->releaser = releaser;
    if (history->releaser == releaser)
        history->releaser_lead++;
    else
        history->releaser_lead--;
}

void stint_add_release(struct stint *stint, const struct event *event)
{
    struct history *history = stint->history;
    history->releases++;
    history->released_by_code |= event->origin == TIME_NONE || event->by;
    history->has_backlog |= stint->is_released;
    if (event->by)
        count_releaser(history, event->by);
    stint->is_released = true;
    stint->origin = event->origin;
}

static void measure_interval(const struct stint *stint, int64_t call, int64_t release)
{
    struct history *history = stint->history;
    history->span = time_add(history->span, call - stint->call);
    history->longest_interval = time_max(history->longest_interval, call - stint->call);
    if (stint->job.end == TIME_NONE)
        return;
    history->idle = time_add(history->idle, call - stint->job.end);
    if (release != TIME_NONE) {
        sample_add(&history->after_call, (double)(release - stint->call));
        sample_add(&history->after_return, (double)(release - stint->job.end));
    }
}

void stint_add_call(struct stint *stint, const struct event *event, int64_t gap_end)
{
    struct history *history = stint->history;
    if (!history->jobs++) {
        history->process = event->process;
        history->thread = event->thread;
    }
    history->is_candidate |= event->flags & EVENT_OPEN_ENDED && !history->pairing.call;
    history->stated_jobs += event->release != TIME_NONE;
    int64_t release = event->release != TIME_NONE ? event->release : stint->origin;
    /* That is how the shim tells of a timeout that was rounded up. */
    if (release != event->release && history->is_candidate)
        history->grid.rounding = TIMEOUT_ROUNDING;
    if (stint->course) {
        measure_interval(stint, event->time, release);
        grid_add_job(&history->grid, stint->course, stint->job);
    } else {
        stint->course = grid_begin_course(&history->grid);
    }
    stint->job = (struct seen_job){release != TIME_NONE ? release : event->time, TIME_NONE,
                                   stint_is_after_gap(stint, gap_end)};
    stint->call = event->time;
    stint->thread = event->thread;
    stint->is_released = false;
    stint->origin = TIME_NONE;
}

void stint_add_return(struct stint *stint, int64_t time, int64_t gap_end)
{
    if (stint_is_running(stint) && !stint_is_after_gap(stint, gap_end))
        stint->job.end = time;
}

void stint_add_done(struct stint *stint, int64_t time)
{
    struct history *history = stint->history;
    /* The shim ends a running job just before it says so. */
    if (stint->course && stint->job.end != TIME_NONE &&
        time - stint->job.end > stint->job.end - stint->job.instant)
        history->last_wait = time_max(history->last_wait, time - stint->job.instant);
    stint_end(stint);
}

void stint_end(struct stint *stint)
{
    if (!stint->course)
        return;
    grid_add_job(&stint->history->grid, stint->course, stint->job);
    grid_end_course(&stint->history->grid, stint->course);
    stint->course = NULL;
}
