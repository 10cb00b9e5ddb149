/*
 * Of the accounts that fit, the one that blames the fewest rounds is taken.
 *
 * A move: the rounds since some mistiming keep to another grid, on which it and later ones would
 * have been right. A steady rate: the rounds' trend is a line, or each of many intervals deviates
 * the same way. Either makes the first such violation say so, and withdraws the others.
 *
 * Invariant: a violation is only ever withdrawn in favour of another that stays.
 */
#include "engine/regrid.h"

#include "engine/breach.h"
#include "engine/reserve.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Rounds that show a move if each of them was late, and if only some were. */
    LATE_ROUNDS = 4,
    MIXED_ROUNDS = 16,
    /* Rounds that show a trend: latencies can climb for a while by chance, and claims cannot. */
    TREND_ROUNDS = 32,
    CLAIMED_TREND_ROUNDS = 4,
    FINAL_TREND_ROUNDS = 6,
    LONG_TREND_ROUNDS = 256
};

struct review {
    struct engine *engine;
    struct run *run;
    struct phase *phase;
    struct account *account; /* of the event in hand, or NULL */
    bool is_final;
    bool is_claimed; /* the latest round */
};

static void withdraw(const struct review *review, struct mistiming *mistiming)
{
    breach_withdraw(review->engine, review->run, &mistiming->episode);
}

static void forget_withdrawn(struct phase *phase)
{
    size_t kept = 0;
    for (size_t i = 0; i < phase->mistimings.count; i++) {
        phase->mistimings.items[i].is_open = false;
        if (phase->mistimings.items[i].episode.serial)
            phase->mistimings.items[kept++] = phase->mistimings.items[i];
    }
    phase->mistimings.count = kept;
    phase->has_open = false;
}

/* Those that a round's pinned event has started to keep the grid going, and not as its limits. */
static uint32_t grid_timers_at(const struct location *location)
{
    uint32_t timers = location->timers;
    for (uint32_t i = 0; i < location->running_count; i++)
        if (!location->running[i].is_wait && !location->running[i].bound->cycle)
            timers &= ~TIMER_BIT(location->running[i].timer);
    return timers;
}

/* By how much the latest round's own bounds move, if its grid does by this amount. */
static int64_t shift_of_bounds(const struct review *review, struct range amount)
{
    const struct round *round = &review->phase->round;
    return review->is_claimed ? round->claimed - round->origin : amount.latest;
}

/* Puts the latest round on a grid that is later by some amount in the range. */
static void move_readings(const struct review *review, struct range amount)
{
    struct run *run = review->run;
    struct phase *phase = review->phase;
    int64_t shift = shift_of_bounds(review, amount);
    reserve_drop_all(review->engine, run);
    for (size_t i = 0; i < run->readings.count; i++) {
        struct reading *reading = run->readings.items[i];
        const struct location *location = run_location(run, reading);
        uint32_t grid = review->is_claimed ? grid_timers_at(location) : location->timers;
        reading->dissent = NULL;
        if (reading->deafness)
            continue;
        reading_move(reading, location->timers & ~grid, (struct range){shift, shift});
        reading_move(reading, grid, amount);
        zone_spread(reading_zone(reading), grid_timers_at(location),
                    (struct range){-phase_widening(phase), 0});
    }
    run->last_broken.serial = 0;
    run->after_breach = false;
    phase->offset += amount.latest;
    phase->round.instant += amount.latest;
    phase->round.origin += shift;
    phase_forget_latencies(phase, !review->is_claimed);
    phase->rests_on_claims = review->is_claimed;
    phase->claims_wobble |= review->is_claimed;
    forget_withdrawn(phase);
}

/* Measures the rounds from the one that began at `from` on the new grid, and their violations. */
static void shift_rounds(const struct review *review, int64_t from, struct range amount)
{
    int64_t shift = shift_of_bounds(review, amount);
    for (size_t i = 0; i < review->phase->mistimings.count; i++) {
        struct mistiming *other = &review->phase->mistimings.items[i];
        if (other->kind != MISTIMED_LATE || other->began < from || !other->episode.serial)
            continue;
        other->episode.due += shift;
        other->excess -= shift;
        if (other->excess <= 0)
            withdraw(review, other);
        else
            breach_amend(review->engine, review->run, &other->episode,
                         (struct sequel){.kind = other->episode.kind, .at = other->at, .count = 1});
    }
    engine_revise(review->engine, review->run,
                  (struct revision){.from = from, .to = review->run->time, .shift = shift});
    struct account *account = review->account;
    if (account && account->counts_from != TIME_NONE)
        account->counts_from += shift;
    for (uint32_t i = 0; account && i < account->closed_count; i++) {
        struct closed_bound *closed = &account->closed[i];
        closed->began += closed->began != TIME_NONE ? shift : 0;
        closed->due = time_add(closed->due, shift);
    }
}

