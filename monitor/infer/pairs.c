#include "infer/pairs.h"

#include "infer/profile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_KEYS = 8,        /* fields of an event that are tried */
    MAX_HANDLERS = 1000, /* a field with more values is data, and no handler's name */
    STRAY_SHARE = 50     /* one event in this many may lack its partner */
};

enum role {
    UNSEEN,
    OTHER,
    OPENS,
    CLOSES
};

static const char *const OPENING[] = {"start", "begin", "entry", "enter", "call", NULL};
static const char *const CLOSING[] = {"end",  "exit",   "leave", "return",
                                      "stop", "finish", "done",  NULL};
/* These differ within one handler, or say nothing that holds in another run. */
static const char *const USELESS[] = {"cpu_id", "vpid", "pid", "ip", NULL};
/* These tell where a handler runs, and one thread may run several. */
static const char *const THREADS[] = {"vtid",   "tid",       "procname",    "comm", "pthread_id",
                                      "thread", "thread_id", "thread_name", NULL};

/* A family's events, dealt out to handlers by the values of one field, or all to one. */
struct split {
    symbol field;          /* or NO_SYMBOL */
    histories handlers;    /* one for each value */
    struct table by_value; /* of those */
    uint64_t dealt;        /* events that have the field, and their partner */
    bool is_data;          /* it has had too many values */
};

/* The events that share a stem. */
struct family {
    const char *stem;
    symbol call, ret;
    struct split whole, by_field[MAX_KEYS];
    size_t field_count;
    uint64_t events;
};

struct member {
    enum role role;
    struct family *family;
};

struct pairs {
    struct symbols *symbols;
    ARRAY(struct member) members; /* by channel */
    struct table families;        /* by stem */
};

struct pairs *pairs_create(struct symbols *symbols)
{
    struct pairs *pairs = xcalloc(1, sizeof *pairs);
    pairs->symbols = symbols;
    return pairs;
}

static void split_release(struct split *split)
{
    for (size_t i = 0; i < split->handlers.count; i++)
        history_destroy(split->handlers.items[i]);
    free(split->handlers.items);
    table_release(&split->by_value);
    *split = (struct split){.field = split->field};
}

void pairs_destroy(struct pairs *pairs)
{
    for (size_t i = 0; i < pairs->families.records.count; i++) {
        struct family *family = pairs->families.records.items[i];
        split_release(&family->whole);
        for (size_t k = 0; k < family->field_count; k++)
            split_release(&family->by_field[k]);
    }
    table_release(&pairs->families);
    free(pairs->members.items);
    free(pairs);
}

static bool is_listed(const char *word, const char *const *list)
{
    for (; *list; list++)
        if (strcasecmp(word, *list) == 0)
            return true;
    return false;
}

/* Of job_start, app:start, jobStart and JOB_START. */
static const char *last_word(const char *name)
{
    const char *word = name;
    for (const char *at = name; *at; at++)
        if (!isalpha((unsigned char)*at) ||
            (islower((unsigned char)*at) && isupper((unsigned char)at[1])))
            word = at + 1;
    return word;
}

static struct member enrol(struct pairs *pairs, symbol channel)
{
    const char *name = symbols_name(pairs->symbols, channel), *word = last_word(name);
    bool opens = is_listed(word, OPENING);
    if (!opens && !is_listed(word, CLOSING))
        return (struct member){OTHER, NULL};
    symbol stem = symbols_intern_bytes(pairs->symbols, name, (size_t)(word - name));
    struct family *family = table_find_or_add(&pairs->families, stem, 0, sizeof *family);
    family->stem = symbols_name(pairs->symbols, stem);
    symbol *place = opens ? &family->call : &family->ret;
    if (*place)
        return (struct member){OTHER, NULL};
    *place = channel;
    return (struct member){opens ? OPENS : CLOSES, family};
}

/* NULL if the field is not tried. */
static struct split *split_for(const struct pairs *pairs, struct family *family, symbol field)
{
    for (size_t k = 0; k < family->field_count; k++)
        if (family->by_field[k].field == field)
            return &family->by_field[k];
    if (family->field_count == MAX_KEYS || is_listed(symbols_name(pairs->symbols, field), USELESS))
        return NULL;
    family->by_field[family->field_count].field = field;
    return &family->by_field[family->field_count++];
}

/* NULL once the field has shown itself to be data. */
static struct history *handler_for(struct pairs *pairs, struct split *split, symbol channel,
                                   struct event_field field)
{
    if (split->is_data)
        return NULL;
    bool is_text = field.kind == FIELD_TEXT;
    uint64_t identity = is_text ? symbols_intern(pairs->symbols, field.text) : field.number;
    struct history **history =
        table_find_or_add(&split->by_value, identity, is_text, sizeof *history);
    if (*history)
        return *history;
    if (split->handlers.count == MAX_HANDLERS) {
        split_release(split);
        split->is_data = true;
        return NULL;
    }
    if (is_text)
        field.text = symbols_name(pairs->symbols, (symbol)identity);
    *history = history_create(NO_SYMBOL);
    (*history)->pairing = (struct pairing){.call = channel, .where = field};
    PUSH(split->handlers, *history);
    return *history;
}

