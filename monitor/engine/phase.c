#include "engine/phase.h"

#include "engine/run.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_MISTIMINGS = 96,
    UNSETTLED_ROUNDS = 64 /* after which a move is no longer expected to revise a round */
};

bool phase_trusts_claim(const struct phase *phase, struct cycle cycle, int64_t claimed)
{
    return phase->round.number && phase->round.claimed != TIME_NONE && !phase->claims_wobble &&
           !cycle.fraction && !cycle.drift && !phase->drift.episode.serial &&
           (claimed - phase->round.claimed) % cycle.length == 0;
}

void phase_allow_wobble(struct run *run, const struct arrival *arrival)
{
    struct phase *phase = &run->phase;
    int64_t claimed = arrival_claim(arrival), tolerance = cycle_claim_tolerance(phase->cycle);
    if (!phase->rests_on_claims || phase->claims_wobble || claimed == TIME_NONE ||
        phase->round.claimed == TIME_NONE)
        return;
    int64_t rest = llabs(claimed - phase->round.claimed) % phase->cycle.length;
    if (!rest || time_min(rest, phase->cycle.length - rest) > tolerance)
        return;
    phase->claims_wobble = true;
    for (size_t i = 0; i < run->readings.count; i++) {
        struct reading *reading = run->readings.items[i];
        const struct location *location = run_location(run, reading);
        if (!reading_zone(reading)->loose && !reading->waived && location->running_count == 1)
            zone_spread(reading_zone(reading), location->timers,
                        (struct range){-tolerance, tolerance});
    }
}

static void extend_streak(struct phase *phase, int64_t deviation, bool has_rested)
{
    struct streak *streak = &phase->streak;
    int64_t length = phase->cycle.length;
    int64_t rest = deviation > length / 2 ? deviation % length : length / 2;
    bool is_skip = time_min(rest, length - rest) <= length / 64;
    if (!has_rested || phase->is_held_up || is_skip || llabs(deviation) <= 1) {
        streak->count = 0;
        return;
    }
    if (!streak->count || (deviation > 0) != (streak->total > 0))
        *streak = (struct streak){0};
    streak->count++;
    streak->total += streak->last = deviation;
    if (llabs(deviation) > llabs(streak->largest))
        streak->largest = deviation;
}

/* Whether a move that suits all the rounds since the mistiming would have made it right. */
static bool could_be_moved(const struct phase *phase, const struct mistiming *mistiming)
{
    /* The latest instant of a grid that may drift runs ahead of events that it does not follow. */
    int64_t drift = cycle_span((struct cycle){.length = phase_widening(phase)},
                               (int64_t)(phase->round.number - mistiming->number));
    if (mistiming->kind == MISTIMED_LATE) {
        /* Without a backlog, latencies that fall steadily come from a fast clock. */
        bool may_gain = phase->kept_pace && mistiming->highest < phase->cycle.length;
        int64_t allowance =
            time_max(time_min(drift, mistiming->excess / 2), may_gain ? mistiming->excess / 8 : 0);
        return mistiming->lowest + allowance - phase_floor(phase) >= mistiming->excess;
    }
    if (mistiming->kind == MISTIMED_SKIP)
        return phase->punctual &&
               mistiming->lowest - phase->floor > cycle_claim_tolerance(phase->cycle);
    /* Rounds that come ever sooner keep to no grid, but following them lets their rate show. */
    int64_t latency = phase->round.time - phase->round.instant;
    if (phase->round.number == mistiming->number + 1 && latency == mistiming->lowest &&
        phase->rested && mistiming->highest - latency <= phase->cycle.length / 4)
        return true;
    int64_t jitter = phase->punctual < 4 ? TIME_LIMIT : phase->ceiling - phase->floor;
    return mistiming->highest - mistiming->lowest - drift <=
           time_min(mistiming->episode.bound->slack,
                    2 * jitter + cycle_claim_tolerance(phase->cycle));
}

/* `narrowed` is by how much the latest round has brought its grid forward. */
static void update_mistimings(struct phase *phase, int64_t latency, int64_t narrowed,
                              bool is_continuous)
{
    phase->has_open = false;
    for (size_t i = 0; i < phase->mistimings.count; i++) {
        struct mistiming *mistiming = &phase->mistimings.items[i];
        if (!mistiming->is_open)
            continue;
        if (mistiming->kind == MISTIMED_EARLY) {
            mistiming->lowest += narrowed;
            mistiming->highest += narrowed;
        }
        mistiming->lowest = time_min(mistiming->lowest, latency);
        mistiming->highest = time_max(mistiming->highest, latency);
        mistiming->total = time_add(mistiming->total, latency);
        mistiming->is_open =
            is_continuous && phase->round.claimed == TIME_NONE && could_be_moved(phase, mistiming);
        phase->has_open |= mistiming->is_open;
    }
}