/* Where the latest round puts the grid, if that may be so much later at most. */
static struct range grid_shown_by(const struct review *review, int64_t lowest)
{
    const struct phase *phase = review->phase;
    const struct round *round = &phase->round;
    if (review->is_claimed) {
        int64_t claimed = round->claimed - round->instant;
        return (struct range){claimed - cycle_claim_tolerance(phase->cycle), claimed};
    }
    int64_t slack = time_min(review->run->automaton->grid->slack, phase->cycle.length - 1);
    return (struct range){time_min(round->time - round->instant - slack, lowest), lowest};
}

static bool shows_move(const struct review *review, const struct mistiming *first)
{
    const struct phase *phase = review->phase;
    uint64_t rounds = phase->round.number - first->number + 1, missed = 0, last = 0;
    for (const struct mistiming *other = first;
         other < phase->mistimings.items + phase->mistimings.count; other++) {
        bool is_alike = other->kind == first->kind &&
                        (first->kind != MISTIMED_LATE || other->lowest / 2 <= first->lowest);
        if (other->is_open && is_alike && other->number != last) {
            last = other->number;
            missed++;
        }
    }
    if (review->is_claimed)
        return first->number == phase->round.number;
    /* Latency cannot make an event early, so a second one is no chance. */
    if (first->kind == MISTIMED_EARLY)
        return missed >= 2;
    uint64_t enough = review->is_final ? LATE_ROUNDS - 1 : LATE_ROUNDS;
    /* Rounds that follow at once on each other work off a backlog, and are each late. */
    if (phase->rested + 1 < enough)
        return false;
    if (first->kind == MISTIMED_LATE && missed == rounds)
        return rounds >= enough;
    /* The lowest of n latencies is seldom 12/n of their range above the lowest that there are. */
    int64_t rise = first->lowest - phase_floor(phase);
    int64_t jitter = phase->punctual ? phase->ceiling - phase->floor : 0;
    bool has_risen = rounds >= 8 &&
                     rise >= jitter / (int64_t)rounds * (review->is_final ? 8 : 12) &&
                     first->total / (int64_t)rounds - first->usual >= rise / 2;
    bool is_plain = rise >= (first->highest - first->lowest) / 2;
    /* A skip is a finding either way, so the new grid blames no more, and measures truly. */
    if (first->kind == MISTIMED_SKIP)
        return has_risen || (review->is_final && is_plain && rounds >= enough);
    bool has_more_misses = missed * first->punctual >= 16 * rounds;
    return has_risen && missed >= LATE_ROUNDS - 1 && rounds >= MIXED_ROUNDS &&
           (has_more_misses || is_plain);
}

/* If only the first round of all is off the grid that the others keep, that one was late. */
static bool blame_first_round(const struct review *review, struct mistiming *first, int64_t shift)
{
    const struct bound *pin = review->run->automaton->grid;
    const struct phase *phase = review->phase;
    int64_t instant =
        phase->round.instant + shift - cycle_span(phase->cycle, (int64_t)(phase->round.number - 1));
    if (first->kind != MISTIMED_EARLY || first->number != 2 || !phase->began_loose)
        return false;
    struct closed_bound closed = {pin, instant, time_add(instant, pin->slack), false};
    struct met_limit limits[] = {
        {episode_of_closed(&closed, first->episode.awaited), first->previous_began},
        phase->first_round_end};
    limits[1].episode.due += instant - first->previous_began;
    bool is_late = false;
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (!limits[i].episode.bound || limits[i].episode.due >= limits[i].at)
            continue;
        if (!is_late)
            review->run->last_broken.serial = 0;
        struct episode late =
            breach_report(review->engine, review->run, limits[i].episode, limits[i].at);
        /* One violation may stand for the round's start and for its end. */
        if (is_late)
            breach_amend(review->engine, review->run, &late,
                         (struct sequel){.kind = late.kind, .at = limits[i].at, .count = 1});
        is_late = true;
    }
    if (!is_late)
        return false;
    engine_revise(review->engine, review->run,
                  (struct revision){.from = first->previous_began,
                                    .to = first->previous_began,
                                    .shift = instant - first->previous_began});
    withdraw(review, first);
    return true;
}

