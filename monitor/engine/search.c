#include "engine/search.h"

enum {
    USUAL_BUDGET = 2048
};

static bool holds_time_back(const struct reading *reading, struct running running)
{
    if (running.bound->is_wait)
        return true;
    return !(reading->waived & TIMER_BIT(running.timer)) && !(reading->flags & READING_RESERVE) &&
           running.bound->slack < TIME_FOREVER;
}

int64_t reading_last_instant(const struct location *location, const struct reading *reading,
                             uint32_t *limits)
{
    int64_t last = TIME_FOREVER;
    *limits = 0;
    for (uint32_t i = 0; i < location->running_count; i++) {
        struct running running = location->running[i];
        if (!holds_time_back(reading, running))
            continue;
        int64_t end =
            time_add(reading_zone(reading)->at[running.timer].latest, running.bound->slack);
        if (end < last) {
            last = end;
            *limits = 0;
        }
        if (end == last && !running.bound->is_wait)
            *limits |= TIMER_BIT(running.timer);
    }
    return last;
}

void reading_stay_until(const struct location *location, struct reading *reading, int64_t time)
{
    struct zone *zone = reading_zone(reading);
    zone_fix(zone, TIMER_CLOCK, 0);
    for (uint32_t i = 0; i < location->running_count; i++) {
        struct running running = location->running[i];
        if (holds_time_back(reading, running))
            zone_not_before(zone, running.timer, time_add(time, -running.bound->slack));
    }
}

static bool has_clock(const struct search *search)
{
    return search->lossy || search->keeps_clock || search->run->automaton->has_silent;
}

/* Makes `timer` an instant at which the reading can take a step. */
static bool fit_step(const struct search *search, struct reading *reading, uint32_t timer)
{
    const struct location *location = run_location(search->run, reading);
    struct zone *zone = reading_zone(reading);
    if (!zone_not_after(zone, timer, search->to))
        return false;
    for (uint32_t i = 0; i < location->running_count; i++) {
        struct running running = location->running[i];
        if (holds_time_back(reading, running) &&
            !zone_limit(zone, timer, running.timer, running.bound->slack))
            return false;
    }
    return true;
}

static void note(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                 const struct value *fields)
{
    (void)fields;
    struct search *search = firing->context;
    if (edge->kind == EDGE_EXPIRY)
        outcome->last_wait = edge->wait.bound;
    else
        zone_set(reading_zone(outcome), TIMER_CLOCK, TIMER_CLOCK, 0, TIME_FOREVER);
    if (readings_cover(&search->seen, outcome))
        reading_destroy(&firing->workspace->pool, outcome);
    else
        PUSH(search->seen, outcome);
}

static bool expire(const struct search *search, const struct firing *firing,
                   const struct edge *edge, struct reading *reading)
{
    struct zone *zone = reading_zone(reading);
    uint32_t timer = edge->wait.timer;
    if (!fit_step(search, reading, timer) ||
        (has_clock(search) && !zone_limit(zone, timer, TIMER_CLOCK, 0)))
        return false;
    zone_set(zone, TIMER_NOW, timer, 0, 0);
    edge_fire(firing, edge, reading, NULL);
    return true;
}

static bool mark_restart(const struct search *search, const struct edge *edge,
                         struct reading *reading)
{
    const struct automaton *automaton = search->run->automaton;
    /* One that begins with a timer running has no start event, and merely loops. */
    if (automaton_begins_timed(automaton))
        return true;
    bool is_at_start = automaton_begins_at(automaton, reading->location);
    if (is_at_start == automaton_begins_at(automaton, edge->target))
        return true;
    if (!is_at_start)
        reading->flags |= READING_FINISHED;
    else if (reading->flags & READING_FINISHED)
        reading->flags = READING_RESTARTED;
    return search->may_restart || !(reading->flags & READING_RESTARTED);
}