static void deal(struct split *split, struct history *history, const struct event *event,
                 bool opens, int64_t gap_end)
{
    if (!history)
        return;
    struct stint *stint = history_stint(history, event->process);
    split->dealt +=
        opens != stint_is_running(stint) || !stint->course || stint_is_after_gap(stint, gap_end);
    if (opens)
        stint_add_call(stint, event, gap_end);
    else
        stint_add_return(stint, event->time, gap_end);
}

bool pairs_take(struct pairs *pairs, const struct event *event, int64_t gap_end)
{
    while (pairs->members.count <= event->channel)
        PUSH(pairs->members, (struct member){UNSEEN, NULL});
    struct member *member = &pairs->members.items[event->channel];
    if (member->role == UNSEEN)
        *member = enrol(pairs, event->channel);
    /* What one of our own handlers emits is part of its job. */
    if (member->role == OTHER || event->by)
        return false;
    struct family *family = member->family;
    bool opens = member->role == OPENS;
    family->events++;
    deal(&family->whole,
         handler_for(pairs, &family->whole, event->channel, (struct event_field){0}), event, opens,
         gap_end);
    unsigned used = 0; /* several fields may share a name */
    for (uint32_t i = 0; i < event->field_count; i++) {
        struct split *split = split_for(pairs, family, event->fields[i].name);
        if (!split || used >> (split - family->by_field) & 1)
            continue;
        used |= 1U << (split - family->by_field);
        deal(split, handler_for(pairs, split, event->channel, event->fields[i]), event, opens,
             gap_end);
    }
    return true;
}

/* How well a split explains the events. */
struct rating {
    struct split *split; /* NULL if it is unsound */
    int64_t fit;         /* the periodic handlers' jobs; each misfit counts against */
    size_t loops, skips; /* the periodic handlers, and theirs */
};

/* It is sound if calls and returns alternate, and most are of handlers that can be judged. */
static struct rating rate(const struct family *family, struct split *split,
                          const struct table *last_events)
{
    struct rating rating = {.split = split};
    if (family->events - split->dealt > family->events / STRAY_SHARE)
        return (struct rating){0};
    uint64_t usable_jobs = 0;
    for (size_t i = 0; i < split->handlers.count; i++) {
        struct history *history = split->handlers.items[i];
        history_finish(history, last_events);
        enum profile_kind kind = profile_of(history).kind;
        usable_jobs += kind != PROFILE_TOO_FEW_JOBS ? history->jobs : 0;
        if (kind != PROFILE_PERIODIC)
            continue;
        const struct grid_jumps *jumps = &history->fit.jumps;
        rating.fit += (int64_t)history->jobs - 2 * (int64_t)jumps->extra_jobs;
        rating.loops++;
        rating.skips += jumps->other_skips;
    }
    return usable_jobs * 4 > family->events ? rating : (struct rating){0};
}

static void keep_better(struct rating *best, struct rating other)
{
    if (other.split && (!best->split || other.fit > best->fit))
        *best = other;
}

/*
 * A timer and another callback of its thread may look like one loop, with more jobs than the timer.
 * So a field of the program's own is taken unless it breaks up a loop, as mere data would.
 */
static struct split *best_split(const struct pairs *pairs, struct family *family,
                                const struct table *last_events)
{
    struct rating by_name = {0}, by_place = {0};
    for (size_t k = 0; k < family->field_count; k++) {
        struct split *split = &family->by_field[k];
        if (split->handlers.count > 1)
            keep_better(is_listed(symbols_name(pairs->symbols, split->field), THREADS) ? &by_place
                                                                                       : &by_name,
                        rate(family, split, last_events));
    }
    keep_better(&by_place, rate(family, &family->whole, last_events));
    if (by_name.split && by_name.loops >= by_place.loops && by_name.skips <= by_place.skips)
        return by_name.split;
    keep_better(&by_name, by_place);
    return by_name.split;
}

void pairs_add_handlers(struct pairs *pairs, const struct table *last_events, histories *handlers)
{
    for (size_t i = 0; i < pairs->families.records.count; i++) {
        struct family *family = pairs->families.records.items[i];
        struct split *split =
            family->call && family->ret ? best_split(pairs, family, last_events) : NULL;
        for (size_t h = 0; split && h < split->handlers.count; h++) {
            struct history *history = split->handlers.items[h];
            history->pairing = (struct pairing){family->call, family->ret, history->pairing.where};
            history->name = pairing_name(&history->pairing, family->stem, pairs->symbols);
            PUSH(*handlers, history);
        }
        if (split)
            split->handlers.count = 0;
    }
}
