#include "engine/account.h"

#include "engine/breach.h"

enum {
    MAX_DISSENTS = 128 /* of a reading that has missed nothing; older ones are forgotten */
};

void account_replace_last_due(struct account *account, struct closed_bound closed)
{
    struct closed_bound *last = account->closed;
    for (size_t i = 1; i < MAX_CLOSED; i++)
        last = account->closed[i].due > last->due ? &account->closed[i] : last;
    if (closed.due < last->due)
        *last = closed;
}

int64_t account_first_due(const struct account *account)
{
    int64_t due = TIME_FOREVER;
    for (uint32_t i = 0; i < account->closed_count; i++)
        due = time_min(due, account->closed[i].due);
    return due;
}

int account_compare(const struct account *a, const struct account *b)
{
    if (a->counts_from != b->counts_from)
        return a->counts_from > b->counts_from ? 1 : -1;
    return (account_first_due(a) > account_first_due(b)) -
           (account_first_due(a) < account_first_due(b));
}

static uint32_t count_misses(const struct account *account, int64_t time)
{
    uint32_t misses = 0;
    for (uint32_t i = 0; i < account->closed_count; i++)
        misses += account->closed[i].due < time;
    return misses;
}

static void note_if_reported(const struct run *run, struct dissent *dissent, uint32_t index)
{
    for (uint32_t rest = run->open; rest; rest &= rest - 1) {
        const struct episode *episode = &run->episodes[__builtin_ctz(rest)];
        if (episode->bound == dissent->account.closed[index].bound) {
            dissent->reported[index].serial = episode->serial;
            dissent->reported[index].kind = episode->kind;
        }
    }
}

void account_propose(struct engine *engine, const struct run *run, struct reading *outcome,
                     const struct arrival *arrival, const struct account *account)
{
    bool is_reserve = outcome->flags & READING_RESERVE;
    if ((!account->closed_count && account->counts_from == TIME_NONE) ||
        (!is_reserve && (run->readings.count == 1 || reading_is_guess(outcome))))
        return;
    struct dissent *previous = outcome->dissent;
    if (previous && !previous->misses && previous->depth >= MAX_DISSENTS)
        previous = NULL;
    struct dissent *dissent = ARENA_NEW(&engine->workspace.collections, struct dissent, 1);
    *dissent = (struct dissent){.previous = previous,
                                .depth = previous ? previous->depth + 1 : 1,
                                .misses = (previous ? previous->misses : 0) +
                                          (is_reserve ? count_misses(account, arrival->time) : 0),
                                .time = arrival->time,
                                .channel = arrival->channel->name,
                                .step = engine->steps,
                                .published = arrival->account,
                                .account = *account};
    for (uint32_t i = 0; i < account->closed_count; i++)
        note_if_reported(run, dissent, i);
    outcome->dissent = dissent;
}

static bool has_own_miss(const struct dissent *dissent)
{
    return dissent->misses > (dissent->previous ? dissent->previous->misses : 0);
}

/* Takes out what was proposed in this step and then published. */
static struct dissent *drop_agreements(struct engine *engine, struct dissent *dissent)
{
    if (!dissent || dissent->step != engine->steps)
        return dissent;
    struct dissent *previous = drop_agreements(engine, dissent->previous);
    bool knows_less =
        dissent->account.counts_from == TIME_NONE && dissent->published->counts_from != TIME_NONE;
    if (!has_own_miss(dissent) &&
        (knows_less || !account_compare(&dissent->account, dissent->published)))
        return previous;
    if (previous == dissent->previous)
        return dissent;
    struct dissent *copy = arena_copy(&engine->workspace.collections, dissent, sizeof *dissent);
    copy->previous = previous;
    return copy;
}

static bool proposes_miss(const struct reading *reading)
{
    for (const struct dissent *dissent = reading->dissent; dissent; dissent = dissent->previous)
        if (count_misses(&dissent->account, dissent->time))
            return true;
    return false;
}

/* To what was published. But a start in a gap is believed last, unless it explains a miss. */
static bool is_closer(const struct reading *a, const struct reading *b)
{
    if ((a->flags ^ b->flags) & READING_RESTARTED && !proposes_miss(a) && !proposes_miss(b))
        return b->flags & READING_RESTARTED;
    return b->dissent && (!a->dissent || a->dissent->depth < b->dissent->depth);
}

void account_reconcile(struct engine *engine, struct run *run)
{
    struct reading *closest = NULL;
    for (size_t i = 0; i < run->readings.count; i++) {
        struct reading *reading = run->readings.items[i];
        reading->dissent = drop_agreements(engine, reading->dissent);
        if (reading->flags & READING_RESERVE || reading_is_guess(reading))
            continue;
        if (!closest || is_closer(reading, closest))
            closest = reading;
    }
    if (!closest || !closest->dissent)
        return;
    const struct dissent *adopted = closest->dissent;
    for (size_t i = 0; i < run->readings.count; i++)
        if (run->readings.items[i]->dissent == adopted)
            run->readings.items[i]->dissent = NULL;
    account_adopt(engine, run, adopted);
}