/* Returns by how much the grid has moved. */
static int64_t adopt_move(const struct review *review, struct mistiming *first)
{
    struct phase *phase = review->phase;
    struct range amount = grid_shown_by(review, first->lowest);
    int64_t moved = amount.latest - (review->is_claimed ? 0 : phase_floor(phase));
    if (first->kind == MISTIMED_SKIP)
        moved += first->excess;
    for (struct mistiming *other = first + 1;
         other < phase->mistimings.items + phase->mistimings.count; other++)
        if (other->is_open && other->kind == first->kind && first->kind != MISTIMED_SKIP)
            withdraw(review, other);
    bool blames_first_round = blame_first_round(review, first, amount.latest);
    first->kind = MISTIMED_MOVE;
    first->excess = moved;
    if (!blames_first_round)
        breach_amend(review->engine, review->run, &first->episode,
                     (struct sequel){.kind = review->run->automaton->grid->missed_kind,
                                     .at = first->at,
                                     .count = 1,
                                     .moved = moved});
    shift_rounds(review, first->began, amount);
    move_readings(review, amount);
    return moved;
}

/* A steady rate, and the evidence for it: a line, or else the streak. */
struct rate {
    double total, rounds;
    double extreme; /* the most by which one cycle deviates */
    const struct trend_line *line;
};

static bool is_explained_by_line(const struct review *review, const struct trend_line *line,
                                 const struct mistiming *mistiming)
{
    const struct phase *phase = review->phase;
    double expected = trend_at(line, mistiming->point.round);
    double margin = fabs(line->slope * (double)line->rounds) / 4;
    double off = (double)mistiming->point.sample - expected;
    if (mistiming->kind == MISTIMED_SKIP || (line->slope > 0) != (mistiming->excess > 0))
        return false;
    if (mistiming->kind != MISTIMED_LATE)
        return off >= -margin && off <= margin + (double)review->run->automaton->grid->slack &&
               (!review->is_claimed || off <= margin);
    double displaced = expected - (double)mistiming->offset -
                       (review->is_claimed || mistiming->number != phase->round.number
                            ? 0
                            : (double)phase_floor(phase));
    return displaced > 0 && displaced * 1.25 >= (double)mistiming->excess;
}

static bool is_explained(const struct review *review, const struct rate *rate,
                         const struct mistiming *mistiming)
{
    const struct phase *phase = review->phase;
    bool is_restart = mistiming->kind == MISTIMED_MOVE && mistiming->follows_delay;
    if (mistiming->is_own_fault || is_restart || !mistiming->episode.serial)
        return false;
    return rate->line ? is_explained_by_line(review, rate->line, mistiming)
                      : phase->round.number - mistiming->number < phase->streak.count;
}

static bool exceeds_drift(const struct phase *phase, double deviation)
{
    return fabs(deviation) > (double)phase->cycle.length * phase->cycle.drift / 1e9;
}

static bool streak_shows_rate(const struct review *review)
{
    const struct phase *phase = review->phase;
    const struct streak *streak = &phase->streak;
    if (!streak->count)
        return false;
    bool follows = phase->drift.episode.serial && (phase->drifted > 0) == (streak->total > 0);
    double mean = follows ? phase->drifted / phase->drifted_rounds
                          : (double)streak->total / (double)streak->count;
    /* No clock is a thousandth off. Such a loop sleeps for a relative time, which its work adds to.
     */
    bool is_relative = review->is_claimed && fabs(mean) * 1000 >= (double)phase->cycle.length;
    bool is_usual = fabs((double)streak->last) <= 8 * fabs(mean) ||
                    (is_relative && llabs(streak->last) < phase->cycle.length);
    if (!is_usual || !exceeds_drift(phase, mean))
        return false;
    if (follows && review->is_claimed)
        return true;
    return streak->count >= (review->is_claimed ? 3U : 4U) &&
           2 * llabs(streak->largest) <= llabs(streak->total) &&
           (review->is_claimed || llabs(streak->total) >= phase->cycle.length);
}

static void tell_rate(const struct review *review)
{
    struct phase *phase = review->phase;
    struct mistiming *drift = &phase->drift;
    const struct bound *pin = review->run->automaton->grid;
    bool is_late_start = drift->episode.bound->kind == FINDING_START_BY && drift->excess > 0;
    breach_amend(review->engine, review->run, &drift->episode,
                 (struct sequel){.kind = is_late_start ? FINDING_START_BY : pin->missed_kind,
                                 .at = drift->at,
                                 .count = phase->round.number - drift->number + 1,
                                 .rate = phase->drifted / phase->drifted_rounds /
                                         (double)phase->cycle.length});
}

/* Twice the deviation that was seen, so that the grid keeps up through jitter. */
static void widen_stretch(struct phase *phase, double extreme)
{
    double length = (double)phase->cycle.length;
    if (extreme > 0)
        phase->stretch.latest = time_max(phase->stretch.latest, (int64_t)(2 * extreme) + 1);
    else
        phase->stretch.earliest = time_min(phase->stretch.earliest,
                                           (int64_t)fmax(2 * extreme, (extreme - length) / 2) - 1);
}

