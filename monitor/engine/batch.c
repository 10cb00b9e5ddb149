#include "engine/batch.h"

#include "engine/account.h"
#include "engine/advance.h"
#include "engine/commit.h"
#include "engine/reserve.h"
#include "engine/search.h"
#include "engine/take.h"

enum {
    MOST_PERMUTED = 63, /* events; a reading has a bit for each */
    /* Of readings that have taken equally many. Handlers that start together make a crowd whose
     * order does not matter, so a component gives up on permutations sooner. */
    WIDEST_LEVEL = 1024,
    WIDEST_COMPONENT_LEVEL = 96,
    SMALLEST_CROWD = 13 /* fewer events have at most WIDEST_LEVEL subsets of one size */
};

static void mark_taken(struct reading_pool *pool, reading_list *from, uint64_t bit,
                       reading_list *to)
{
    for (size_t i = 0; i < from->count; i++)
        from->items[i]->taken |= bit;
    readings_move(pool, to, from);
}

/* Lets each reading take one more event of the inbox. It leaves none if that gives too many.
 * `best` is NULL, or has for each event the way of taking it that blames least so far. */
static void take_one_more(struct engine *engine, const struct run *run, reading_list *level,
                          struct taking *best)
{
    struct reading_pool *pool = &engine->workspace.pool;
    reading_list next = engine_borrow_list(engine);
    bool is_crowd = run->automaton->is_component && run->inbox.count >= SMALLEST_CROWD;
    size_t widest = is_crowd ? WIDEST_COMPONENT_LEVEL : WIDEST_LEVEL;
    for (size_t i = 0; i < run->inbox.count && next.count <= widest; i++) {
        struct delivery delivery = run->inbox.items[i];
        struct offer offer = offer_begin(engine, run, delivery.arrival);
        for (size_t j = 0; j < level->count; j++) {
            if (level->items[j]->taken >> i & 1)
                continue;
            offer_to(&offer, level->items[j]);
            if (delivery.optional)
                readings_merge(pool, &offer.taken, reading_copy(pool, level->items[j]));
        }
        if (offer_finds_fault(&offer) || offer_should_trust_claim(&offer))
            offer_withdraw(&offer);
        offer_drop_off_grid(&offer);
        if (best && taking_blames_less(&offer.best, &best[i]))
            best[i] = offer.best;
        mark_taken(pool, &offer.taken, UINT64_C(1) << i, &next);
        offer_release(&offer);
    }
    readings_clear(pool, level);
    if (next.count <= widest)
        readings_move(pool, level, &next);
    engine_return_list(engine, &next);
}

/* Waits may run out, and silent or lost steps happen, between two events of one instant. */
static void settle(struct engine *engine, const struct run *run, reading_list *level)
{
    reading_list settled = engine_borrow_list(engine), unsettled = *level;
    struct search search = search_onwards(engine, run, run->time, run->lost_until != TIME_NONE);
    search_survivors(search, level, &settled);
    *level = settled;
    engine_return_list(engine, &unsettled);
}

/* Recovery from a fault goes event by event. */
static bool can_permute(const struct run *run)
{
    for (size_t i = 0; i < run->readings.count; i++)
        if (run->readings.items[i]->waived || run->readings.items[i]->flags & READING_RESERVE)
            return false;
    return run->inbox.count <= MOST_PERMUTED && !run->phase.has_open;
}

static bool take_in_every_order(struct engine *engine, struct run *run)
{
    struct taking best[MOST_PERMUTED];
    for (size_t i = 0; i < run->inbox.count; i++) {
        best[i] = (struct taking){.account.counts_from = TIME_NONE};
        phase_allow_wobble(run, run->inbox.items[i].arrival);
    }
    reading_list level = engine_borrow_list(engine);
    readings_merge_copies(&engine->workspace.pool, &level, &run->readings);
    for (size_t i = 0; i < run->inbox.count && level.count; i++) {
        if (i)
            settle(engine, run, &level);
        take_one_more(engine, run, &level, best);
    }
    bool fits = level.count > 0;
    if (fits) {
        for (size_t i = 0; i < level.count; i++)
            level.items[i]->taken = 0;
        run_replace_readings(engine, run, &level);
        for (size_t i = 0; i < run->inbox.count; i++)
            run_record(run, run->inbox.items[i].arrival, &best[i]);
        account_reconcile(engine, run);
        run_remember(engine, run);
    }
    engine_return_list(engine, &level);
    return fits;
}

/* In the trace's order, except that an event that is refused lets those behind it go first. */
static void take_in_turn(struct engine *engine, struct run *run)
{
    struct delivery *inbox = run->inbox.items;
    bool postponing = true;
    for (size_t i = 0; i < run->inbox.count && run->state == RUN_AWAKE; i++) {
        run_advance(engine, run, inbox[i].arrival->time);
        size_t end = postponing ? run->inbox.count : i, chosen = i;
        while (chosen < end && !inbox[chosen].optional &&
               !readings_take(engine, run, &run->readings, inbox[chosen].arrival))
            chosen++;
        /* Giving up on a crowd keeps the cost linear. */
        if (chosen == end) {
            postponing &= end - i <= MOST_PERMUTED;
            chosen = i;
        }
        struct delivery delivery = inbox[chosen];
        for (; chosen > i; chosen--)
            inbox[chosen] = inbox[chosen - 1];
        run_take(engine, run, delivery);
    }
}

void run_take_inbox(struct engine *engine, struct run *run)
{
    if (run->silent.count || run->inbox.count > 1) {
        run_advance(engine, run, run->inbox.items[0].arrival->time);
        reserve_end_silence(engine, run);
    }
    if (run->inbox.count == 1)
        run_take(engine, run, run->inbox.items[0]);
    else if (run->state == RUN_AWAKE && !(can_permute(run) && take_in_every_order(engine, run)))
        take_in_turn(engine, run);
}

bool run_may_take(struct engine *engine, struct run *run, struct arrival *arrival)
{
    run_advance(engine, run, arrival->time);
    if (run->state != RUN_AWAKE)
        return true;
    reading_list level = engine_borrow_list(engine);
    readings_merge_copies(&engine->workspace.pool, &level, &run->readings);
    bool may = false;
    while (level.count && !(may = readings_take(engine, run, &level, arrival)) &&
           run->inbox.count <= MOST_PERMUTED) {
        take_one_more(engine, run, &level, NULL);
        settle(engine, run, &level);
    }
    engine_return_list(engine, &level);
    return may;
}