void account_share_report(struct run *run, int64_t time, const struct episode *episode)
{
    for (size_t i = 0; i < run->readings.count; i++)
        for (struct dissent *other = run->readings.items[i]->dissent; other && other->time >= time;
             other = other->previous)
            for (uint32_t j = 0; other->time == time && j < other->account.closed_count; j++)
                if (other->account.closed[j].bound == episode->bound) {
                    other->reported[j].serial = episode->serial;
                    other->reported[j].kind = episode->kind;
                }
}

void account_follow_sequel(struct run *run, const struct sequel *sequel)
{
    for (size_t i = 0; i < run->readings.count; i++)
        for (struct dissent *other = run->readings.items[i]->dissent;
             other && other->time >= sequel->due; other = other->previous)
            for (uint32_t j = 0; j < other->account.closed_count; j++)
                if (other->reported[j].serial == sequel->serial) {
                    other->reported[j].serial = sequel->is_withdrawn ? 0 : sequel->serial;
                    other->reported[j].kind = sequel->kind;
                }
}

/* A limit on a round's start and one on its end may be one promise, which the end reports. */
static bool is_repeated_by(const struct closed_bound *closed, const struct dissent *next)
{
    for (uint32_t i = 0; next && i < next->account.closed_count; i++)
        if (next->account.closed[i].due == closed->due &&
            next->account.closed[i].bound->kind == closed->bound->kind)
            return true;
    return false;
}

/* Of several limits of one kind that an event is late for, the first stands for the others. */
static bool is_outdone(const struct closed_bound *closed, const struct account *account)
{
    for (const struct closed_bound *other = account->closed;
         other < account->closed + account->closed_count; other++)
        if (other->bound->kind == closed->bound->kind && other->due < closed->due)
            return true;
    return false;
}

static void report_miss(struct engine *engine, struct run *run, const struct dissent *dissent,
                        struct episode episode)
{
    enum finding_kind kind = episode.bound->kind;
    const struct episode *last = &run->last_broken;
    if (last->serial && last->serial != episode.serial && last->due == episode.due &&
        last->kind == kind)
        breach_withdraw(engine, run, &episode);
    if (episode.serial) {
        breach_amend(engine, run, &episode,
                     (struct sequel){.kind = kind, .at = dissent->time, .count = 1});
        run->last_broken = episode;
    } else {
        episode.kind = kind;
        episode = breach_report(engine, run, episode, dissent->time);
    }
    account_share_report(run, dissent->time, &episode);
    if (run->automaton->grid && dissent->step == engine->steps)
        phase_note(&run->phase, MISTIMED_LATE, &episode, dissent->time,
                   dissent->time - episode.due);
    else if (run->automaton->grid)
        phase_note_past(&run->phase, &episode, dissent->time);
}

static void report_misses(struct engine *engine, struct run *run, const struct dissent *dissent,
                          const struct dissent *next)
{
    for (uint32_t i = 0; i < dissent->account.closed_count; i++) {
        const struct closed_bound *closed = &dissent->account.closed[i];
        struct episode episode = episode_of_closed(closed, dissent->channel);
        episode.serial = dissent->reported[i].serial;
        episode.kind = episode.serial ? dissent->reported[i].kind : episode.kind;
        if (closed->due < dissent->time &&
            (episode.serial ||
             !(is_repeated_by(closed, next) || is_outdone(closed, &dissent->account))))
            report_miss(engine, run, dissent, episode);
    }
}

static void publish(struct engine *engine, struct run *run, const struct dissent *dissent,
                    const struct dissent *next)
{
    if (dissent->previous)
        publish(engine, run, dissent->previous, dissent);
    if (dissent->step == engine->steps)
        *dissent->published = dissent->account;
    else
        engine_revise(engine, run,
                      (struct revision){.from = dissent->time,
                                        .to = dissent->time,
                                        .account = &dissent->account,
                                        .channel = dissent->channel});
    if (has_own_miss(dissent))
        report_misses(engine, run, dissent, next);
}

void account_adopt(struct engine *engine, struct run *run, const struct dissent *dissents)
{
    publish(engine, run, dissents, NULL);
}

struct dissent *dissent_copy(struct arena *arena, const struct dissent *dissent)
{
    struct dissent *first = NULL;
    for (struct dissent **link = &first; dissent; dissent = dissent->previous) {
        *link = arena_copy(arena, dissent, sizeof *dissent);
        link = &(*link)->previous;
    }
    return first;
}
