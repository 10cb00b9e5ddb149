/* Routes each event to the runs that it concerns. */
#include "engine/account.h"
#include "engine/advance.h"
#include "engine/batch.h"
#include "engine/breach.h"
#include "engine/regrid.h"
#include "engine/reserve.h"
#include "engine/shortcut.h"
#include "engine/start.h"

#include <stdlib.h>

enum {
    SMALL_COLLECTIONS = 64 * 1024 /* bytes that are not worth compacting */
};

static void start_all(struct engine *engine, int64_t time)
{
    for (size_t i = 0; i < engine->network->automata.count; i++)
        if (!engine->runs[i].automaton->optional)
            run_start(engine, &engine->runs[i], time);
}

struct engine *engine_create(const struct network *network, struct engine_observer observer,
                             enum engine_start start, int64_t time)
{
    struct engine *engine = xcalloc(1, sizeof *engine);
    *engine = (struct engine){.network = network,
                              .observer = observer,
                              .workspace.unit = network->unit,
                              .runs = xcalloc(network->automata.count, sizeof *engine->runs),
                              .has_begun = start == ENGINE_FROM_THE_START,
                              .created = time,
                              .lost_until = TIME_NONE,
                              .collections_limit = SMALL_COLLECTIONS};
    for (size_t i = 0; i < network->automata.count; i++) {
        const struct automaton *automaton = &network->automata.items[i];
        engine->runs[i] = (struct run){.automaton = automaton, .lost_until = TIME_NONE};
        engine->runs[i].episodes =
            ARENA_NEW(&engine->workspace.pool.arena, struct episode, automaton->timer_count);
        engine->supervised |= automaton->starts_others && !automaton->optional;
    }
    if (start == ENGINE_FROM_THE_START)
        start_all(engine, time);
    return engine;
}

void engine_destroy(struct engine *engine)
{
    if (!engine)
        return;
    for (size_t i = 0; i < engine->network->automata.count; i++) {
        free(engine->runs[i].readings.items);
        free(engine->runs[i].earlier.items);
        free(engine->runs[i].silent.items);
        free(engine->runs[i].at_breach.items);
        free(engine->runs[i].inbox.items);
        free(engine->runs[i].phase.mistimings.items);
    }
    for (size_t i = 0; i < engine->spare_lists.count; i++)
        free(engine->spare_lists.items[i].items);
    free(engine->spare_lists.items);
    free(engine->arrivals.items);
    free(engine->accounts.items);
    free(engine->addressed.items);
    free(engine->apart.items);
    free(engine->runs);
    text_release(&engine->text);
    arena_release(&engine->workspace.pool.arena);
    arena_release(&engine->workspace.collections);
    arena_release(&engine->spare_collections);
    free(engine);
}

static void copy_collections(struct arena *to, const reading_list *readings)
{
    for (size_t i = 0; i < readings->count; i++) {
        struct reading *reading = readings->items[i];
        reading->dissent = dissent_copy(to, reading->dissent);
        for (uint32_t j = 0; j < reading->variable_count; j++)
            reading->variables[j] = value_copy(to, reading->variables[j]);
    }
}

/* Values are shared between readings, so the live ones are copied out and the rest forgotten. */
static void compact_collections(struct engine *engine)
{
    struct arena kept = engine->spare_collections;
    size_t run_count = engine->network->automata.count;
    for (size_t i = 0; i < run_count; i++) {
        copy_collections(&kept, &engine->runs[i].readings);
        copy_collections(&kept, &engine->runs[i].earlier);
        copy_collections(&kept, &engine->runs[i].silent);
        copy_collections(&kept, &engine->runs[i].at_breach);
    }
    engine->spare_collections = engine->workspace.collections;
    arena_reset(&engine->spare_collections);
    engine->workspace.collections = kept;
    engine->collections_limit = SMALL_COLLECTIONS + 2 * kept.used + 256 * run_count;
}

static inline const struct route *find_route(const struct network *network,
                                             const struct channel *channel,
                                             const struct value *values, uint32_t count)
{
    return channel ? network_route(network, channel, count ? values[0] : UNKNOWN_VALUE) : NULL;
}

