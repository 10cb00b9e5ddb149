#include "engine/advance.h"

#include "engine/breach.h"
#include "engine/reserve.h"
#include "engine/search.h"
#include "engine/shortcut.h"
#include "engine/start.h"

enum {
    MAX_EFFORT = 1000000, /* readings explored in one stretch of silence */
    LIGHT_SEARCH = 64     /* readings, below which the stride grows again */
};

void run_rewind(struct engine *engine, struct run *run, reading_list *readings, int64_t to)
{
    run_replace_readings(engine, run, readings);
    reserve_ensure_successor(engine, run);
    readings_clear(&engine->workspace.pool, &run->earlier);
    run->time = run->earlier_time;
    if (run->suspicion.due >= run->time)
        run->suspicion.bound = NULL;
    run_advance(engine, run, to);
}

/* When every reading has died, the grid from before a gap is the one to blame, if it still stood.
 */
static bool blame_the_old_grid(struct engine *engine, struct run *run, int64_t to)
{
    reading_list old = engine_borrow_list(engine);
    for (size_t i = 0; i < run->earlier.count; i++)
        if (!(run->earlier.items[i]->flags & READING_RESTARTED))
            PUSH(old, reading_copy(&engine->workspace.pool, run->earlier.items[i]));
    bool applies = old.count && old.count < run->earlier.count;
    if (applies)
        run_rewind(engine, run, &old, to);
    engine_return_list(engine, &old);
    return applies;
}

static struct cycle grid_cycle(struct engine *engine, const struct run *run)
{
    const struct bound *pin = run->automaton->grid;
    struct cycle cycle = {0};
    for (size_t i = 0; pin && !cycle.length && i < run->readings.count; i++)
        cycle = cycle_of(&engine->workspace, run->readings.items[i], pin);
    return cycle;
}

static void shift_readings(const struct run *run, const reading_list *list, int64_t amount)
{
    for (size_t i = 0; i < list->count; i++)
        zone_shift(reading_zone(list->items[i]), run_location(run, list->items[i])->timers, amount);
}

static bool all_covered(const reading_list *list, const reading_list *by)
{
    for (size_t i = 0; i < list->count; i++)
        if (!readings_cover(by, list->items[i]))
            return false;
    return true;
}

/* If a cycle in a gap has only moved the readings, so will all the cycles that follow. */
static void leap(struct run *run, const reading_list *before, struct cycle cycle, int64_t end)
{
    shift_readings(run, before, cycle.length);
    if (!all_covered(before, &run->readings) || !all_covered(&run->readings, before))
        return;
    int64_t count = cycles_to_cover(cycle, end - run->time + !cycle.fraction) - 1;
    if (count <= 0)
        return;
    for (size_t i = 0; i < run->readings.count; i++)
        cycle_skip(cycle, run->readings.items[i], run_location(run, run->readings.items[i])->timers,
                   count);
    run->time += cycle_span(cycle, count);
}

enum outcome {
    ARRIVED,
    BROKEN,
    OVERFLOWED
};

/* `cycle` is that of the grid if this stride is one whole cycle in a gap, else of length 0. */
static enum outcome take_stride(struct engine *engine, struct run *run, struct search *search,
                                struct cycle cycle, int64_t end)
{
    if (!search_explore(search, run->readings.items, run->readings.count))
        return OVERFLOWED;
    if (search->seen.count < LIGHT_SEARCH + 2 * run->readings.count)
        run->stride = time_add(run->stride, run->stride);
    if (run->guessing && !search->lossy)
        breach_suspect(engine, run, &search->seen, search->to);
    if (!search->lossy)
        reserve_keep_overdue(run, &search->seen, search->to);
    reading_list survivors = engine_borrow_list(engine);
    bool any = search_keep_survivors(search, &survivors);
    if (any) {
        reading_list before = run->readings;
        run->readings = survivors;
        survivors = before;
        run->time = search->to;
        if (cycle.length && !cycle.drift)
            leap(run, &survivors, cycle, end);
    } else if (!blame_the_old_grid(engine, run, search->to) &&
               !breach_waive_last(engine, run, &search->seen)) {
        engine_doubt(engine, run, run->time, DOUBT_ENDLESS);
        run->state = RUN_BLIND;
    }
    engine_return_list(engine, &survivors);
    return any ? ARRIVED : BROKEN;
}

/* Returns false if it takes too much effort. */
static bool cross(struct engine *engine, struct run *run, int64_t end, bool lossy)
{
    for (size_t effort = 0; run->state == RUN_AWAKE;) {
        struct cycle cycle = lossy ? grid_cycle(engine, run) : (struct cycle){0};
        int64_t span = end - run->time < run->stride ? end - run->time : run->stride;
        span = cycle.length && cycle.length < span ? cycle.length : span;
        if (span != cycle.length)
            cycle.length = 0;
        struct search search = search_onwards(engine, run, run->time + span, lossy);
        enum outcome outcome = take_stride(engine, run, &search, cycle, end);
        effort += search.explored;
        search_release(&search);
        if (outcome == ARRIVED && run->time == end)
            return run->readings.count <= MAX_READINGS;
        if (outcome == OVERFLOWED)
            run->stride = span / 16;
        if (!run->stride || effort > MAX_EFFORT || run->readings.count > MAX_READINGS)
            return false;
    }
    return true;
}

/* Whether a grid that may drift could be anywhere after a gap until `end`. */
static bool loses_phase(struct engine *engine, const struct run *run, int64_t end)
{
    struct cycle cycle = grid_cycle(engine, run);
    return cycle.length && end > run->time &&
           (run->phase.drift.episode.serial ||
            2 * drift_over(end - run->time, cycle.drift) >= cycle.length);
}

static void pass_time(struct engine *engine, struct run *run, int64_t end, bool lossy)
{
    if (!(lossy && loses_phase(engine, run, end)) && cross(engine, run, end, lossy))
        return;
    if (lossy) {
        /* Joining assumes less than the gap did, so it raises no false alarm. */
        run_join(engine, run, end);
    } else {
        engine_doubt(engine, run, run->time, DOUBT_TOO_MANY);
        run->state = RUN_BLIND;
    }
}

/*
 * Lost events are taken to have kept their limits, so they cannot work off a backlog. What is left
 * of a run that had one are guesses that it was stopped, which would refuse its next round.
 */
static bool lost_its_backlog(const struct run *run)
{
    if (run->state != RUN_AWAKE || !run->after_breach || !run->automaton->grid)
        return false;
    for (size_t i = 0; i < run->readings.count; i++)
        if (!(run->readings.items[i]->flags &
              (READING_SIGNALLED_IN_GAP | READING_FINISHED | READING_RESTARTED)))
            return false;
    return true;
}

void run_advance(struct engine *engine, struct run *run, int64_t to)
{
    if (run->state != RUN_AWAKE || to < run->time)
        return;
    if (run->lost_until != TIME_NONE) {
        pass_time(engine, run, to < run->lost_until ? to : run->lost_until, true);
        if (to <= run->lost_until)
            return;
        run->lost_until = TIME_NONE;
        if (lost_its_backlog(run)) {
            run_join(engine, run, run->time);
        } else {
            run_mark_unfounded(run);
            run_remember(engine, run);
        }
    }
    if (!shortcut_advance(run, to))
        pass_time(engine, run, to, false);
    if (engine->workspace.fault)
        engine_doubt(engine, run, to, DOUBT_EXPRESSION);
}
