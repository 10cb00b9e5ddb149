#include "explore/refinement.h"

#include "explore/queue.h"
#include "explore/replay.h"
#include "explore/store.h"

#include <stdlib.h>

enum {
    REFUTED = 0, /* in place of the abstract model's belief, once it has none */
    /* What may be spent on a counterexample that `check` confirms, once there is any. */
    MOST_REPLAYS = 2000,
    MOST_FURTHER_STATES = 3000000
};

/* A pair of beliefs, and the best way to it. Visit 0 stands for none. */
struct visit {
    uint32_t concrete, abstract;
    uint32_t before, move;
    struct ticket ticket; /* its rank is the number of visible events */
};

enum supply {
    OFFERED = 1,
    TAKEN = 2
};

struct comparison {
    const struct ideal_pair *pair;
    struct exploration exploration;
    struct refinement *result;
    struct store *concrete, *abstract;
    struct symbols *numbers; /* of the pairs */
    ARRAY(struct visit) visits;
    queue waiting;
    unsigned *supply; /* by channel name */
    size_t replays;
    belief from_concrete, from_abstract, to;
    label_list moves;
};

static void reach(struct comparison *comparison, struct visit visit)
{
    uint32_t key[] = {visit.concrete, visit.abstract};
    visit.ticket.item = symbols_intern_bytes(comparison->numbers, (const char *)key, sizeof key);
    if (visit.ticket.item == comparison->visits.count)
        PUSH(comparison->visits, visit);
    else if (ticket_precedes(visit.ticket, comparison->visits.items[visit.ticket.item].ticket))
        comparison->visits.items[visit.ticket.item] = visit;
    else
        return;
    queue_add(&comparison->waiting, visit.ticket);
}

/* Returns whether the concrete model has the move. */
static bool try_move(struct comparison *comparison, struct ticket from, const struct label *move)
{
    struct exploration *exploration = &comparison->exploration;
    belief *to = &comparison->to;
    belief_move(exploration, &comparison->pair->concrete, &comparison->from_concrete, move, to);
    if (!to->count)
        return false;
    struct visit next = {
        .concrete = store_put_belief(comparison->concrete, to),
        .before = from.item,
        .move = store_put_label(comparison->concrete, move),
        .ticket = {.rank = from.rank + (move->channel != NULL),
                   .time = time_add(from.time, move->channel ? 0 : exploration->step)}};
    belief_move(exploration, &comparison->pair->abstract, &comparison->from_abstract, move, to);
    next.abstract = to->count ? store_put_belief(comparison->abstract, to) : REFUTED;
    reach(comparison, next);
    return true;
}

static void expand(struct comparison *comparison, struct visit visit)
{
    struct exploration *exploration = &comparison->exploration;
    store_get_belief(comparison->concrete, visit.concrete, &comparison->from_concrete);
    if (visit.abstract != REFUTED)
        store_get_belief(comparison->abstract, visit.abstract, &comparison->from_abstract);
    comparison->moves.count = 0;
    PUSH(comparison->moves, (struct label){0});
    belief_list_events(exploration, &comparison->pair->concrete, &comparison->from_concrete,
                       &comparison->moves);
    bool goes_on = false;
    for (size_t i = 0; i < comparison->moves.count && !exploration->obstacle.failed; i++) {
        const struct label *move = &comparison->moves.items[i];
        bool taken = try_move(comparison, visit.ticket, move);
        comparison->supply[move->channel ? move->channel->name : NO_SYMBOL] |=
            taken ? TAKEN : OFFERED;
        goes_on |= taken;
    }
    if (!goes_on && comparison->result->time_stops_at == TIME_NONE)
        comparison->result->time_stops_at = visit.ticket.time;
    belief_clear(exploration, &comparison->from_concrete);
    belief_clear(exploration, &comparison->from_abstract);
    arena_reset(&exploration->workspace.collections);
}

/* Lists the moves that lead to the visit, and returns how many the abstract model matched. */
static size_t retrace(struct comparison *comparison, struct visit visit)
{
    label_list *moves = &comparison->moves;
    size_t matched = 0;
    for (moves->count = 0; visit.before; visit = comparison->visits.items[visit.before]) {
        PUSH(*moves, store_get_label(comparison->concrete, visit.move));
        matched += visit.abstract != REFUTED;
    }
    for (size_t i = 0; i < moves->count / 2; i++) {
        struct label early = moves->items[moves->count - 1 - i];
        moves->items[moves->count - 1 - i] = moves->items[i];
        moves->items[i] = early;
    }
    return matched;
}

/*
 * `check` allows latency, and any order within an instant, so it may accept the first
 * counterexample. The search then goes on for one that it does reject. Returns whether to stop.
 */
static bool consider(struct comparison *comparison, struct visit visit)
{
    struct exploration *exploration = &comparison->exploration;
    struct refinement *result = comparison->result;
    bool is_first = !comparison->replays++;
    size_t matched = retrace(comparison, visit);
    struct counterexample found;
    if (is_first)
        exploration->most_visited = UINT64_MAX;
    if (!counterexample_replay(exploration, comparison->pair, &comparison->moves, matched, &found))
        return true;
    if (is_first)
        exploration->most_visited = exploration->visited + MOST_FURTHER_STATES;
    if (is_first || found.is_confirmed) {
        script_release(&result->counterexample.script);
        result->counterexample = found;
        result->verdict = REFINEMENT_FAILS;
    } else {
        script_release(&found.script);
    }
    return found.is_confirmed || comparison->replays == MOST_REPLAYS;
}

