#include "infer/beats.h"

#include "infer/profile.h"

enum {
    LEAST_BEATS = 10 /* among so many kinds of event, fewer would fit a grid by chance */
};

struct beat_stint {
    struct stint *stint;
    int64_t process, last;
};

void beats_take(struct beats *beats, const struct event *event, int64_t gap_end)
{
    struct beat_stint *own =
        table_find_or_add(&beats->stints, event->channel, (uint64_t)event->process, sizeof *own);
    if (!own->stint) {
        struct history **history =
            table_find_or_add(&beats->histories, event->channel, 0, sizeof *history);
        if (!*history) {
            *history = history_create(NO_SYMBOL);
            (*history)->pairing = (struct pairing){.call = event->channel, .ret = event->channel};
        }
        *own = (struct beat_stint){history_add_stint(*history), event->process, TIME_NONE};
    }
    stint_add_call(own->stint, event->time, TIME_NONE, is_after_gap(own->last, gap_end));
    stint_add_return(own->stint, event->time, false);
    own->last = event->time;
}

void beats_add_handlers(struct beats *beats, struct symbols *symbols,
                        const struct table *last_events, histories *handlers)
{
    for (size_t i = 0; i < beats->stints.records.count; i++) {
        const struct beat_stint *own = beats->stints.records.items[i];
        own->stint->outlived = *(int64_t *)table_find(last_events, (uint64_t)own->process, 0);
    }
    for (size_t i = 0; i < beats->histories.records.count; i++) {
        struct history **history = beats->histories.records.items[i];
        struct profile profile = profile_of(*history);
        if (profile.kind != PROFILE_PERIODIC || profile.jobs < LEAST_BEATS)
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
    table_release(&beats->stints);
}
