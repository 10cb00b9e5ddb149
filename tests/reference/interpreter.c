#include "reference/rules.h"
#include "reference/traces.h"

#include <string.h>

enum {
    MAX_STATES = 1000,
    LONGEST_RUN = 16
};

struct state {
    const struct term *term;
    struct store store;
    uint32_t taken; /* of the trace's events */
};

typedef ARRAY(struct state) states;

static void add(struct interpreter *interpreter, states *set, struct state state)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->items[i].taken == state.taken && terms_equal(set->items[i].term, state.term) &&
            !memcmp(&set->items[i].store, &state.store, sizeof state.store))
            return;
    interpreter->gave_up |= set->count == MAX_STATES;
    if (!interpreter->gave_up)
        ARENA_PUSH(&interpreter->arena, *set, state);
}

static void add_result(struct interpreter *interpreter, states *set, struct state from,
                       struct result result)
{
    add(interpreter, set,
        (struct state){result.term, store_after(from.store, result.changes), from.taken});
}

static bool can_be_at(const struct interpreter *interpreter, struct state state, int time)
{
    return term_next_expiry(state.term) >= time &&
           term_deadline(state.term, interpreter->latency) >= time;
}

/* Tries each value that the event may have. */
static void take(struct interpreter *interpreter, states *set, struct state from,
                 struct sample_event event)
{
    if (!can_be_at(interpreter, from, event.time))
        return;
    bool any_value = event.value == NO_VALUE && channel_has_data(event.channel);
    for (int value = any_value ? 0 : event.value;
         value <= (any_value ? DATA_VALUES - 1 : event.value); value++) {
        results moved = term_take(interpreter, from.term, from.store,
                                  (struct move){event.channel, value, .time = event.time});
        for (size_t i = 0; i < moved.count; i++)
            add_result(interpreter, set, from, moved.items[i]);
    }
}

static void step_unseen(struct interpreter *interpreter, states *set, struct state from, int time)
{
    int expiry = term_next_expiry(from.term);
    if (expiry <= time && expiry <= term_deadline(from.term, interpreter->latency)) {
        results moved = term_move(interpreter, from.term, from.store, (struct move){.now = expiry});
        for (size_t i = 0; i < moved.count; i++)
            add_result(interpreter, set, from, moved.items[i]);
    }
    for (const char *channel = interpreter->unobserved; *channel; channel++)
        take(interpreter, set, from, (struct sample_event){time, *channel, NO_VALUE});
}

static const struct ast *main_action(const struct interpreter *interpreter)
{
    return interpreter->program->kids[interpreter->program->count - 1]->kids[1];
}

bool interpreter_knows(const struct interpreter *interpreter, struct sample_event event)
{
    return action_mentions(interpreter, main_action(interpreter),
                           (struct move){.channel = event.channel, .value = event.value}, true);
}

static states initial_states(struct interpreter *interpreter)
{
    arena_reset(&interpreter->arena);
    interpreter->gave_up = false;
    results started = term_start(interpreter, main_action(interpreter), (struct store){0}, 0);
    states set = {0};
    for (size_t i = 0; i < started.count; i++)
        add_result(interpreter, &set, (struct state){0}, started.items[i]);
    return set;
}

int interpret(struct interpreter *interpreter, const struct sample_trace *trace)
{
    states set = initial_states(interpreter);
    uint32_t due = 0;
    for (int time = 0;; time++) {
        for (int i = 0; i < trace->count; i++)
            due |= (uint32_t)(trace->events[i].time == time) << i;
        for (size_t next = 0; next < set.count; next++) {
            struct state from = set.items[next], after = from;
            step_unseen(interpreter, &set, from, time);
            for (int i = 0; i < trace->count; i++) {
                after.taken = from.taken | 1U << i;
                if (after.taken != from.taken && due >> i & 1)
                    take(interpreter, &set, after, trace->events[i]);
            }
        }
        states lasting = {0};
        for (size_t i = 0; i < set.count; i++)
            if (set.items[i].taken == due &&
                can_be_at(interpreter, set.items[i], time + (time < trace->end)))
                add(interpreter, &lasting, set.items[i]);
        if (!lasting.count)
            return time;
        if (time == trace->end)
            return ACCEPTED;
        set = lasting;
    }
}

struct sample_trace interpret_at_random(struct interpreter *interpreter, uint64_t *seed)
{
    struct sample_trace trace = {0};
    states set = initial_states(interpreter);
    if (!set.count)
        return trace;
    struct state state = set.items[below(seed, (int)set.count)];
    int haste = 1 + below(seed, 8);
    for (int turn = 0; turn < 150 && trace.end < LONGEST_RUN && trace.count < MAX_TRACE / 2;
         turn++) {
        states next = {0};
        struct sample_event event = random_event(seed, trace.end, interpreter->untraced);
        int choice = below(seed, 3 + haste);
        if (choice == 0)
            trace.end += can_be_at(interpreter, state, trace.end + 1);
        else if (choice == 1)
            step_unseen(interpreter, &next, state, trace.end);
        else
            take(interpreter, &next, state, event);
        if (next.count)
            state = next.items[below(seed, (int)next.count)];
        if (next.count && choice > 1)
            trace.events[trace.count++] = event;
    }
    return trace;
}