/* Returns false if it has to start again on a finer grid. */
static bool search(struct comparison *comparison)
{
    struct exploration *exploration = &comparison->exploration;
    struct refinement *result = comparison->result;
    int64_t grain = exploration->grain;
    struct visit start = {0};
    PUSH(comparison->visits, start);
    belief_begin(exploration, &comparison->pair->concrete, &comparison->to);
    start.concrete = store_put_belief(comparison->concrete, &comparison->to);
    belief_begin(exploration, &comparison->pair->abstract, &comparison->to);
    start.abstract = store_put_belief(comparison->abstract, &comparison->to);
    reach(comparison, start);

    while (exploration->grain == grain && !exploration->obstacle.failed) {
        if (!comparison->waiting.count) {
            result->verdict = comparison->replays ? result->verdict : REFINEMENT_HOLDS;
            break;
        }
        struct ticket ticket = queue_take(&comparison->waiting);
        struct visit visit = comparison->visits.items[ticket.item];
        if (ticket_precedes(visit.ticket, ticket))
            continue;
        result->events_reached = (uint32_t)ticket.rank;
        result->time_reached = ticket.time;
        if (visit.abstract == REFUTED && consider(comparison, visit))
            break;
        expand(comparison, visit);
    }
    return exploration->grain == grain || result->verdict == REFINEMENT_FAILS;
}

static bool compare_on_grid(const struct ideal_pair *pair, struct exploration *exploration,
                            struct refinement *result)
{
    struct comparison comparison = {
        .pair = pair,
        .exploration = *exploration,
        .result = result,
        .numbers = symbols_create(),
        .supply = xcalloc(symbols_count(pair->symbols), sizeof *comparison.supply)};
    comparison.concrete = store_create(&comparison.exploration, &pair->concrete);
    comparison.abstract = store_create(&comparison.exploration, &pair->abstract);
    *result = (struct refinement){
        .verdict = REFINEMENT_UNDECIDED, .step = exploration->step, .time_stops_at = TIME_NONE};
    bool is_done = search(&comparison);
    *exploration = comparison.exploration;
    for (size_t i = 0; i < pair->visible.count; i++)
        if (comparison.supply[pair->visible.items[i]] == OFFERED)
            result->starved = pair->visible.items[i];

    store_destroy(comparison.concrete);
    store_destroy(comparison.abstract);
    symbols_destroy(comparison.numbers);
    free(comparison.visits.items);
    free(comparison.waiting.items);
    free(comparison.supply);
    free(comparison.from_concrete.items);
    free(comparison.from_abstract.items);
    free(comparison.to.items);
    free(comparison.moves.items);
    return is_done;
}

static void survey(const struct ideal *ideal, struct exploration *exploration)
{
    value_list times = {0};
    for (size_t i = 0; i < ideal->network->automata.count; i++) {
        const struct automaton *automaton = &ideal->network->automata.items[i];
        automaton_add_constants(automaton, VALUE_TIME, &times);
        automaton_add_constants(automaton, VALUE_ID, &exploration->domain.identifiers);
    }
    for (size_t i = 0; i < times.count; i++) {
        int64_t length = llabs(times.items[i].number);
        if (length < TIME_LIMIT) {
            exploration->grain = common_divisor(exploration->grain, length);
            exploration->horizon = time_max(exploration->horizon, length);
        }
    }
    free(times.items);
}

struct refinement refinement_decide(const struct ideal_pair *pair,
                                    const struct refinement_options *options)
{
    struct exploration exploration = {.domain = {.least = options->least, .most = options->most},
                                      .most_visited = options->most_states};
    survey(&pair->abstract, &exploration);
    survey(&pair->concrete, &exploration);
    values_include(&exploration.domain.identifiers,
                   value_of(VALUE_ID, symbols_intern(pair->symbols, "Another")));
    values_include(&exploration.domain.identifiers, value_of(VALUE_ID, NO_SYMBOL));
    int64_t unit = pair->concrete.network->unit;
    if (!exploration.grain)
        exploration.grain = unit ? unit : MILLISECOND;
    exploration.domain.time_unit = unit ? unit : exploration.grain;

    struct refinement result;
    do {
        /* Halving it puts an instant between any two at which bounds can lie. */
        int64_t grain = exploration.grain;
        exploration.step = options->step ? common_divisor(options->step, grain)
                           : grain % 2   ? grain
                                         : grain / 2;
    } while (!compare_on_grid(pair, &exploration, &result));
    result.states = exploration.visited;
    result.obstacle = exploration.obstacle;
    free(exploration.domain.identifiers.items);
    free(exploration.buckets.items);
    arena_release(&exploration.workspace.pool.arena);
    arena_release(&exploration.workspace.collections);
    return result;
}

void refinement_release(struct refinement *refinement)
{
    script_release(&refinement->counterexample.script);
}
