#include "engine/run.h"

reading_list engine_borrow_list(struct engine *engine)
{
    if (!engine->spare_lists.count)
        return (reading_list){0};
    return engine->spare_lists.items[--engine->spare_lists.count];
}

void engine_return_list(struct engine *engine, reading_list *list)
{
    readings_clear(&engine->workspace.pool, list);
    PUSH(engine->spare_lists, *list);
    *list = (reading_list){0};
}

void engine_doubt(struct engine *engine, const struct run *run, int64_t time, enum doubt doubt)
{
    static const char *const reasons[] = {
        [DOUBT_TOO_MANY] = "the trace can be read in too many ways to follow them all",
        [DOUBT_ENDLESS] = "the model loops without letting time pass",
        [DOUBT_EXPRESSION] = "the model meets ",
        [DOUBT_PERFORMER] = "an event could be its own or another's; say whose with by=NAME",
    };
    struct workspace *workspace = &engine->workspace;
    if (!(engine->doubts >> doubt & 1)) {
        engine->doubts |= 1U << doubt;
        struct place place =
            doubt == DOUBT_EXPRESSION ? workspace->fault_place : run->automaton->place;
        struct diag diag = {0};
        diag_fail(&diag, place, "%s: %s%s",
                  symbols_name(engine->network->symbols, run->automaton->name), reasons[doubt],
                  doubt == DOUBT_EXPRESSION ? workspace->fault : "");
        engine->observer.doubt(engine->observer.context, time, diag.text);
    }
    if (doubt == DOUBT_EXPRESSION)
        workspace->fault = NULL;
}

void engine_revise(struct engine *engine, const struct run *run, struct revision revision)
{
    revision.subject = run->automaton->name;
    if (engine->observer.revision)
        engine->observer.revision(engine->observer.context, &revision);
}

struct cycle run_cycle(struct engine *engine, const struct run *run, const struct reading *reading,
                       const struct bound *pin)
{
    struct cycle cycle = cycle_of(&engine->workspace, reading, pin);
    if (pin == run->automaton->grid)
        cycle.stretch = run->phase.stretch;
    return cycle;
}

void run_replace_readings(struct engine *engine, struct run *run, reading_list *list)
{
    reading_list old = run->readings;
    readings_clear(&engine->workspace.pool, &old);
    run->readings = *list;
    *list = old;
}

void run_remember(struct engine *engine, struct run *run)
{
    struct reading_pool *pool = &engine->workspace.pool;
    readings_clear(pool, &run->earlier);
    bool in_gap = run->lost_until != TIME_NONE;
    /* What all readings assume is no longer an assumption. */
    uint16_t common = in_gap ? 0 : READING_RESTARTED | READING_ANY_SIGNAL;
    for (size_t i = 0; i < run->readings.count; i++)
        common &= run->readings.items[i]->flags;
    for (size_t i = 0; common && i < run->readings.count; i++)
        run->readings.items[i]->flags &= (uint16_t)~common;

    bool has_ended = true;
    for (size_t i = 0; run->suspicion.bound && i < run->readings.count; i++)
        has_ended &= automaton_begins_at(run->automaton, run->readings.items[i]->location);
    if (has_ended || in_gap)
        run->suspicion.bound = NULL;

    if (in_gap) {
        run_mark_unfounded(run);
        run->is_round_unseen = true;
    }
    run->guessing = in_gap || (run->guessing && run->readings.count > 1);
    if (!run->guessing || in_gap)
        return;
    for (size_t i = 0; i < run->readings.count; i++)
        PUSH(run->earlier, reading_copy(pool, run->readings.items[i]));
    run->earlier_time = run->time;
}

void run_mark_unfounded(struct run *run)
{
    for (size_t i = 0; run->automaton->has_queue && i < run->readings.count; i++)
        run->readings.items[i]->is_unfounded =
            !location_is_at_rest(run_location(run, run->readings.items[i]));
}
