/*
 * Keeps the one account of what each event did to the bounds, where readings disagree on it.
 *
 * The account that blames least is published at once. A reading that has another one keeps it as a
 * dissent. When no reading stands by what was published any more, one reading's dissents replace
 * it, and the limits that they show missed are reported.
 */
#ifndef ENGINE_ACCOUNT_H
#define ENGINE_ACCOUNT_H

#include "engine/run.h"

/* An immutable list, latest first, but for `reported`. Readings share it. */
struct dissent {
    struct dissent *previous;
    uint32_t depth, misses; /* in the list from here on */
    int64_t time;
    symbol channel;
    uint64_t step;             /* of the engine, during which `published` is valid */
    struct account *published; /* the event's */
    struct account account;
    struct {
        uint64_t serial; /* of the violation that stands for this closed bound, or 0 */
        enum finding_kind kind;
    } reported[MAX_CLOSED];
};

static inline void account_clear(struct account *account)
{
    account->counts_from = TIME_NONE;
    account->closed_count = 0;
    account->is_provisional = false;
}

static inline struct closed_bound closed_bound_of(const struct reading *reading,
                                                  const struct running *limit)
{
    int64_t timer = reading_zone(reading)->at[limit->timer].latest;
    int64_t length = limit->bound->pins ? 0 : reading_bound_length(reading, limit->bound);
    return (struct closed_bound){limit->bound, length == TIME_NONE ? TIME_NONE : timer - length,
                                 time_add(timer, limit->slack),
                                 !(reading_zone(reading)->loose & TIMER_BIT(limit->timer))};
}

void account_replace_last_due(struct account *account, struct closed_bound closed);

/* Adds the bound, if there is room or it is due before another. */
static inline void account_close(struct account *account, struct closed_bound closed)
{
    if (account->closed_count < MAX_CLOSED)
        account->closed[account->closed_count++] = closed;
    else
        account_replace_last_due(account, closed);
}

/* Positive if `a` blames less than `b`, negative if more. */
int account_compare(const struct account *a, const struct account *b);

/* TIME_FOREVER if it closed no bound. */
int64_t account_first_due(const struct account *account);

/* Notes the account by which `outcome` has just taken the event, until account_reconcile. */
void account_propose(struct engine *engine, const struct run *run, struct reading *outcome,
                     const struct arrival *arrival, const struct account *account);

/* For when the run has taken events and their accounts are published. */
void account_reconcile(struct engine *engine, struct run *run);

/* Publishes a reading's dissents, and reports the limits that they show missed. */
void account_adopt(struct engine *engine, struct run *run, const struct dissent *dissents);

/* So that a reading which is adopted later amends this violation of the event at `time`. */
void account_share_report(struct run *run, int64_t time, const struct episode *episode);

void account_follow_sequel(struct run *run, const struct sequel *sequel);

struct dissent *dissent_copy(struct arena *arena, const struct dissent *dissent);

#endif
