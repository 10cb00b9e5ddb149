/*
 * The recent events of one process: the block that is being filled, and the one before it.
 * The engine is advanced before a block is dropped, so a finding's past is always at hand.
 */
#ifndef CHECK_HISTORY_H
#define CHECK_HISTORY_H

#include "check/result.h"
#include "engine/engine.h"
#include "trace/event.h"

struct history_block {
    struct engine_event *events;
    int64_t *times;
    size_t count, capacity;
    struct arena arena;  /* of the events' values */
    struct value *spare; /* part of it that is not yet used */
    size_t spare_count;
};

/* All zeros is empty. */
struct history {
    struct history_block current, previous;
};

void history_make_room(struct history_block *block);

/* Copies the event to the end of the current block. */
static inline void history_add(struct history *history, const struct event *event)
{
    struct history_block *block = &history->current;
    if (block->count == block->capacity || block->spare_count < MAX_EVENT_VALUES)
        history_make_room(block);
    struct value *values = block->spare;
    for (uint32_t i = 0; i < event->count; i++)
        values[i] = value_is_collection(event->values[i])
                        ? value_copy(&block->arena, event->values[i])
                        : event->values[i];
    block->spare += event->count;
    block->spare_count -= event->count;
    block->times[block->count] = event->time;
    block->events[block->count++] =
        (struct engine_event){.channel = event->channel,
                              .count = event->count,
                              .values = values,
                              .by = event->by,
                              .stands_apart = event->flags & (EVENT_OPEN_ENDED | EVENT_NO_MISSION),
                              .origin = event->origin,
                              .claimed = event->release};
}

/* Drops the previous block, and begins a new one in its memory. */
void history_turn(struct history *history);
void history_release(struct history *history);

/* Event 0 is the latest. NULL past the oldest. */
const struct engine_event *history_look_back(const struct history *history, size_t age,
                                             int64_t *time);

/* The handler or mission that a framework event is about, or NO_SYMBOL. */
static inline symbol event_subject(const struct engine_event *event)
{
    return event->count && event->values[0].kind == VALUE_ID ? (symbol)event->values[0].number
                                                             : NO_SYMBOL;
}

/* As in a text trace, without the time, and cut short if it is long. The caller frees it. */
char *event_describe(const struct engine_event *event, const struct symbols *symbols);

/* An event that says no more than its channel and its handler. The caller frees its text. */
struct past_event handler_event(const char *channel, int64_t time, const struct symbols *symbols,
                                symbol handler);

#endif
