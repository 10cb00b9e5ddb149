/*
 * Follows where a run's events lie on its grid, so that one fault is one violation: it notices when
 * they have moved to a new grid, or leave theirs at a steady rate. It acts only after a violation,
 * so it never changes a verdict.
 */
#ifndef ENGINE_PHASE_H
#define ENGINE_PHASE_H

#include "engine/grid.h"
#include "engine/trend.h"

/* A broken limit, or a refused event, that has been reported. */
struct episode {
    uint64_t serial;
    enum finding_kind kind; /* as last reported */
    const struct bound *bound;
    symbol awaited;
    int64_t due;
    int64_t length;     /* of the bound, or TIME_NONE */
    struct cycle cycle; /* from one of its pins to the next */
};

enum mistiming_kind {
    MISTIMED_LATE, /* the round's pinned event, or one that closes a limit which that started */
    MISTIMED_EARLY,
    MISTIMED_SKIP,
    MISTIMED_MOVE
};

/* A violation that a moved grid, or a steady rate, may yet explain. */
struct mistiming {
    enum mistiming_kind kind;
    struct episode episode;
    int64_t at;
    int64_t excess; /* the grid would have had to be this much later; negative for earlier */
    /* Of its round: */
    uint64_t number;
    int64_t began, previous_began; /* the times of its pinned event, and of the one before */
    struct trend_point point;
    int64_t offset;
    uint64_t punctual; /* rounds on its grid before it */
    int64_t usual;     /* their mean latency */
    bool follows_delay;
    bool is_own_fault; /* it would have been late on any grid */
    /* While a move could explain it: the latencies from its round on. */
    bool is_open;
    int64_t lowest, highest, total;
};

/* A round is a pinned event on the grid, and what follows until the next. */
struct round {
    uint64_t number; /* from 1; 0 before the first */
    int64_t time, previous_time;
    int64_t instant, origin; /* as in its service */
    int64_t claimed;         /* or TIME_NONE */
    bool follows_delay;      /* the one before was late on any grid */
    struct trend_point point;
};

/* Successive intervals between rounds that are all longer than a cycle, or all shorter. */
struct streak {
    uint64_t count;
    int64_t total, largest, last; /* of their deviations */
};

/* A limit that an event has met, and would have missed had its round been due sooner. */
struct met_limit {
    struct episode episode; /* without a `bound` if there is none */
    int64_t at;
};

/* All zeros is before the first round. */
struct phase {
    struct cycle cycle;
    struct round round; /* the latest */
    int64_t last_event;
    int64_t offset;  /* of the readings' grid from the ideal one that the trend measures against */
    uint64_t rested; /* successive rounds that did not follow at once on the one before */
    bool kept_pace;  /* the latest did not, and came about a cycle after that one */
    uint64_t punctual;             /* rounds on this grid that were */
    int64_t floor, ceiling, total; /* of their latencies */
    struct streak streak;
    bool is_held_up; /* the latest round is late on any grid, so the next interval shows no rate */
    ARRAY(struct mistiming) mistimings; /* the latest, oldest first */
    bool has_open;                      /* some of them is */
    int64_t last_move;                  /* since the trend began, or 0 */

    struct met_limit first_round_end;

    bool began_loose;     /* nothing but the first round's own time placed the grid */
    bool rests_on_claims; /* they settled the grid, and nothing more exact did */
    bool claims_wobble;

    /* Once the events are known to leave the grid steadily, it follows them. */
    struct range stretch;   /* what each cycle may have beyond its length */
    struct mistiming drift; /* the violation that says so, if it has a serial */
    double drifted, drifted_rounds;

    struct trend trend;
};

struct sequel;

/* Whether the claim is exactly some cycles after the one before, so that the grid is too. */
bool phase_trusts_claim(const struct phase *phase, struct cycle cycle, int64_t claimed);

/* Before an event is offered: loosens a grid that was trusted to claims which now wobble. */
void phase_allow_wobble(struct run *run, const struct arrival *arrival);

/* For each pinned event on the run's grid. `claimed` may be TIME_NONE. */
void phase_begin_round(struct phase *phase, const struct service *service, int64_t time,
                       int64_t claimed);

/* For a violation in the latest round, once its event has come. */
void phase_note(struct phase *phase, enum mistiming_kind kind, const struct episode *episode,
                int64_t at, int64_t excess);

/* For a violation of an earlier event, which no move explains but which has to follow one. */
void phase_note_past(struct phase *phase, const struct episode *episode, int64_t at);

/* Whether a round that begins at `time` did not follow at once on the one before. */
static inline bool phase_has_rested(const struct phase *phase, const struct service *service,
                                    int64_t time)
{
    return time - phase->last_event > time_min(service->pin->slack, service->cycle.length / 32);
}

/* Whether a round that begins at `time` has rested, and comes about a cycle after the last. */
static inline bool phase_keeps_pace(const struct phase *phase, int64_t time)
{
    int64_t length = phase->cycle.length, deviation = time - phase->round.time - length;
    return phase->round.number && time - phase->last_event > length / 32 &&
           time_max(deviation, -deviation) <= length / 8;
}

/* How much wider the range of the grid's next instant is than that of the last. */
static inline int64_t phase_widening(const struct phase *phase)
{
    return 2 * drift_over(phase->cycle.length, phase->cycle.drift) + phase->stretch.latest -
           phase->stretch.earliest;
}

static inline void phase_restart_trend(struct phase *phase)
{
    phase->trend = (struct trend){0};
    phase->last_move = 0;
}

/* A grid that `is_fitted` to the rounds' own times lies on one of them, which has no latency. */
static inline void phase_forget_latencies(struct phase *phase, bool is_fitted)
{
    phase->punctual = is_fitted;
    phase->floor = phase->ceiling = phase->total = 0;
}

/* The latency that events have at best. */
static inline int64_t phase_floor(const struct phase *phase)
{
    return phase->punctual ? phase->floor : 0;
}

void phase_follow_sequel(struct phase *phase, const struct sequel *sequel);

/* Whether the last round came early, and one at `time` would be early by about as much. */
bool phase_expects_early(const struct phase *phase, int64_t time);

/* Whether the accounts of the latest rounds may yet be revised. */
bool phase_is_unsettled(const struct phase *phase);

#endif