static bool step_unseen(const struct search *search, const struct firing *firing,
                        const struct edge *edge, struct reading *reading)
{
    struct zone *zone = reading_zone(reading);
    if (!fit_step(search, reading, TIMER_CLOCK) ||
        (search->marks_restarts && !mark_restart(search, edge, reading)))
        return false;
    for (uint32_t pins = edge->pins; pins; pins &= pins - 1)
        if (!zone_limit(zone, (uint32_t)__builtin_ctz(pins), TIMER_CLOCK, 0))
            return false;
    if (edge->channel->is_broadcast && search->lossy) {
        const struct automaton *automaton = search->run->automaton;
        if (automaton->is_component && engine_sets_apart(search->engine, automaton->name))
            return false;
        reading->flags |= search->signal_flag;
    }
    if (edge->pins) {
        edge_fire_pinned(firing, edge, reading, NULL);
    } else {
        zone_set(zone, TIMER_NOW, TIMER_CLOCK, 0, 0);
        edge_fire(firing, edge, reading, NULL);
    }
    return true;
}

struct search search_onwards(struct engine *engine, const struct run *run, int64_t to, bool lossy)
{
    return (struct search){.engine = engine,
                           .run = run,
                           .from = run->time,
                           .to = to,
                           .lossy = lossy,
                           .signal_flag = READING_SIGNALLED_IN_GAP,
                           .marks_restarts =
                               lossy && run->automaton->grid && run->automaton->is_component,
                           .may_restart = engine->supervised || run->has_claims};
}

bool search_explore(struct search *search, struct reading *const *start, size_t count)
{
    struct reading_pool *pool = &search->engine->workspace.pool;
    struct firing firing = {.workspace = &search->engine->workspace,
                            .manner = search->lossy ? MANNER_VAGUE : MANNER_EXACT,
                            .deliver = note,
                            .context = search};
    search->seen = engine_borrow_list(search->engine);
    for (size_t i = 0; i < count; i++) {
        struct reading *reading = reading_copy(pool, start[i]);
        reading->last_wait = NULL;
        if (search->ignores_limits)
            reading->flags |= READING_RESERVE;
        if (has_clock(search))
            zone_set(reading_zone(reading), TIMER_CLOCK, TIMER_ZERO, search->from, TIME_FOREVER);
        PUSH(search->seen, reading);
    }

    size_t most = 3 * count + (search->budget ? search->budget : USUAL_BUDGET);
    for (size_t next = 0; next < search->seen.count; next++) {
        if (search->seen.count > most)
            return false;
        search->explored++;
        const struct reading *from = search->seen.items[next];
        const struct location *location = run_location(search->run, from);
        bool steps_unseen = search->lossy && !(from->flags & READING_RESERVE);
        for (uint32_t i = steps_unseen ? 0 : location->event_count; i < location->edge_count; i++) {
            const struct edge *edge = &location->edges[i];
            bool expires = edge->kind == EDGE_EXPIRY;
            if (expires && reading_zone(from)->at[edge->wait.timer].earliest > search->to)
                continue;
            struct reading *reading = reading_copy(pool, from);
            if (!(expires ? expire : step_unseen)(search, &firing, edge, reading))
                reading_destroy(pool, reading);
        }
    }
    return true;
}

static bool lasts(const struct search *search, const struct reading *reading)
{
    uint32_t limits;
    return reading_last_instant(run_location(search->run, reading), reading, &limits) >= search->to;
}

bool search_keep_survivors(struct search *search, reading_list *out)
{
    bool any = false;
    for (size_t i = 0; !any && i < search->seen.count; i++)
        any = (search->ignores_limits || !(search->seen.items[i]->flags & READING_RESERVE)) &&
              lasts(search, search->seen.items[i]);
    if (!any)
        return false;
    struct reading_pool *pool = &search->engine->workspace.pool;
    for (size_t i = 0; i < search->seen.count; i++) {
        struct reading *reading = search->seen.items[i];
        if (lasts(search, reading)) {
            reading_stay_until(run_location(search->run, reading), reading, search->to);
            readings_merge(pool, out, reading);
        } else {
            reading_destroy(pool, reading);
        }
    }
    search->seen.count = 0;
    return true;
}

void search_release(struct search *search)
{
    engine_return_list(search->engine, &search->seen);
}

bool search_survivors(struct search search, const reading_list *start, reading_list *out)
{
    bool any =
        search_explore(&search, start->items, start->count) && search_keep_survivors(&search, out);
    search_release(&search);
    return any;
}