/* Counts the cycles since the last round. False if the grid has jumped without a violation. */
static bool follow_instant(struct phase *phase, const struct service *service, int64_t claimed)
{
    struct cycle cycle = phase->cycle;
    int64_t step = service->instant - service->moved - phase->round.instant;
    if (step == cycle.length && !service->moved && !cycle.fraction &&
        !phase->drift.episode.serial) {
        phase->round.point.round++;
        return true;
    }
    int64_t allowance = cycle_claim_tolerance(cycle) + drift_over(cycle.length, cycle.drift) + 1;
    int64_t cycles = 1, rest = step - cycle.length;
    if (rest > phase->stretch.latest + allowance || rest < phase->stretch.earliest - allowance) {
        cycles = cycles_to_cover(cycle, step - cycle.length / 2);
        rest = step - cycle_span(cycle, cycles);
        allowance += drift_over(llabs(step), cycle.drift);
    } else if (phase->drift.episode.serial && !service->moved) {
        bool by_claims = claimed != TIME_NONE && phase->round.claimed != TIME_NONE;
        int64_t deviation = by_claims ? claimed - phase->round.claimed - cycle.length : rest;
        phase->drifted += (double)deviation - cycle.fraction / 0x1p32;
        phase->drifted_rounds++;
    }
    int64_t round = phase->round.point.round;
    phase->round.point.round += cycles;
    phase->offset += step + service->moved - cycles * cycle.length;
    if (cycle.fraction)
        phase->offset -=
            cycle_span(cycle, round + cycles) - cycle_span(cycle, round) - cycles * cycle.length;
    /* A range narrows from its latest end as events come sooner. */
    return cycles > 0 && rest <= phase->stretch.latest + allowance &&
           -rest <=
               time_min(service->pin->slack, cycle.length) - phase->stretch.earliest + allowance;
}

void phase_begin_round(struct phase *phase, const struct service *service, int64_t time,
                       int64_t claimed)
{
    struct round *round = &phase->round;
    bool has_cycle = round->number && service->cycle.length == phase->cycle.length;
    bool is_continuous = false;
    int64_t offset = phase->offset;
    phase->cycle = service->cycle;
    phase->rested = phase_has_rested(phase, service, time) ? phase->rested + 1 : 0;
    phase->kept_pace = phase_keeps_pace(phase, time);
    if (has_cycle) {
        bool by_claims = claimed != TIME_NONE && round->claimed != TIME_NONE;
        extend_streak(phase,
                      (by_claims ? claimed - round->claimed : time - round->time) -
                          phase->cycle.length,
                      by_claims || phase->rested);
        is_continuous = follow_instant(phase, service, claimed);
    }
    if (service->moved)
        phase_forget_latencies(phase, false);
    if (!has_cycle || (service->moved && phase->is_held_up) ||
        (!is_continuous && llabs(phase->offset - offset) > phase->cycle.length / 16))
        phase_restart_trend(phase);
    if (claimed != TIME_NONE && (service->moved || service->owed.earliest < service->owed.latest))
        phase->rests_on_claims = true;

    if (!round->number)
        phase->began_loose = claimed == TIME_NONE &&
                             service->owed.earliest < service->owed.latest &&
                             service->instant == time;

    int64_t latency = time - service->instant;
    round->follows_delay = phase->is_held_up;
    phase->is_held_up = false;
    round->number++;
    round->previous_time = round->time;
    round->time = time;
    round->instant = service->instant;
    round->origin = service->origin;
    round->claimed = claimed;
    round->point.sample = phase->offset + (claimed != TIME_NONE ? claimed : time) - round->instant;
    /* A round that is this early may be an extra one, which would spoil the trend for good. */
    if (claimed != TIME_NONE || latency >= -phase->cycle.length / 2)
        trend_add(&phase->trend, round->point);
    if (service->is_punctual && latency >= 0 && latency <= service->pin->slack) {
        phase->floor = phase->punctual ? time_min(phase->floor, latency) : latency;
        phase->total = time_add(phase->total, latency);
        phase->ceiling = phase->punctual++ ? time_max(phase->ceiling, latency) : latency;
    }
    if (phase->has_open)
        update_mistimings(phase, latency, time_max(offset - phase->offset, 0), is_continuous);
}

