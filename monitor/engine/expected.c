#include "engine/expected.h"

#include <string.h>

enum {
    MOST_LISTED = 8
};

struct listing {
    struct engine *engine;
    struct {
        size_t start, length;
    } items[MOST_LISTED];
    size_t count;
    int64_t from; /* when the reading in hand is reached, or TIME_NONE if it has been */
    bool is_cut;
};

static bool is_listed(const struct listing *listing, size_t start)
{
    const struct text *text = &listing->engine->text;
    for (size_t i = 0; i < listing->count; i++)
        if (listing->items[i].length == text->length - start &&
            !memcmp(text->bytes + listing->items[i].start, text->bytes + start,
                    text->length - start))
            return true;
    return false;
}

static void add_event(struct text *text, const struct channel *channel, const struct value *fields,
                      const struct symbols *symbols)
{
    text_add(text, symbols_name(symbols, channel->name));
    uint32_t shown = channel->count;
    /* A framework channel's further values only repeat its subject, or the spec. */
    if (channel->from_framework && channel->subject >= 0 && channel->kind == FINDING_VALUE &&
        channel->count == 2 && !value_compare(fields[0], fields[1]))
        shown = 1;
    while (shown && fields[channel_field_at(channel, shown - 1)].kind == VALUE_UNKNOWN)
        shown--;
    for (uint32_t i = 0; i < shown; i++) {
        text_add(text, " ");
        value_format(text, fields[channel_field_at(channel, i)], symbols);
    }
}

static void list(const struct firing *firing, const struct edge *edge, struct reading *outcome,
                 const struct value *fields)
{
    struct listing *listing = firing->context;
    struct text *text = &listing->engine->text;
    reading_destroy(&firing->workspace->pool, outcome);
    size_t before = text->length;
    text_add(text, before ? ", " : "");
    size_t start = text->length;
    add_event(text, edge->channel, fields, listing->engine->network->symbols);
    bool repeats = is_listed(listing, start);
    if (repeats || listing->count == MOST_LISTED) {
        listing->is_cut |= !repeats;
        text->bytes[text->length = before] = '\0';
        return;
    }
    listing->items[listing->count].start = start;
    listing->items[listing->count++].length = text->length - start;
    if (listing->from != TIME_NONE)
        text_printf(text, " (from %s)", duration_format(listing->from).text);
}

const char *describe_expected(struct engine *engine, const struct run *run,
                              const reading_list *readings)
{
    struct listing listing = {.engine = engine};
    struct firing firing = {.workspace = &engine->workspace, .deliver = list, .context = &listing};
    const char *fault = engine->workspace.fault;
    text_clear(&engine->text);
    for (size_t i = 0; i < readings->count && !listing.is_cut; i++) {
        const struct location *location = run_location(run, readings->items[i]);
        int64_t soonest = reading_zone(readings->items[i])->at[TIMER_CLOCK].earliest;
        listing.from = soonest > run->time ? soonest : TIME_NONE;
        for (uint32_t j = 0; j < location->event_count; j++) {
            struct edge checks = location->edges[j];
            checks.op_count = checks.check_count;
            edge_fire(&firing, &checks, reading_copy(&engine->workspace.pool, readings->items[i]),
                      NULL);
        }
    }
    engine->workspace.fault = fault;
    text_add(&engine->text, listing.is_cut ? ", ..." : listing.count ? "" : "nothing");
    return text_borrow(&engine->text);
}
