/*
 * Each actor plans when it will next try to act, and the earliest goes first. Where a limit comes
 * due that cannot be met, the run goes back a little and tries again, mostly with shorter delays.
 */
#include "explore/simulation.h"

#include "explore/queue.h"
#include "explore/snapshots.h"
#include "explore/traps.h"

#include <stdlib.h>

enum {
    BRISK_SPAN = 200000,     /* nanoseconds */
    MOST_SETBACKS = 400,     /* without getting further */
    SETBACKS_A_SNAPSHOT = 8, /* before it goes back to the one before */
    MOST_REFUSALS = 24,      /* in a row, after which an actor waits for others */
    MOST_IDLE_STEPS = 1000000,
    MOST_CAUTION = 6,
    LARGEST_COLLECTIONS = 16 << 20
};

struct waiter {
    uint32_t actor;
    uint64_t plan;
    const struct channel *channel;
};

struct plan {
    uint64_t serial;
    int64_t act, release; /* when it will try, and when the outside will; or TIME_FOREVER */
    struct ticket ticket; /* its rank is the instant; a last chance comes after all else then */
    unsigned refusals;
    ARRAY(struct waiter) waiters; /* those that this actor has blocked */
};

struct director {
    struct stage stage;
    struct plan *plans;
    queue agenda;
    snapshot_list snapshots;
    ARRAY(const struct edge *) choices;
    size_t steps, idle_steps; /* since the last snapshot, and since the last event */
    size_t furthest;          /* events, before a setback */
    unsigned setbacks;
    bool overshot; /* a wait ran out too late for the limit after it */
};

static void schedule(struct director *director, uint32_t actor)
{
    struct stage *stage = &director->stage;
    struct plan *plan = &director->plans[actor];
    int64_t expiry, due;
    location_first_due(stage_location(stage, actor), stage->actors[actor].reading, true, &expiry);
    location_first_due(stage_location(stage, actor), stage->actors[actor].reading, false, &due);
    int64_t next = time_min(expiry, time_min(plan->act, plan->release));
    plan->ticket = (struct ticket){
        .rank = time_max(time_min(next, due), stage->now), .time = due < next, .item = actor};
    if (plan->ticket.rank < TIME_LIMIT / 2)
        queue_add(&director->agenda, plan->ticket);
}

/* A bit for each cue that the actor has where it is. */
static unsigned cues_of(const struct stage *stage, uint32_t actor)
{
    const struct location *location = stage_location(stage, actor);
    unsigned cues = 0;
    for (uint32_t i = 0; i < location->edge_count; i++)
        if (location->edges[i].channel)
            cues |= 1U << lifecycle_cue(&stage->lifecycle, &location->edges[i]);
    return cues;
}

static int64_t choose_instant(struct director *director, uint32_t actor, unsigned cues)
{
    struct stage *stage = &director->stage;
    int64_t expiry, due, pace = stage->chance->pace;
    location_first_due(stage_location(stage, actor), stage->actors[actor].reading, true, &expiry);
    location_first_due(stage_location(stage, actor), stage->actors[actor].reading, false, &due);
    unsigned refusals = director->plans[actor].refusals;
    int64_t span = due < TIME_LIMIT ? due - stage->now : pace;
    if (due >= TIME_LIMIT && expiry < TIME_LIMIT && expiry > stage->now)
        span = time_min(expiry - stage->now, TIME_LIMIT / 8) * 4;
    int64_t brisk = time_min(BRISK_SPAN, pace / 16 + 1);
    if (cues & (1U << CUE_BRISK | 1U << CUE_HELD))
        span = time_min(span, brisk << refusals);
    int64_t delay = stage_delay(stage, actor, span);
    if (refusals)
        delay = time_max(delay, time_min(span, brisk << refusals) / 2);
    return time_add(stage->now, delay);
}

static void plan_afresh(struct director *director, uint32_t actor)
{
    struct stage *stage = &director->stage;
    struct plan *plan = &director->plans[actor];
    unsigned cues = cues_of(stage, actor);
    bool acts = cues & ~(1U << CUE_NEVER | 1U << CUE_OUTSIDE) && plan->refusals < MOST_REFUSALS;
    plan->serial++;
    plan->act = acts ? choose_instant(director, actor, cues) : TIME_FOREVER;
    if (!(cues & 1U << CUE_OUTSIDE))
        plan->release = TIME_FOREVER;
    else if (plan->release == TIME_FOREVER)
        plan->release = time_add(stage->now, chance_length(stage->chance, 2 * stage->chance->pace));
    schedule(director, actor);
}

static bool offers(const struct location *location, const struct channel *channel)
{
    for (uint32_t i = 0; i < location->event_count; i++)
        if (location->edges[i].channel == channel)
            return true;
    return false;
}