bool network_knows(const struct network *network, symbol channel, const struct value *values,
                   uint32_t count)
{
    return find_route(network, network_channel(network, channel), values, count) != NULL;
}

static symbol arrival_subject(const struct arrival *arrival)
{
    int field = arrival->channel->subject;
    return field >= 0 && arrival->fields[field].kind == VALUE_ID
               ? (symbol)arrival->fields[field].number
               : NO_SYMBOL;
}

static void set_apart(struct engine *engine, symbol name)
{
    while (engine->apart.count <= name)
        PUSH(engine->apart, false);
    engine->apart.items[name] = name != NO_SYMBOL;
}

static bool arrive(struct engine *engine, struct engine_event *event, int64_t time,
                   struct arrival *arrival)
{
    const struct channel *channel = network_channel(engine->network, event->channel);
    const struct route *route = find_route(engine->network, channel, event->values, event->count);
    if (event->account)
        account_clear(event->account);
    event->known = route != NULL;
    if (!route)
        return false;
    *arrival =
        (struct arrival){.event = event,
                         .channel = channel,
                         .route = route,
                         .time = time,
                         .ill_typed = event->count > channel->count && !channel->ignores_values};
    for (uint32_t i = 0; i < event->count && i < channel->count; i++) {
        uint32_t field = channel_field_at(channel, i);
        const struct field_type *type = &channel->types[field];
        struct value value = event->values[i];
        if (field_type_admits(type, &value, engine->network->unit))
            arrival->fields[field] = value_copy(&engine->workspace.collections, value);
        else
            arrival->ill_typed = true;
    }
    if (event->stands_apart)
        set_apart(engine, arrival_subject(arrival));
    return true;
}

static void post(struct engine *engine, uint32_t automaton, struct arrival *arrival, bool optional)
{
    struct run *run = &engine->runs[automaton];
    if (run->inbox.count && run->inbox.items[run->inbox.count - 1].arrival == arrival)
        return;
    if (!run->inbox.count)
        PUSH(engine->addressed, run);
    PUSH(run->inbox, (struct delivery){arrival, optional});
}

static void post_to_listeners(struct engine *engine, struct arrival *arrival)
{
    symbol subject = arrival_subject(arrival);
    for (size_t i = 0; i < arrival->route->listeners.count; i++) {
        uint32_t listener = arrival->route->listeners.items[i];
        symbol name = engine->runs[listener].automaton->name;
        if (name == subject || !engine->runs[listener].automaton->is_component ||
            !(engine_sets_apart(engine, name) || engine_sets_apart(engine, subject)))
            post(engine, listener, arrival, false);
    }
}

static void post_from(struct engine *engine, struct arrival *arrival, struct performer performer)
{
    arrival->fields[PERFORMER_FIELD] = value_of(VALUE_ID, performer.name);
    post_to_listeners(engine, arrival);
    post(engine, performer.automaton, arrival, false);
}

/* False if it takes the runs themselves to tell who performed the event. */
static bool post_if_attributed(struct engine *engine, struct arrival *arrival)
{
    const struct route *route = arrival->route;
    symbol by = arrival->event->by;
    for (size_t i = 0; i < route->performers.count; i++) {
        if (route->performers.items[i].name == by) {
            post_from(engine, arrival, route->performers.items[i]);
            return true;
        }
    }
    if (!route->performers.count || (by && route->listeners.count)) {
        arrival->fields[PERFORMER_FIELD] = value_of(VALUE_ID, NO_SYMBOL);
        post_to_listeners(engine, arrival);
    } else if (route->performers.count == 1) {
        post_from(engine, arrival, route->performers.items[0]);
    } else {
        return false;
    }
    return true;
}

static bool may_perform(struct engine *engine, struct arrival *arrival, struct performer performer)
{
    arrival->fields[PERFORMER_FIELD] = value_of(VALUE_ID, performer.name);
    return run_may_take(engine, &engine->runs[performer.automaton], arrival);
}

/* Who offers the channel at all, so that wrong data is blamed on the one that was due to send it.
 */
