#include "engine/breach.h"

#include "engine/account.h"
#include "engine/search.h"

struct episode breach_report(struct engine *engine, struct run *run, struct episode broken,
                             int64_t at)
{
    const struct bound *bound = broken.bound;
    struct episode *last = &run->last_broken;
    run->suspicion.bound = NULL;
    run->after_breach = true;
    /* Two limits of one kind that are due together are one promise, written twice. */
    if (last->serial && last->due == broken.due && last->bound->kind == broken.kind &&
        last->bound->subject == bound->subject) {
        broken.serial = last->serial;
        broken.kind = last->kind;
        return broken;
    }
    broken.serial = ++engine->serial;
    *last = broken;
    struct violation violation = {.serial = broken.serial,
                                  .kind = broken.kind,
                                  .subject = bound->subject,
                                  .place = bound->place,
                                  .due = broken.due,
                                  .at = at,
                                  .length = broken.length,
                                  .awaited = broken.awaited};
    engine->observer.violation(engine->observer.context, &violation);
    return broken;
}

/* The one channel on which an event would end the limit. */
static symbol awaited_channel(const struct location *location, uint32_t timer)
{
    symbol awaited = NO_SYMBOL;
    for (uint32_t i = 0; i < location->event_count; i++) {
        const struct edge *edge = &location->edges[i];
        if (!(edge->beneath & edge->ends & TIMER_BIT(timer)))
            continue;
        if (awaited != NO_SYMBOL && awaited != edge->channel->name)
            return NO_SYMBOL;
        awaited = edge->channel->name;
    }
    return awaited;
}

static struct episode episode_of(struct engine *engine, const struct run *run,
                                 const struct reading *reading, struct running limit, int64_t due)
{
    return (struct episode){.kind = limit.bound->kind,
                            .bound = limit.bound,
                            .awaited = awaited_channel(run_location(run, reading), limit.timer),
                            .due = due,
                            .length = reading_bound_length(reading, limit.bound),
                            .cycle = cycle_of(&engine->workspace, reading, limit.bound)};
}

struct episode episode_of_closed(const struct closed_bound *closed, symbol channel)
{
    const struct bound *bound = closed->bound;
    return (struct episode){.kind = bound->kind,
                            .bound = bound,
                            .awaited = channel,
                            .due = closed->due,
                            .length = bound->pins || closed->began == TIME_NONE
                                          ? bound->length
                                          : closed->due - closed->began};
}

/* Whatever else holds the violation must know what has become of it. */
static void update_holders(struct run *run, const struct sequel *sequel)
{
    uint64_t serial = sequel->is_withdrawn ? 0 : sequel->serial;
    if (run->last_broken.serial == sequel->serial) {
        run->last_broken.serial = serial;
        run->last_broken.kind = sequel->kind;
        run->last_broken.due = sequel->due;
    }
    for (uint32_t timer = 0; timer < run->automaton->timer_count; timer++)
        if (run->episodes[timer].serial == sequel->serial)
            run->episodes[timer].kind = sequel->kind;
    phase_follow_sequel(&run->phase, sequel);
    account_follow_sequel(run, sequel);
}

void breach_amend(struct engine *engine, struct run *run, struct episode *episode,
                  struct sequel sequel)
{
    sequel.serial = episode->serial;
    sequel.subject = episode->bound->subject;
    sequel.was = episode->kind;
    sequel.due = episode->due;
    episode->kind = sequel.kind;
    update_holders(run, &sequel);
    engine->observer.sequel(engine->observer.context, &sequel);
}

void breach_withdraw(struct engine *engine, struct run *run, struct episode *episode)
{
    if (episode->serial)
        breach_amend(engine, run, episode,
                     (struct sequel){.kind = episode->kind, .at = TIME_NONE, .is_withdrawn = true});
    episode->serial = 0;
}

