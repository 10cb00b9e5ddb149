#include "engine/start.h"

#include "engine/reserve.h"
#include "engine/search.h"

static void keep(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                 const struct value *fields)
{
    (void)edge;
    (void)fields;
    readings_merge(&firing->workspace->pool, firing->context, outcome);
}

static void enter(struct engine *engine, const struct run *run, int64_t earliest, int64_t latest,
                  reading_list *out)
{
    struct firing firing = {.workspace = &engine->workspace,
                            .manner = earliest == latest ? MANNER_EXACT : MANNER_VAGUE,
                            .deliver = keep,
                            .context = out};
    for (uint32_t i = 0; i < run->automaton->entry_count; i++) {
        struct reading *reading = reading_create(&engine->workspace.pool, run->automaton);
        zone_set(reading_zone(reading), TIMER_NOW, TIMER_ZERO, earliest, latest);
        edge_fire(&firing, &run->automaton->entries[i], reading, NULL);
    }
}

static void wake(struct engine *engine, struct run *run, int64_t time)
{
    readings_clear(&engine->workspace.pool, &run->readings);
    run->state = RUN_AWAKE;
    run->time = time;
    run->stride = TIME_FOREVER;
}

void run_start(struct engine *engine, struct run *run, int64_t time)
{
    wake(engine, run, time);
    enter(engine, run, time, time, &run->readings);
}

/* Every location, with nothing known of the data or the timers. */
static void assume_anything(struct engine *engine, const struct run *run, reading_list *out)
{
    for (uint32_t i = 0; i < run->automaton->location_count; i++) {
        const struct location *location = &run->automaton->locations[i];
        struct reading *reading = reading_create(&engine->workspace.pool, run->automaton);
        reading->location = i;
        for (uint32_t timers = location->timers; timers; timers &= timers - 1)
            zone_set(reading_zone(reading), (uint32_t)__builtin_ctz(timers), TIMER_ZERO,
                     -TIME_FOREVER, TIME_FOREVER);
        reading_stay_until(location, reading, run->time);
        PUSH(*out, reading);
    }
}

void readings_anywhere(struct engine *engine, const struct run *run, reading_list *out)
{
    reading_list first = engine_borrow_list(engine);
    enter(engine, run, -TIME_FOREVER, run->time, &first);
    struct search search = {.engine = engine,
                            .run = run,
                            .from = -TIME_FOREVER,
                            .to = run->time,
                            .lossy = true,
                            .signal_flag = READING_SIGNALLED};
    if (!search_survivors(search, &first, out) && run->automaton->location_count <= MAX_READINGS)
        assume_anything(engine, run, out);
    engine_return_list(engine, &first);
}

void run_join(struct engine *engine, struct run *run, int64_t time)
{
    wake(engine, run, time);
    readings_anywhere(engine, run, &run->readings);
    if (!run->readings.count) {
        engine_doubt(engine, run, time, DOUBT_TOO_MANY);
        run->state = RUN_BLIND;
    }
    run->open = 0;
    run->guessing = run->is_round_unseen = true;
    run->unseen_round.episode.bound = NULL;
    run_mark_unfounded(run);
    run_remember(engine, run);
}

static bool automaton_pins(const struct automaton *automaton, const struct channel *channel)
{
    for (uint32_t i = 0; i < automaton->location_count; i++)
        for (uint32_t j = 0; j < automaton->locations[i].event_count; j++)
            if (automaton->locations[i].edges[j].channel == channel &&
                automaton->locations[i].edges[j].pins)
                return true;
    return false;
}

/*
 * Its silence since the trace began is evidence, so a limit that ran then still runs. But what
 * makes a pinned event due, such as a loop's start, need not show in a trace at all, unless the
 * event itself says that it came before the trace.
 */
void run_join_for_inbox(struct engine *engine, struct run *run, int64_t time)
{
    int64_t silent_since = time_max(engine->created, engine->lost_until);
    bool is_evidence = silent_since < time && run->automaton->is_component;
    for (size_t i = 0; is_evidence && i < run->inbox.count; i++) {
        const struct arrival *arrival = run->inbox.items[i].arrival;
        int64_t claimed = arrival_claim(arrival);
        bool was_owed = !run->automaton->grid && claimed != TIME_NONE && claimed <= silent_since;
        is_evidence = !arrival->channel->is_broadcast &&
                      (was_owed || !automaton_pins(run->automaton, arrival->channel));
    }
    run_join(engine, run, is_evidence ? silent_since : time);
    if (is_evidence)
        reserve_note_silence(engine, run);
}

bool automaton_starts_with(const struct automaton *automaton, const struct channel *channel)
{
    bool any = false;
    if (automaton_begins_timed(automaton))
        return false;
    for (uint32_t i = 0; i < automaton->location_count; i++) {
        const struct location *location = &automaton->locations[i];
        for (uint32_t j = 0; j < location->event_count; j++) {
            if (location->edges[j].channel != channel)
                continue;
            if (!automaton_begins_at(automaton, i) || !location->edges[j].starts_afresh)
                return false;
            any = true;
        }
    }
    return any;
}

bool automaton_starts_once(const struct automaton *automaton)
{
    for (uint32_t i = 0; i < automaton->location_count; i++)
        for (uint32_t j = 0; j < automaton->locations[i].edge_count; j++)
            if (automaton_begins_at(automaton, automaton->locations[i].edges[j].target))
                return false;
    return true;
}