static struct performer likeliest_performer(struct engine *engine, const struct arrival *arrival)
{
    struct arrival bare = {
        .event = arrival->event, .channel = arrival->channel, .time = arrival->time};
    const struct route *route = arrival->route;
    for (size_t i = 0; i < route->performers.count; i++)
        if (may_perform(engine, &bare, route->performers.items[i]))
            return route->performers.items[i];
    return route->performers.items[0];
}

static void post_by_asking(struct engine *engine, struct arrival *arrival)
{
    const struct route *route = arrival->route;
    const struct performer *only = NULL;
    size_t candidates = 0, certain = 0;
    for (size_t i = 0; i < route->performers.count; i++) {
        const struct performer *performer = &route->performers.items[i];
        const struct run *run = &engine->runs[performer->automaton];
        if (may_perform(engine, arrival, *performer)) {
            only = performer;
            candidates++;
            certain += run->state == RUN_AWAKE && !run->guessing;
        }
    }
    if (candidates <= 1) {
        post_from(engine, arrival, only ? *only : likeliest_performer(engine, arrival));
        return;
    }
    if (certain > 1)
        engine_doubt(engine, &engine->runs[only->automaton], arrival->time, DOUBT_PERFORMER);
    post_to_listeners(engine, arrival);
    for (size_t i = 0; i < route->performers.count; i++)
        if (engine->runs[route->performers.items[i].automaton].state == RUN_AWAKE ||
            engine->runs[route->performers.items[i].automaton].inbox.count)
            post(engine, route->performers.items[i].automaton, arrival, true);
    arrival->fields[PERFORMER_FIELD] = UNKNOWN_VALUE;
}

static bool inbox_starts(const struct run *run)
{
    for (size_t i = 0; i < run->inbox.count && i < MAX_READINGS; i++)
        if (automaton_starts_with(run->automaton, run->inbox.items[i].arrival->channel))
            return true;
    return false;
}

/* An event that can only be a component's very first shows that the trace is whole. */
static void begin(struct engine *engine, int64_t time)
{
    engine->has_begun = true;
    for (size_t i = 0; i < engine->addressed.count; i++) {
        const struct run *run = engine->addressed.items[i];
        if (run->automaton->is_component && !run->automaton->optional &&
            automaton_starts_once(run->automaton) && inbox_starts(run)) {
            start_all(engine, time);
            return;
        }
    }
}

static bool may_be_revised(const struct run *run)
{
    for (size_t i = 0; i < run->readings.count; i++)
        if (run->readings.items[i]->dissent)
            return true;
    return phase_is_unsettled(&run->phase);
}

/* Of several automata that take an event, the one that it is about gives the account. */
static void hand_out_accounts(const struct run *run)
{
    bool is_provisional = may_be_revised(run);
    for (size_t i = 0; i < run->inbox.count; i++) {
        const struct arrival *arrival = run->inbox.items[i].arrival;
        struct account *wanted = arrival->event->account;
        if (wanted && (run->automaton->name == arrival_subject(arrival) ||
                       (!run->automaton->is_component && !wanted->closed_count))) {
            *wanted = *arrival->account;
            wanted->is_provisional = is_provisional;
        }
    }
}

/* It may have been joined before an event told that no broadcast concerns it. */
static void drop_signalled(struct engine *engine, reading_list *readings)
{
    size_t kept = 0, unsignalled = 0;
    for (size_t i = 0; i < readings->count; i++)
        unsignalled += !(readings->items[i]->flags & (READING_ANY_SIGNAL | READING_RESERVE));
    for (size_t i = 0; i < readings->count; i++) {
        if (unsignalled && readings->items[i]->flags & READING_ANY_SIGNAL)
            reading_destroy(&engine->workspace.pool, readings->items[i]);
        else
            readings->items[kept++] = readings->items[i];
    }
    readings->count = kept;
}