static void after_step(struct director *director)
{
    struct stage *stage = &director->stage;
    for (size_t i = 0; i < stage->parties.count; i++) {
        uint32_t actor = stage->parties.items[i];
        struct plan *plan = &director->plans[actor];
        plan->refusals = 0;
        plan_afresh(director, actor);
        size_t kept = 0;
        for (size_t j = 0; j < plan->waiters.count; j++) {
            struct waiter waiter = plan->waiters.items[j];
            if (waiter.plan != director->plans[waiter.actor].serial)
                continue;
            if (offers(stage_location(stage, actor), waiter.channel))
                plan_afresh(director, waiter.actor);
            else
                plan->waiters.items[kept++] = waiter;
        }
        plan->waiters.count = kept;
    }
}

static enum step_outcome try_edge(struct director *director, uint32_t actor,
                                  const struct edge *edge)
{
    struct stage *stage = &director->stage;
    if (edge->kind == EDGE_SILENT)
        return stage_step_alone(stage, actor, edge) ? STEP_TAKEN : STEP_FAILED;
    uint32_t blocker = actor;
    enum step_outcome outcome = stage_perform(stage, actor, edge, &blocker);
    if (outcome == STEP_BLOCKED)
        PUSH(director->plans[blocker].waiters,
             (struct waiter){actor, director->plans[actor].serial, edge->channel});
    return outcome;
}

/* Tries the edges in a random order. STEP_BLOCKED if only another actor's step can help. */
static enum step_outcome try_edges(struct director *director, uint32_t actor, bool from_outside)
{
    struct stage *stage = &director->stage;
    const struct location *location = stage_location(stage, actor);
    enum step_outcome outcome = STEP_BLOCKED;
    director->choices.count = 0;
    for (uint32_t i = 0; i < location->edge_count; i++) {
        const struct edge *edge = &location->edges[i];
        enum cue cue = edge->channel ? lifecycle_cue(&stage->lifecycle, edge) : CUE_NEVER;
        if (cue == CUE_HELD)
            outcome = STEP_FAILED;
        else if (cue != CUE_NEVER && (cue == CUE_OUTSIDE) == from_outside)
            PUSH(director->choices, edge);
    }
    while (director->choices.count && outcome != STEP_TAKEN) {
        const struct edge **drawn =
            &director->choices.items[chance_below(stage->chance, director->choices.count)];
        enum step_outcome own = try_edge(director, actor, *drawn);
        outcome = own == STEP_BLOCKED ? outcome : own;
        *drawn = director->choices.items[--director->choices.count];
    }
    return outcome;
}

/* Returns the limit that the actor cannot meet, or NULL. */
static const struct bound *wake(struct director *director, uint32_t actor)
{
    struct stage *stage = &director->stage;
    struct plan *plan = &director->plans[actor];
    const struct location *location = stage_location(stage, actor);
    const struct reading *reading = stage->actors[actor].reading;
    int64_t expiry, due;
    const struct running *wait = location_first_due(location, reading, true, &expiry);
    const struct running *limit = location_first_due(location, reading, false, &due);
    enum step_outcome outcome = STEP_TAKEN;
    if (expiry < stage->now || (expiry == stage->now && plan->act > expiry)) {
        struct edge expires = {.kind = EDGE_EXPIRY, .wait = *wait};
        director->overshot = !stage_step_alone(stage, actor, &expires);
        if (director->overshot)
            return wait->bound;
    } else if (plan->release == stage->now) {
        plan->release = TIME_FOREVER;
        if (try_edges(director, actor, true) != STEP_TAKEN) {
            plan_afresh(director, actor);
            return NULL;
        }
    } else {
        outcome = try_edges(director, actor, false);
    }

    if (outcome == STEP_TAKEN) {
        after_step(director);
    } else if (plan->ticket.time) {
        return limit->bound;
    } else {
        bool retries =
            outcome == STEP_FAILED && due > stage->now && ++plan->refusals < MOST_REFUSALS;
        plan->act = retries ? choose_instant(director, actor, cues_of(stage, actor)) : TIME_FOREVER;
        schedule(director, actor);
    }
    return NULL;
}

static void plan_all(struct director *director)
{
    director->agenda.count = director->steps = director->idle_steps = 0;
    for (uint32_t i = 0; i < director->stage.network->automata.count; i++) {
        director->plans[i].waiters.count = director->plans[i].refusals = 0;
        director->plans[i].release = TIME_FOREVER;
        plan_afresh(director, i);
    }
}

/* Returns false if it gives up. */
static bool set_back(struct director *director, uint32_t culprit)
{
    struct stage *stage = &director->stage;
    size_t events = stage->simulation->script.events.count;
    director->furthest = events > director->furthest ? events : director->furthest;
    if (++director->setbacks > MOST_SETBACKS)
        return false;
    stage->caution[culprit] = (unsigned)chance_below(stage->chance, MOST_CAUTION + 1);
    stage->haste = (unsigned)chance_below(stage->chance, director->setbacks < 16 ? 2 : 16);
    director->overshot = false;
    snapshots_restore(&director->snapshots, stage, director->setbacks % SETBACKS_A_SNAPSHOT == 0);
    plan_all(director);
    return true;
}

