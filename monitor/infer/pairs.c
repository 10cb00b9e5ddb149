#include "infer/pairs.h"

#include "infer/profile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_KEYS = 8,        /* fields of an event that are tried */
    MAX_HANDLERS = 1000, /* a field with more values is data, and no handler's name */
    STRAY_SHARE = 50,    /* one event in this many may lack its partner */
    NO_KEY = MAX_KEYS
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

struct key {
    symbol name;
    ARRAY(struct event_field) values;
    struct table indexes; /* of the values, from 1 */
};

struct row {
    int64_t time, gap_end, process;
    uint16_t values[MAX_KEYS]; /* indexes from 1; 0 if the event lacks the field */
    bool opens;
};

/* The events that share a stem. */
struct family {
    const char *stem;
    symbol call, ret;
    struct key keys[MAX_KEYS];
    size_t key_count;
    ARRAY(struct row) rows;
};

struct member {
    enum role role;
    struct family *family;
};

struct pairs {
    struct symbols *symbols;
    const struct table *last_events;
    ARRAY(struct member) members; /* by channel */
    struct table families;        /* by stem */
};

/* A handler in one process, while a family is being split. */
struct part {
    struct stint *stint;
    int64_t last_call;
    bool running;
};

struct split {
    histories handlers;
    size_t strays, periodic_jobs, usable_jobs;
};

struct pairs *pairs_create(struct symbols *symbols)
{
    struct pairs *pairs = xcalloc(1, sizeof *pairs);
    pairs->symbols = symbols;
    return pairs;
}

void pairs_destroy(struct pairs *pairs)
{
    for (size_t i = 0; i < pairs->families.records.count; i++) {
        struct family *family = pairs->families.records.items[i];
        for (size_t k = 0; k < family->key_count; k++) {
            free(family->keys[k].values.items);
            table_release(&family->keys[k].indexes);
        }
        free(family->rows.items);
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

static size_t key_for(const struct pairs *pairs, struct family *family, symbol field)
{
    for (size_t k = 0; k < family->key_count; k++)
        if (family->keys[k].name == field)
            return k;
    if (family->key_count == MAX_KEYS || is_listed(symbols_name(pairs->symbols, field), USELESS))
        return NO_KEY;
    family->keys[family->key_count].name = field;
    return family->key_count++;
}

static uint16_t index_of(struct pairs *pairs, struct key *key, struct event_field field)
{
    if (key->values.count > MAX_HANDLERS)
        return 0;
    bool is_text = field.kind == FIELD_TEXT;
    uint64_t identity = is_text ? symbols_intern(pairs->symbols, field.text) : field.number;
    uint16_t *index = table_find(&key->indexes, identity, is_text);
    if (!index) {
        if (is_text)
            field.text = symbols_name(pairs->symbols, (symbol)identity);
        PUSH(key->values, field);
        index = table_add(&key->indexes, identity, is_text, sizeof *index);
        *index = (uint16_t)key->values.count;
    }
    return *index;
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
    struct row row = {event->time, gap_end, event->process, .opens = member->role == OPENS};
    for (uint32_t i = 0; i < event->field_count; i++) {
        size_t k = key_for(pairs, member->family, event->fields[i].name);
        if (k != NO_KEY)
            row.values[k] = index_of(pairs, &member->family->keys[k], event->fields[i]);
    }
    PUSH(member->family->rows, row);
    return true;
}

static void add_row(struct split *split, struct part *part, const struct row *row)
{
    bool is_first = part->stint->jobs.count == 0;
    bool after_gap = is_after_gap(part->last_call, row->gap_end);
    split->strays += row->opens == part->running && !is_first && !after_gap;
    part->running = row->opens;
    if (row->opens) {
        stint_add_call(part->stint, row->time, TIME_NONE, after_gap);
        part->last_call = row->time;
    } else {
        stint_add_return(part->stint, row->time, after_gap);
    }
}

static struct split split_by(struct pairs *pairs, const struct family *family, size_t k)
{
    struct split split = {0};
    for (size_t i = 0; i < (k == NO_KEY ? 1 : family->keys[k].values.count); i++) {
        struct pairing pairing = {family->call, family->ret, {0}};
        if (k != NO_KEY)
            pairing.where = family->keys[k].values.items[i];
        PUSH(split.handlers, history_create(pairing_name(&pairing, family->stem, pairs->symbols)));
        split.handlers.items[i]->pairing = pairing;
    }
    struct table parts = {0};
    for (size_t i = 0; i < family->rows.count; i++) {
        const struct row *row = &family->rows.items[i];
        size_t index = k == NO_KEY ? 1 : row->values[k];
        if (index == 0 || index > split.handlers.count) {
            split.strays++;
            continue;
        }
        struct part *part = table_find(&parts, index, (uint64_t)row->process);
        if (!part) {
            part = table_add(&parts, index, (uint64_t)row->process, sizeof *part);
            part->stint = history_add_stint(split.handlers.items[index - 1]);
            part->stint->outlived =
                *(const int64_t *)table_find(pairs->last_events, (uint64_t)row->process, 0);
        }
        add_row(&split, part, row);
    }
    table_release(&parts);
    for (size_t i = 0; i < split.handlers.count; i++) {
        struct profile profile = profile_of(split.handlers.items[i]);
        split.periodic_jobs += profile.kind == PROFILE_PERIODIC ? profile.jobs : 0;
        split.usable_jobs += profile.kind != PROFILE_TOO_FEW_JOBS ? profile.jobs : 0;
    }
    return split;
}

static void split_release(struct split *split)
{
    for (size_t i = 0; i < split->handlers.count; i++)
        history_destroy(split->handlers.items[i]);
    free(split->handlers.items);
}

/* Calls and returns alternate, and most are of handlers that run often enough to be judged. */
static bool is_sound(const struct split *split, const struct family *family)
{
    return split->strays <= family->rows.count / STRAY_SHARE &&
           split->usable_jobs * 4 > family->rows.count;
}

/* The one that finds the most periodic jobs; of equals the earliest field, and then none. */
static struct split best_split(struct pairs *pairs, const struct family *family)
{
    struct split best = {0};
    for (size_t k = 0; k <= NO_KEY; k++) {
        size_t values = k < family->key_count ? family->keys[k].values.count : 0;
        if (k != NO_KEY && (values < 2 || values > MAX_HANDLERS))
            continue;
        struct split trial = split_by(pairs, family, k), worse = trial;
        if (is_sound(&trial, family) &&
            (!best.handlers.count || trial.periodic_jobs > best.periodic_jobs)) {
            worse = best;
            best = trial;
        }
        split_release(&worse);
    }
    return best;
}

void pairs_add_handlers(struct pairs *pairs, const struct table *last_events, histories *handlers)
{
    pairs->last_events = last_events;
    for (size_t i = 0; i < pairs->families.records.count; i++) {
        const struct family *family = pairs->families.records.items[i];
        if (!family->call || !family->ret)
            continue;
        struct split split = best_split(pairs, family);
        for (size_t h = 0; h < split.handlers.count; h++)
            PUSH(*handlers, split.handlers.items[h]);
        free(split.handlers.items);
    }
}
