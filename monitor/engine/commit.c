#include "engine/commit.h"

#include "engine/account.h"
#include "engine/breach.h"
#include "engine/regrid.h"
#include "engine/reserve.h"

static struct met_limit tightest_met(const struct arrival *arrival, const struct account *account)
{
    const struct closed_bound *first = account->closed;
    for (uint32_t i = 1; i < account->closed_count; i++)
        first = account->closed[i].due < first->due ? &account->closed[i] : first;
    if (first->due < arrival->time || first->began == TIME_NONE)
        return (struct met_limit){0};
    return (struct met_limit){episode_of_closed(first, arrival->channel->name), arrival->time};
}

void run_record(struct run *run, const struct arrival *arrival, const struct taking *taking)
{
    *arrival->account = taking->account;
    run->after_breach &= !taking->is_pinned;
    if (run_follows(run, &taking->service))
        phase_begin_round(&run->phase, &taking->service, arrival->time, arrival_claim(arrival));
    run->phase.last_event = arrival->time;
    run->unseen_round.episode.bound = NULL;
    run->is_round_unseen &= !taking->is_pinned;
    if (run->is_round_unseen && taking->account.closed_count)
        run->unseen_round = tightest_met(arrival, &taking->account);
    if (run->phase.round.number == 1 && !taking->is_pinned && taking->account.closed_count)
        run->phase.first_round_end = tightest_met(arrival, &taking->account);
    if (taking->service.pin)
        run->disorder = 0;
}

static const struct closed_bound *find_closed(const struct account *account,
                                              const struct bound *bound)
{
    for (uint32_t i = 0; i < account->closed_count; i++)
        if (account->closed[i].bound == bound)
            return &account->closed[i];
    return NULL;
}

/* The violation of a grid's pin, whose event turns out to serve another instant. */
static void settle_departure(struct run *run, const struct offer *offer, struct episode *episode)
{
    const struct service *service = &offer->best.service;
    int64_t time = offer->arrival->time;
    breach_amend(offer->engine, run, episode,
                 (struct sequel){.kind = service->pin->missed_kind,
                                 .at = service->moved ? time : TIME_NONE,
                                 .count = service->moved ? 1 : (uint64_t)service->skipped,
                                 .moved = service->moved});
    if (run_follows(run, service))
        phase_note(&run->phase, service->moved ? MISTIMED_MOVE : MISTIMED_SKIP, episode, time,
                   service->moved ? service->moved : cycle_span(service->cycle, service->skipped));
    /* It stands for other instants, so no limit of this round repeats it. */
    if (run->last_broken.serial == episode->serial)
        run->last_broken.serial = 0;
}

static void settle_late(struct run *run, const struct offer *offer, struct episode *episode)
{
    int64_t time = offer->arrival->time;
    const struct closed_bound *closed = find_closed(&offer->best.account, episode->bound);
    bool is_claimed = arrival_claim(offer->arrival) != TIME_NONE;
    if (closed && is_claimed)
        episode->due = time_min(episode->due, closed->due);
    /* After a gap, the awaited event may have been lost, and this one belong to a later round. */
    if (is_claimed || offer->engine->lost_until <= episode->due)
        breach_amend(offer->engine, run, episode,
                     (struct sequel){.kind = episode->kind, .at = time, .count = 1});
    if (run->automaton->grid)
        phase_note(&run->phase, MISTIMED_LATE, episode, time, time - episode->due);
}

/* Returns whether a violation of the grid's pin was among them. */
static bool settle_episodes(struct run *run, const struct offer *offer)
{
    const struct service *service = &offer->best.service;
    bool has_pin = false;
    for (uint32_t rest = run->open & offer->served; rest; rest &= rest - 1) {
        struct episode *episode = &run->episodes[__builtin_ctz(rest)];
        has_pin |= episode->bound == service->pin;
        if (episode->bound == service->pin && (service->skipped || service->moved))
            settle_departure(run, offer, episode);
        else
            settle_late(run, offer, episode);
    }
    run->open &= ~offer->served;
    uint32_t waived = 0;
    for (size_t i = 0; i < run->readings.count; i++)
        waived |= run->readings.items[i]->waived;
    breach_abandon(offer->engine, run, ~waived, offer->arrival->time);
    return has_pin;
}

/* What only the event's claim shows, since no limit broke before it came. */
static void report_claim(struct run *run, struct offer *offer, bool pin_was_reported)
{
    const struct service *service = &offer->best.service;
    const struct closed_bound *closed = find_closed(&offer->best.account, service->pin);
    int64_t time = offer->arrival->time;
    bool departs = service->skipped || service->moved;
    if (!closed)
        return;
    struct episode late = episode_of_closed(closed, offer->arrival->channel->name);
    if (departs && offer->early.serial) {
        settle_departure(run, offer, &offer->early);
    } else if (departs && !pin_was_reported) {
        struct episode passed = late;
        passed.kind = service->pin->missed_kind;
        passed.due = service->moved
                         ? service->owed.latest
                         : time_min(time_add(service->owed.latest, service->pin->slack), time);
        passed = breach_report(offer->engine, run, passed, service->moved ? time : TIME_NONE);
        settle_departure(run, offer, &passed);
    }
    if (closed->due < time && !offer->promoted &&
        (departs || !(offer->served_pins || pin_was_reported))) {
        late = breach_report(offer->engine, run, late, time);
        account_share_report(run, time, &late);
    }
}

void run_commit(struct run *run, struct offer *offer)
{
    struct engine *engine = offer->engine;
    const struct arrival *arrival = offer->arrival;
    const struct service *service = &offer->best.service;
    bool ends_overrun =
        !offer->best.is_pinned && (offer->served & ~offer->served_pins ||
                                   account_first_due(&offer->best.account) < arrival->time);
    offer_drop_off_grid(offer);
    run_replace_readings(engine, run, &offer->taken);
    reserve_settle(run, offer);
    run_record(run, arrival, &offer->best);
    if (offer->promoted)
        account_adopt(engine, run, offer->promoted);
    reserve_ensure_successor(engine, run);
    bool pin_was_reported = run->open && settle_episodes(run, offer);
    if (offer_finds_fault(offer) && arrival_claim(arrival) != TIME_NONE)
        report_claim(run, offer, pin_was_reported);
    if (offer->early.serial && run_follows(run, service) && arrival_claim(arrival) == TIME_NONE)
        phase_note(&run->phase, MISTIMED_EARLY, &offer->early, arrival->time,
                   arrival->time - offer->early.due);
    account_reconcile(engine, run);
    regrid_review(engine, run, arrival->account);
    if (ends_overrun)
        reserve_apply_overrun_policy(engine, run);
    run_remember(engine, run);
}