static bool adopt_rate(const struct review *review, struct rate rate)
{
    struct phase *phase = review->phase;
    if (!is_explained(review, &rate, &phase->mistimings.items[phase->mistimings.count - 1]))
        return false;
    for (size_t i = 0; i < phase->mistimings.count; i++) {
        struct mistiming *mistiming = &phase->mistimings.items[i];
        if (!is_explained(review, &rate, mistiming))
            continue;
        if (phase->drift.episode.serial) {
            withdraw(review, mistiming);
            continue;
        }
        phase->drift = *mistiming;
        phase->drifted = rate.total;
        phase->drifted_rounds = rate.rounds;
        mistiming->episode.serial = 0;
    }
    tell_rate(review);
    widen_stretch(phase, rate.extreme);
    int64_t latency = phase->round.time - phase->round.instant;
    struct range amount = grid_shown_by(review, latency);
    shift_rounds(review, phase->round.time, amount);
    move_readings(review, amount);
    /* The cycle that is running began without the stretch. */
    for (size_t i = 0; i < review->run->readings.count; i++) {
        struct reading *reading = review->run->readings.items[i];
        zone_spread(reading_zone(reading), grid_timers_at(run_location(review->run, reading)),
                    (struct range){0, phase->stretch.latest});
    }
    return true;
}

static bool seek_rate(const struct review *review)
{
    const struct phase *phase = review->phase;
    uint64_t enough = review->is_claimed ? CLAIMED_TREND_ROUNDS
                      : review->is_final ? FINAL_TREND_ROUNDS
                                         : TREND_ROUNDS;
    struct trend_line line;
    if (phase->trend.samples >= enough && (review->is_claimed || phase->rested) &&
        trend_fit(&phase->trend, &line) && exceeds_drift(phase, line.slope) &&
        adopt_rate(review, (struct rate){line.slope * (double)line.rounds, (double)line.rounds,
                                         line.slope, &line}))
        return true;
    const struct streak *streak = &phase->streak;
    return streak_shows_rate(review) &&
           adopt_rate(review, (struct rate){(double)streak->total, (double)streak->count,
                                            (double)streak->largest, NULL});
}

/* A long trend that explained nothing would only hide one that begins now. */
static void note_move(struct phase *phase, int64_t moved)
{
    bool continues = phase->last_move && (phase->last_move > 0) == (moved > 0) &&
                     llabs(phase->last_move) / 16 <= llabs(moved);
    if (phase->trend.samples >= LONG_TREND_ROUNDS || (!continues && phase->last_move))
        phase_restart_trend(phase);
    phase->last_move = moved;
}

/* The move may have come before the mistiming that shows it, and then explains more. */
static struct mistiming *origin_of_move(const struct phase *phase, struct mistiming *shown)
{
    int64_t excess = 0;
    for (const struct mistiming *other = shown;
         other < phase->mistimings.items + phase->mistimings.count; other++)
        excess = other->is_open ? time_max(excess, other->excess) : excess;
    for (struct mistiming *first = phase->mistimings.items; first < shown; first++)
        if (first->is_open && first->kind == MISTIMED_LATE && shown->kind == MISTIMED_LATE &&
            first->lowest - phase_floor(phase) >= time_max(excess, shown->lowest / 2))
            return first;
    return shown;
}

static void review_mistimings(const struct review *review)
{
    struct phase *phase = review->phase;
    const struct mistiming *last = &phase->mistimings.items[phase->mistimings.count - 1];
    bool is_fresh = last->number == phase->round.number && last->at == review->run->time;
    if ((is_fresh || review->is_final) && seek_rate(review))
        return;
    if (is_fresh && last->kind == MISTIMED_MOVE && !review->is_final)
        note_move(phase, last->excess);
    for (size_t i = 0; phase->has_open && i < phase->mistimings.count; i++)
        if (phase->mistimings.items[i].is_open && shows_move(review, &phase->mistimings.items[i]))
            note_move(phase,
                      adopt_move(review, origin_of_move(phase, &phase->mistimings.items[i])));
}

static struct review review_of(struct engine *engine, struct run *run)
{
    return (struct review){.engine = engine,
                           .run = run,
                           .phase = &run->phase,
                           .is_claimed = run->phase.round.claimed != TIME_NONE};
}

void regrid_review(struct engine *engine, struct run *run, struct account *account)
{
    struct review review = review_of(engine, run);
    review.account = account;
    if (run->phase.mistimings.count)
        review_mistimings(&review);
}

void regrid_finish(struct engine *engine, struct run *run)
{
    struct review review = review_of(engine, run);
    review.is_final = true;
    if (run->phase.mistimings.count)
        review_mistimings(&review);
    if (run->phase.drift.episode.serial)
        tell_rate(&review);
}
