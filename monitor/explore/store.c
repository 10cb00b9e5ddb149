#include "explore/store.h"

#include "engine/search.h"

#include <stdlib.h>
#include <string.h>

struct piece {
    const char *bytes;
    size_t length;
};

struct store {
    struct exploration *exploration;
    const struct ideal *ideal;
    struct symbols *packed;
    struct text whole, parts;
    ARRAY(struct piece) pieces;
    struct zone *hull, *rest; /* scratch */
};

struct store *store_create(struct exploration *exploration, const struct ideal *ideal)
{
    struct store *store = xcalloc(1, sizeof *store);
    size_t bytes = zone_bytes(product_outline(ideal->product)->timer_count);
    *store = (struct store){.exploration = exploration,
                            .ideal = ideal,
                            .packed = symbols_create(),
                            .hull = xcalloc(1, bytes),
                            .rest = xcalloc(1, bytes)};
    return store;
}

void store_destroy(struct store *store)
{
    symbols_destroy(store->packed);
    text_release(&store->whole);
    text_release(&store->parts);
    free(store->pieces.items);
    free(store->hull);
    free(store->rest);
    free(store);
}

/* Seven bits to a byte, with the sign in the lowest bit. */
static void pack_number(struct text *out, int64_t number)
{
    unsigned char bytes[10];
    size_t length = 0;
    uint64_t rest = number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1;
    for (; rest >= 0x80; rest >>= 7)
        bytes[length++] = (unsigned char)(rest | 0x80);
    bytes[length++] = (unsigned char)rest;
    text_add_bytes(out, (const char *)bytes, length);
}

static int64_t unpack_number(const char **in)
{
    uint64_t bits = 0;
    for (unsigned shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
        byte = (unsigned char)*(*in)++;
        bits |= (uint64_t)(byte & 0x7F) << shift;
    }
    return (int64_t)(bits & 1 ? ~(bits >> 1) : bits >> 1);
}

static void pack_value(struct text *out, struct value value)
{
    pack_number(out, value.kind);
    if (value.kind != VALUE_UNKNOWN)
        pack_number(out, value_is_collection(value) ? value.count : value.number);
    for (uint32_t i = 0; i < value.count; i++)
        pack_value(out, value.items[i]);
}

static struct value unpack_value(struct store *store, const char **in)
{
    struct value value = {.kind = (enum value_kind)unpack_number(in)};
    if (value.kind != VALUE_UNKNOWN)
        value.number = unpack_number(in);
    if (!value_is_collection(value))
        return value;
    value.count = (uint32_t)value.number;
    struct value *items =
        ARENA_NEW(&store->exploration->workspace.collections, struct value, value.count);
    for (uint32_t i = 0; i < value.count; i++)
        items[i] = unpack_value(store, in);
    value.items = items;
    return value;
}

static const struct location *location_of(const struct store *store, const struct reading *reading)
{
    return &product_junction(store->ideal->product, reading->location)->location;
}

#define EACH_BIT(timer, timers)                                                                    \
    for (uint32_t timer = 0; timer < MAX_TIMERS && (timers) >> timer; timer++)                     \
        if ((timers)&TIMER_BIT(timer))

static void pack_candidate(const struct store *store, struct text *out, struct candidate candidate)
{
    const struct reading *reading = candidate.reading;
    const struct zone *zone = reading_zone(reading);
    pack_number(out, reading->location * 2 + candidate.is_urgent);
    for (uint32_t i = 0; i < reading->variable_count; i++) {
        if (reading->variables[i].kind != VALUE_UNKNOWN) {
            pack_number(out, i);
            pack_value(out, reading->variables[i]);
        }
    }
    pack_number(out, -1);
    EACH_BIT(timer, location_of(store, reading)->timers)
    {
        pack_number(out, zone->at[timer].earliest);
        pack_number(out, zone->at[timer].latest - zone->at[timer].earliest);
    }
    EACH_BIT(a, zone->loose)
    {
        EACH_BIT(b, zone->loose & ~TIMER_BIT(a))
        {
            pack_number(out, zone_difference(zone, a, b));
        }
    }
}

static struct candidate unpack_candidate(struct store *store, const char **in)
{
    struct reading *reading =
        reading_create(&store->exploration->workspace.pool, product_outline(store->ideal->product));
    struct zone *zone = reading_zone(reading);
    int64_t head = unpack_number(in);
    reading->location = (uint32_t)(head / 2);
    for (int64_t i; (i = unpack_number(in)) >= 0;)
        reading->variables[i] = unpack_value(store, in);
    EACH_BIT(timer, location_of(store, reading)->timers)
    {
        int64_t earliest = unpack_number(in);
        zone_set(zone, timer, TIMER_ZERO, earliest, earliest + unpack_number(in));
    }
    uint32_t loose = zone->loose;
    EACH_BIT(a, loose)
    {
        EACH_BIT(b, loose & ~TIMER_BIT(a))
        {
            zone_limit(zone, a, b, unpack_number(in));
        }
    }
    return (struct candidate){.reading = reading, .is_urgent = head % 2};
}

/* Makes `hull` the smallest zone around both. */
static void enclose(struct zone *hull, const struct zone *a, const struct zone *b, uint32_t timers)
{
    memcpy(hull, a, zone_bytes_in_use(a));
    zone_clear(hull, timers);
    EACH_BIT(i, timers)
    {
        zone_set(hull, i, TIMER_ZERO, time_min(a->at[i].earliest, b->at[i].earliest),
                 time_max(a->at[i].latest, b->at[i].latest));
    }
    uint32_t loose = hull->loose;
    EACH_BIT(i, loose)
    {
        EACH_BIT(j, loose & ~TIMER_BIT(i))
        {
            zone_limit(hull, i, j, time_max(zone_difference(a, i, j), zone_difference(b, i, j)));
        }
    }
}

