#include "check/history.h"

#include <stdlib.h>

enum {
    VALUES_AT_A_TIME = 128,
    LONGEST_DESCRIPTION = 400
};

void history_make_room(struct history_block *block)
{
    if (block->count == block->capacity) {
        block->capacity = block->capacity ? block->capacity * 2 : 16;
        block->events = xrealloc(block->events, block->capacity, sizeof *block->events);
        block->times = xrealloc(block->times, block->capacity, sizeof *block->times);
    }
    if (block->spare_count < MAX_EVENT_VALUES) {
        block->spare = ARENA_NEW(&block->arena, struct value, VALUES_AT_A_TIME);
        block->spare_count = VALUES_AT_A_TIME;
    }
}

void history_turn(struct history *history)
{
    struct history_block oldest = history->previous;
    oldest.count = oldest.spare_count = 0;
    arena_reset(&oldest.arena);
    history->previous = history->current;
    history->current = oldest;
}

static void release_block(struct history_block *block)
{
    free(block->events);
    free(block->times);
    arena_release(&block->arena);
}

void history_release(struct history *history)
{
    release_block(&history->current);
    release_block(&history->previous);
}

const struct engine_event *history_look_back(const struct history *history, size_t age,
                                             int64_t *time)
{
    const struct history_block *block = &history->current;
    if (age >= block->count) {
        age -= block->count;
        block = &history->previous;
    }
    if (age >= block->count)
        return NULL;
    *time = block->times[block->count - 1 - age];
    return &block->events[block->count - 1 - age];
}

char *event_describe(const struct engine_event *event, const struct symbols *symbols)
{
    struct text text = {0};
    text_add(&text, symbols_name(symbols, event->channel));
    uint32_t count = event->count;
    while (count && event->values[count - 1].kind == VALUE_UNKNOWN)
        count--;
    for (uint32_t i = 0; i < count; i++) {
        text_add(&text, " ");
        value_format(&text, event->values[i], symbols);
    }
    const char *whole = text_borrow(&text);
    int length = text.length < LONGEST_DESCRIPTION ? (int)text.length : LONGEST_DESCRIPTION;
    while (length && (whole[length] & 0xC0) == 0x80)
        length--;
    char *description = xprintf("%.*s%s", length, whole, whole[length] ? "..." : "");
    text_release(&text);
    return description;
}

struct past_event handler_event(const char *channel, int64_t time, const struct symbols *symbols,
                                symbol handler)
{
    struct text text = {0};
    text_printf(&text, "%s ", channel);
    value_format(&text, value_of(VALUE_ID, handler), symbols);
    return (struct past_event){.time = time, .text = text.bytes};
}