/* To be called between two instants. */
static void secure_progress(struct director *director)
{
    struct stage *stage = &director->stage;
    size_t spacing = 16 + 2 * stage->network->automata.count;
    if (director->setbacks && stage->simulation->script.events.count > director->furthest + 8)
        director->setbacks = stage->haste = 0;
    if (!director->setbacks &&
        (director->steps > spacing || stage->workspace.collections.used > LARGEST_COLLECTIONS)) {
        snapshots_add(&director->snapshots, stage);
        director->steps = 0;
    }
}

static bool end_mission_if_due(struct director *director)
{
    struct stage *stage = &director->stage;
    const struct lifecycle *lifecycle = &stage->lifecycle;
    if (lifecycle->mission.kind == VALUE_UNKNOWN || lifecycle->stopping ||
        (director->agenda.count && !lifecycle_wants_termination(lifecycle)) ||
        !stage_request_termination(stage))
        return false;
    after_step(director);
    return true;
}

static void perform(struct director *director)
{
    struct stage *stage = &director->stage;
    struct simulation *simulation = stage->simulation;
    while (!lifecycle_is_over(&stage->lifecycle) && !stage->workspace.fault &&
           director->idle_steps < MOST_IDLE_STEPS &&
           (director->agenda.count || end_mission_if_due(director))) {
        if (!director->agenda.count)
            continue;
        struct ticket ticket = queue_take(&director->agenda);
        struct ticket planned = director->plans[ticket.item].ticket;
        if (ticket.rank != planned.rank || ticket.time != planned.time)
            continue;
        if (ticket.rank > stage->now) {
            secure_progress(director);
            /* Halfway to the next step, so that the request has an instant of its own. */
            stage->now += chance_length(stage->chance, (ticket.rank - stage->now) / 2);
            queue_add(&director->agenda, ticket);
            if (!end_mission_if_due(director))
                stage->now = ticket.rank;
            continue;
        }
        size_t events = simulation->script.events.count;
        const struct bound *unmet = wake(director, ticket.item);
        director->steps++;
        director->idle_steps =
            simulation->script.events.count > events ? 0 : director->idle_steps + 1;
        if (unmet && !set_back(director, ticket.item)) {
            simulation->unmet = unmet;
            break;
        }
    }
}

static void close_script(struct director *director)
{
    struct simulation *simulation = director->stage.simulation;
    struct script *script = &simulation->script;
    while (director->overshot && script->events.count &&
           script->events.items[script->events.count - 1].time == director->stage.now)
        simulation->provenances.count = --script->events.count;
    int64_t last = script->events.count ? script->events.items[script->events.count - 1].time : 0;
    script->end = simulation->unmet && !director->overshot ? director->stage.now : last;
}

bool simulation_run(struct simulation *simulation, const struct model *model,
                    struct simulation_options options, struct chance *chance, struct diag *diag)
{
    size_t count = model->network->automata.count;
    *simulation = (struct simulation){0};
    struct director director = {.stage = {.network = model->network,
                                          .simulation = simulation,
                                          .chance = chance,
                                          .workspace.unit = model->network->unit,
                                          .lifecycle = {.model = model,
                                                        .events_wanted = options.events,
                                                        .missions_wanted = options.missions},
                                          .actors = xcalloc(count, sizeof(struct actor)),
                                          .traps = traps_create(model->network),
                                          .caution = xcalloc(count, sizeof(unsigned))},
                                .plans = xcalloc(count, sizeof(struct plan))};
    struct stage *stage = &director.stage;
    for (uint32_t i = 0; i < count && !diag->failed; i++) {
        const struct automaton *automaton = &model->network->automata.items[i];
        stage->actors[i].reading = reading_create(&stage->workspace.pool, automaton);
        if (!stage_step_alone(stage, i, &(struct edge){.kind = EDGE_ENTRY}))
            diag_fail(diag, automaton->place, "this has no way to begin");
    }
    if (!diag->failed) {
        snapshots_add(&director.snapshots, stage);
        plan_all(&director);
        perform(&director);
        close_script(&director);
    }
    if (stage->workspace.fault)
        diag_fail(diag, stage->workspace.fault_place, "at %s, this has no value: it meets %s",
                  duration_format(stage->now).text, stage->workspace.fault);

    for (size_t i = 0; i < count; i++)
        free(director.plans[i].waiters.items);
    free(director.plans);
    free(director.agenda.items);
    free(director.choices.items);
    snapshots_release(&director.snapshots);
    free(stage->actors);
    traps_destroy(stage->traps, model->network);
    free(stage->caution);
    free(stage->parties.items);
    arena_release(&stage->workspace.pool.arena);
    arena_release(&stage->workspace.collections);
    return !diag->failed;
}

void simulation_release(struct simulation *simulation)
{
    script_release(&simulation->script);
    free(simulation->provenances.items);
    *simulation = (struct simulation){0};
}