static void count_missed(struct engine *engine, struct run *run, struct episode *episode,
                         int64_t time)
{
    int64_t missed =
        episode->cycle.length ? cycles_to_cover(episode->cycle, time - episode->due) : 0;
    if (missed > 1)
        breach_amend(engine, run, episode,
                     (struct sequel){.kind = episode->bound->missed_kind,
                                     .at = TIME_NONE,
                                     .count = (uint64_t)missed});
}

void breach_abandon(struct engine *engine, struct run *run, uint32_t timers, int64_t time)
{
    for (uint32_t rest = timers & run->open; rest; rest &= rest - 1)
        count_missed(engine, run, &run->episodes[__builtin_ctz(rest)], time);
    run->open &= ~timers;
}

/* The limit at which the last reading dies that assumes no broadcast. No bound if one lasts. */
static struct episode last_limit(struct engine *engine, const struct run *run,
                                 const reading_list *seen, int64_t time, bool *others_last)
{
    struct episode last = {.due = TIME_NONE};
    for (size_t i = 0; i < seen->count; i++) {
        const struct reading *reading = seen->items[i];
        const struct location *location = run_location(run, reading);
        uint32_t limits;
        int64_t due = reading_last_instant(location, reading, &limits);
        if (reading->flags & READING_RESERVE)
            continue;
        if (reading->flags & READING_SIGNALLED) {
            *others_last |= due >= time;
            continue;
        }
        if (due >= time)
            return (struct episode){0};
        for (uint32_t j = 0; due > last.due && j < location->running_count; j++)
            if (limits & TIMER_BIT(location->running[j].timer))
                last = episode_of(engine, run, reading, location->running[j], due);
    }
    return last;
}

void breach_suspect(struct engine *engine, struct run *run, const reading_list *seen, int64_t time)
{
    bool others_last = false;
    struct episode last = last_limit(engine, run, seen, time, &others_last);
    if (!others_last || !last.bound || run->suspicion.bound)
        return;
    run->suspicion = last;
    run->suspected_at = TIME_NONE;
    run->has_suspect_come = false;
    run->is_excused = false;
}

void breach_suspect_event(struct engine *engine, struct run *run, const reading_list *seen,
                          const struct arrival *arrival, bool is_excused)
{
    struct episode last = last_limit(engine, run, seen, arrival->time, &(bool){false});
    if (!last.bound)
        return;
    run->suspicion = last;
    run->suspected_at = arrival->time;
    run->has_suspect_come = last.awaited == NO_SYMBOL || last.awaited == arrival->channel->name;
    run->is_excused = is_excused;
}

void breach_confirm(struct engine *engine, struct run *run, int64_t time)
{
    if (!run->suspicion.bound)
        return;
    int64_t at = run->has_suspect_come ? run->suspected_at : TIME_NONE;
    struct episode episode = breach_report(engine, run, run->suspicion, at);
    if (at == TIME_NONE)
        count_missed(engine, run, &episode, time);
}

enum blame {
    BLAME_OWN,     /* a fault in its own right */
    BLAME_BLOCKED, /* nothing that it waits for is on offer until a late event has come */
    BLAME_SHARED   /* it waits for the very event that is late already */
};

static enum blame assess(const struct location *location, const struct reading *reading,
                         struct running limit)
{
    uint32_t broken = reading->waived & ~reading->deferred, alike = 0;
    if (!broken)
        return BLAME_OWN;
    for (uint32_t i = 0; i < location->running_count; i++)
        if (location->running[i].bound->kind == limit.bound->kind)
            alike |= TIMER_BIT(location->running[i].timer) & broken;
    enum blame blame = BLAME_BLOCKED;
    for (uint32_t i = 0; i < location->edge_count; i++) {
        const struct edge *edge = &location->edges[i];
        if (!(edge->beneath & TIMER_BIT(limit.timer)))
            continue;
        if (!(edge->ends & TIMER_BIT(limit.timer)) || !(edge->ends & alike))
            return BLAME_OWN;
        blame = BLAME_SHARED;
    }
    return blame;
}

