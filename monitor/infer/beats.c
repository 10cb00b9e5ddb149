#include "infer/beats.h"

#include "infer/profile.h"

enum {
    LEAST_BEATS = 10 /* among so many kinds of event, fewer would fit a grid by chance */
};

void beats_take(struct beats *beats, const struct event *event, int64_t gap_end)
{
    struct history **history =
        table_find_or_add(&beats->histories, event->channel, 0, sizeof *history);
    if (!*history) {
        *history = history_create(NO_SYMBOL);
        (*history)->pairing = (struct pairing){.call = event->channel, .ret = event->channel};
    }
    struct stint *stint = history_stint(*history, event->process);
    stint_add_call(stint, event, gap_end);
    stint_add_return(stint, event->time, TIME_NONE);
}

void beats_add_handlers(struct beats *beats, struct symbols *symbols,
                        const struct table *last_events, histories *handlers)
{
    for (size_t i = 0; i < beats->histories.records.count; i++) {
        struct history **history = beats->histories.records.items[i];
        history_finish(*history, last_events);
        struct profile profile = profile_of(*history);
        if (profile.kind != PROFILE_PERIODIC || (*history)->jobs < LEAST_BEATS)
            continue;
        const struct pairing *pairing = &(*history)->pairing;
        (*history)->name = pairing_name(pairing, symbols_name(symbols, pairing->call), symbols);
        PUSH(*handlers, *history);
        *history = NULL;
    }
}

void beats_release(struct beats *beats)
{
    for (size_t i = 0; i < beats->histories.records.count; i++)
        history_destroy(*(struct history **)beats->histories.records.items[i]);
    table_release(&beats->histories);
}