static void empty_inbox(struct engine *engine, struct run *run, int64_t time)
{
    for (size_t i = 0; i < run->inbox.count; i++) {
        const struct arrival *arrival = run->inbox.items[i].arrival;
        account_clear(arrival->account);
        run->has_claims |= arrival->event->claimed != TIME_NONE;
        engine->supervised |=
            run->automaton->starts_others &&
            (arrival->route->listeners.count == 1 || arrival->channel->is_broadcast);
    }
    if (run->state == RUN_DORMANT) {
        run->lost_until = engine->lost_until >= time ? engine->lost_until : TIME_NONE;
        (run->inbox.count == 1 && inbox_starts(run) ? run_start : run_join_for_inbox)(engine, run,
                                                                                      time);
        run->guessing |= run->lost_until != TIME_NONE;
    }
    if (run->guessing && engine_sets_apart(engine, run->automaton->name))
        drop_signalled(engine, &run->readings);
    if (run->state == RUN_AWAKE)
        run_take_inbox(engine, run);
    if (engine->workspace.fault)
        engine_doubt(engine, run, time, DOUBT_EXPRESSION);
    hand_out_accounts(run);
    run->inbox.count = 0;
    engine->steps++;
}

static void step_in_general(struct engine *engine, int64_t time, struct engine_event *events,
                            size_t count)
{
    if (engine->workspace.collections.used > engine->collections_limit)
        compact_collections(engine);
    engine->arrivals.count = 0;
    for (size_t i = 0; i < count; i++) {
        PUSH(engine->arrivals, (struct arrival){0});
        if (!arrive(engine, &events[i], time, &engine->arrivals.items[engine->arrivals.count - 1]))
            engine->arrivals.count--;
    }
    while (engine->accounts.count < engine->arrivals.count)
        PUSH(engine->accounts, (struct account){0});
    for (size_t i = 0; i < engine->arrivals.count; i++) {
        engine->arrivals.items[i].account = &engine->accounts.items[i];
        engine->arrivals.items[i].is_posted =
            post_if_attributed(engine, &engine->arrivals.items[i]);
    }
    if (!engine->has_begun && engine->arrivals.count)
        begin(engine, time);
    for (size_t i = 0; i < engine->arrivals.count; i++)
        if (!engine->arrivals.items[i].is_posted)
            post_by_asking(engine, &engine->arrivals.items[i]);
    for (size_t i = 0; i < engine->addressed.count; i++)
        empty_inbox(engine, engine->addressed.items[i], time);
    engine->addressed.count = 0;
}

void engine_step(struct engine *engine, int64_t time, struct engine_event *events, size_t count)
{
    if (count != 1 || !shortcut_take(engine, events, time))
        step_in_general(engine, time, events, count);
}

void engine_advance(struct engine *engine, int64_t time)
{
    for (size_t i = 0; i < engine->network->automata.count; i++)
        run_advance(engine, &engine->runs[i], time);
    if (engine->workspace.collections.used > engine->collections_limit)
        compact_collections(engine);
}

void engine_lose(struct engine *engine, int64_t from, int64_t to)
{
    engine_advance(engine, from);
    engine->has_begun = true;
    if (to > engine->lost_until)
        engine->lost_until = to;
    for (size_t i = 0; i < engine->network->automata.count; i++) {
        struct run *run = &engine->runs[i];
        if (run->state != RUN_AWAKE || engine->lost_until < run->time)
            continue;
        breach_abandon(engine, run, run->open, from);
        reserve_drop_all(engine, run);
        run->unseen_round.episode.bound = NULL;
        if (run->automaton->grid)
            reserve_note_silence(engine, run);
        run->lost_until = engine->lost_until;
        run_remember(engine, run);
    }
}

static void finish_run(struct engine *engine, struct run *run, int64_t time)
{
    if (!run->is_excused)
        breach_confirm(engine, run, time);
    breach_abandon(engine, run, run->open, time);
    regrid_finish(engine, run);
}

void engine_rejoin(struct engine *engine, symbol name, int64_t time)
{
    for (size_t i = 0; i < engine->network->automata.count; i++) {
        struct run *run = &engine->runs[i];
        if (run->automaton->name != name || run->state != RUN_AWAKE)
            continue;
        run_advance(engine, run, time);
        finish_run(engine, run, time);
        free(run->phase.mistimings.items);
        run->phase = (struct phase){0};
        run->suspicion.bound = NULL;
        run->after_breach = false;
        run->state = RUN_DORMANT;
    }
}

void engine_finish(struct engine *engine, int64_t time)
{
    engine_advance(engine, time);
    for (size_t i = 0; i < engine->network->automata.count; i++)
        finish_run(engine, &engine->runs[i], time);
}