struct culprit {
    const struct reading *reading;
    struct running limit;
};

/* Prefers a limit that the user wrote; then the reading that got furthest, and its innermost. */
static void waive(const struct run *run, struct reading *reading, uint32_t limits,
                  struct culprit *culprit)
{
    const struct location *location = run_location(run, reading);
    uint32_t blocked = 0;
    for (uint32_t i = location->running_count; i-- > 0;) {
        struct running limit = location->running[i];
        if (!(limits & TIMER_BIT(limit.timer)))
            continue;
        enum blame blame = assess(location, reading, limit);
        if (blame == BLAME_BLOCKED)
            blocked |= TIMER_BIT(limit.timer);
        else if (blame == BLAME_OWN && (!culprit->reading || !limit.bound->from_framework ||
                                        culprit->limit.bound->from_framework))
            *culprit = (struct culprit){reading, limit};
    }
    reading->waived |= limits;
    reading->deferred |= blocked;
    /* A limit that is not due yet, but awaits the same event, must not rule out earlier timings. */
    for (uint32_t i = 0; run->automaton->grid && i < location->running_count; i++) {
        struct running other = location->running[i];
        if (!other.is_wait && assess(location, reading, other) == BLAME_SHARED)
            reading->waived |= TIMER_BIT(other.timer);
    }
}

bool breach_waive_last(struct engine *engine, struct run *run, const reading_list *seen)
{
    int64_t due = TIME_NONE;
    uint32_t limits;
    for (size_t i = 0; i < seen->count; i++) {
        const struct reading *reading = seen->items[i];
        int64_t last = reading_last_instant(run_location(run, reading), reading, &limits);
        if (limits && last > due)
            due = last;
    }
    if (due == TIME_NONE)
        return false;

    /* Beside a fault, a guess at an unseen broadcast would only hide what the fault holds up. */
    bool is_guess_needless = false;
    for (size_t i = 0; i < seen->count; i++) {
        const struct reading *reading = seen->items[i];
        is_guess_needless |=
            run->automaton->grid && !(reading->flags & READING_ANY_SIGNAL) &&
            reading_last_instant(run_location(run, reading), reading, &limits) == due && limits;
    }

    struct culprit culprit = {0};
    reading_list kept = engine_borrow_list(engine);
    readings_clear(&engine->workspace.pool, &run->at_breach);
    for (size_t i = 0; i < seen->count; i++) {
        const struct location *location = run_location(run, seen->items[i]);
        int64_t last = reading_last_instant(location, seen->items[i], &limits);
        if (seen->items[i]->flags & READING_RESERVE && last >= due)
            PUSH(kept, reading_copy(&engine->workspace.pool, seen->items[i]));
        if (last != due || !limits ||
            (is_guess_needless && seen->items[i]->flags & READING_ANY_SIGNAL))
            continue;
        struct reading *reading = reading_copy(&engine->workspace.pool, seen->items[i]);
        /* Its earlier timings are kept too: that the latest one is blamed does not make it true. */
        zone_fix(reading_zone(reading), TIMER_CLOCK, 0);
        if (!run->automaton->is_component)
            PUSH(run->at_breach, reading_copy(&engine->workspace.pool, reading));
        waive(run, reading, limits, &culprit);
        PUSH(kept, reading);
    }
    if (culprit.reading) {
        uint32_t timer = culprit.limit.timer;
        breach_abandon(engine, run, TIMER_BIT(timer), due);
        run->episodes[timer] = breach_report(
            engine, run, episode_of(engine, run, culprit.reading, culprit.limit, due), TIME_NONE);
        run->open |= TIMER_BIT(timer);
    }
    run_replace_readings(engine, run, &kept);
    engine_return_list(engine, &kept);
    readings_clear(&engine->workspace.pool, &run->earlier);
    if (due > run->time)
        run->time = due;
    return true;
}