static void push_mistiming(struct phase *phase, struct mistiming mistiming)
{
    if (phase->mistimings.count == MAX_MISTIMINGS)
        memmove(phase->mistimings.items, phase->mistimings.items + 1,
                --phase->mistimings.count * sizeof mistiming);
    PUSH(phase->mistimings, mistiming);
}

void phase_note_past(struct phase *phase, const struct episode *episode, int64_t at)
{
    for (size_t i = 0; i < phase->mistimings.count; i++)
        if (phase->mistimings.items[i].episode.serial == episode->serial)
            return;
    push_mistiming(phase, (struct mistiming){.kind = MISTIMED_LATE,
                                             .episode = *episode,
                                             .at = at,
                                             .excess = at - episode->due,
                                             .began = at,
                                             .is_own_fault = true});
}

void phase_note(struct phase *phase, enum mistiming_kind kind, const struct episode *episode,
                int64_t at, int64_t excess)
{
    const struct round *round = &phase->round;
    if (!round->number)
        return;
    size_t count = phase->mistimings.count;
    /* One violation may stand for a round's start and for its end. */
    if (count && phase->mistimings.items[count - 1].episode.serial == episode->serial) {
        if (phase->mistimings.items[count - 1].kind != MISTIMED_LATE)
            return;
        phase->mistimings.count--;
    }
    int64_t latency = round->time - round->instant;
    int64_t unexplained = round->claimed != TIME_NONE ? round->claimed - round->origin : latency;
    struct mistiming mistiming = {.kind = kind,
                                  .episode = *episode,
                                  .at = at,
                                  .excess = excess,
                                  .number = round->number,
                                  .began = round->time,
                                  .previous_began = round->previous_time,
                                  .point = round->point,
                                  .follows_delay = round->follows_delay,
                                  .offset = phase->offset - (kind == MISTIMED_MOVE ? excess : 0),
                                  .is_own_fault = kind == MISTIMED_LATE && excess > unexplained,
                                  .punctual = phase->punctual,
                                  .usual =
                                      phase->punctual ? phase->total / (int64_t)phase->punctual : 0,
                                  .total = latency,
                                  .lowest = latency,
                                  .highest = latency};
    mistiming.is_open =
        kind != MISTIMED_MOVE && !mistiming.is_own_fault &&
        (round->claimed != TIME_NONE ? kind == MISTIMED_LATE : could_be_moved(phase, &mistiming));
    phase->has_open |= mistiming.is_open;
    phase->is_held_up |= mistiming.is_own_fault;
    push_mistiming(phase, mistiming);
}

void phase_follow_sequel(struct phase *phase, const struct sequel *sequel)
{
    for (size_t i = phase->mistimings.count; i-- > 0;) {
        struct mistiming *mistiming = &phase->mistimings.items[i];
        if (mistiming->episode.serial != sequel->serial)
            continue;
        mistiming->episode.kind = sequel->kind;
        /* It has been judged afresh, by another reading than the one that the phase followed. */
        bool is_outdated =
            mistiming->episode.due != sequel->due ||
            (mistiming->kind == MISTIMED_SKIP && sequel->at != TIME_NONE && sequel->rate == 0);
        if (sequel->is_withdrawn || is_outdated) {
            mistiming->episode.serial = 0;
            mistiming->is_open = false;
        }
    }
}

bool phase_expects_early(const struct phase *phase, int64_t time)
{
    if (!phase->mistimings.count)
        return false;
    const struct mistiming *last = &phase->mistimings.items[phase->mistimings.count - 1];
    return last->kind == MISTIMED_EARLY && last->number == phase->round.number &&
           llabs(time - phase->round.time - phase->cycle.length) <= phase->cycle.length / 4;
}

bool phase_is_unsettled(const struct phase *phase)
{
    if (phase->began_loose && phase->round.number == 1)
        return true;
    for (size_t i = 0; phase->has_open && i < phase->mistimings.count; i++)
        if (phase->mistimings.items[i].is_open &&
            phase->round.number - phase->mistimings.items[i].number <= UNSETTLED_ROUNDS)
            return true;
    return false;
}