/*
 * Widens `a` to hold `b` too, if that adds no point of the grid: whatever lies in their hull and
 * beyond a side of `a` must be in `b`. Without this, a wait of any length would leave one candidate
 * for each instant at which it may have run out.
 */
static bool absorb(struct store *store, struct zone *a, const struct zone *b, uint32_t timers)
{
    int64_t step = store->exploration->step;
    EACH_BIT(i, timers)
    {
        if (a->at[i].earliest - step > b->at[i].latest ||
            b->at[i].earliest - step > a->at[i].latest)
            return false;
    }
    enclose(store->hull, a, b, timers);
    uint32_t sides = store->hull->loose | TIMER_BIT(TIMER_ZERO);
    EACH_BIT(i, sides)
    {
        EACH_BIT(j, sides)
        {
            int64_t most = zone_difference(a, i, j);
            if (most >= zone_difference(store->hull, i, j))
                continue;
            memcpy(store->rest, store->hull, zone_bytes_in_use(store->hull));
            if (zone_limit(store->rest, j, i, -most - step) && !zone_includes(b, store->rest))
                return false;
        }
    }
    memcpy(a, store->hull, zone_bytes_in_use(store->hull));
    return true;
}

/* One that can neither wait nor take a visible event has led on to others, and is done. */
static bool has_a_future(const struct store *store, struct candidate candidate)
{
    const struct location *location = location_of(store, candidate.reading);
    uint32_t limits;
    if (!candidate.is_urgent && reading_last_instant(location, candidate.reading, &limits) > 0)
        return true;
    for (uint32_t i = 0; i < location->event_count; i++)
        if (product_junction(store->ideal->product, candidate.reading->location)->roles[i] ==
            EDGE_IS_VISIBLE)
            return true;
    return false;
}

static int compare_digests(const void *first, const void *second)
{
    const struct candidate *a = first, *b = second;
    return (a->digest > b->digest) - (a->digest < b->digest);
}

static void simplify(struct store *store, belief *candidates)
{
    struct reading_pool *pool = &store->exploration->workspace.pool;
    size_t kept = 0;
    if (candidates->count > 1)
        qsort(candidates->items, candidates->count, sizeof *candidates->items, compare_digests);
    for (size_t i = 0; i < candidates->count; i++) {
        struct candidate fresh = candidates->items[i];
        if (!has_a_future(store, fresh)) {
            reading_destroy(pool, fresh.reading);
            continue;
        }
        for (size_t j = kept; j-- > 0 && candidates->items[j].digest == fresh.digest;) {
            struct candidate *known = &candidates->items[j];
            if (known->is_urgent == fresh.is_urgent && candidates_agree(known, &fresh) &&
                absorb(store, reading_zone(fresh.reading), reading_zone(known->reading),
                       location_of(store, fresh.reading)->timers)) {
                reading_destroy(pool, known->reading);
                *known = candidates->items[--kept];
                j = kept;
            }
        }
        candidates->items[kept++] = fresh;
    }
    candidates->count = kept;
}

static int compare_pieces(const void *first, const void *second)
{
    const struct piece *a = first, *b = second;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return memcmp(a->bytes, b->bytes, a->length);
}

uint32_t store_put_belief(struct store *store, belief *candidates)
{
    simplify(store, candidates);
    text_clear(&store->parts);
    store->pieces.count = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        size_t start = store->parts.length;
        pack_candidate(store, &store->parts, candidates->items[i]);
        PUSH(store->pieces, (struct piece){.length = store->parts.length - start});
    }
    belief_clear(store->exploration, candidates);

    struct piece *pieces = store->pieces.items;
    for (size_t i = 0, start = 0; i < store->pieces.count; start += pieces[i++].length)
        pieces[i].bytes = store->parts.bytes + start;
    if (store->pieces.count > 1)
        qsort(pieces, store->pieces.count, sizeof *pieces, compare_pieces);
    text_clear(&store->whole);
    pack_number(&store->whole, (int64_t)store->pieces.count);
    for (size_t i = 0; i < store->pieces.count; i++)
        text_add_bytes(&store->whole, pieces[i].bytes, pieces[i].length);
    return symbols_intern_bytes(store->packed, store->whole.bytes, store->whole.length);
}

void store_get_belief(struct store *store, uint32_t number, belief *candidates)
{
    const char *in = symbols_name(store->packed, number);
    for (int64_t count = unpack_number(&in); count > 0; count--)
        PUSH(*candidates, unpack_candidate(store, &in));
}

uint32_t store_put_label(struct store *store, const struct label *label)
{
    text_clear(&store->whole);
    pack_number(&store->whole, label->channel ? label->channel->name : NO_SYMBOL);
    for (uint32_t i = 0; label->channel && i < label->channel->count; i++)
        pack_value(&store->whole, label->fields[i]);
    return symbols_intern_bytes(store->packed, store->whole.bytes, store->whole.length);
}

struct label store_get_label(struct store *store, uint32_t number)
{
    const char *in = symbols_name(store->packed, number);
    struct label label = {.channel = ideal_channel(store->ideal, (symbol)unpack_number(&in))};
    for (uint32_t i = 0; label.channel && i < label.channel->count; i++)
        label.fields[i] = unpack_value(store, &in);
    return label;
}
