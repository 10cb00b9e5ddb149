#include "trace/tape.h"

#include <string.h>

enum call {
    CALL_EVENT,
    CALL_BEGIN,
    CALL_GAP,
    CALL_COMPLETE,
    CALL_PROCESS_END,
    CALL_NOTE,
    CALL_UNMATCHED,
    CALL_FACT,
    CALL_NAME
};

/* Each entry begins so, and is padded to a multiple of this size. */
struct head {
    _Alignas(8) enum call call;
    uint32_t size;
};

/* Its values follow, then its fields, then the items and the texts that they point to. */
struct event_entry {
    struct head head;
    struct event event;
};

struct other_entry {
    struct head head;
    int64_t first, second;
    enum ending ending;
    char text[];
};

struct fact_entry {
    struct head head;
    struct fact fact;
    char text[];
};

static void *add_entry(struct tape *tape, enum call call, size_t size)
{
    size = (size + sizeof(struct head) - 1) / sizeof(struct head) * sizeof(struct head);
    if (tape->length + size > tape->capacity) {
        tape->capacity = (tape->length + size) * 2;
        tape->bytes = xrealloc(tape->bytes, tape->capacity, 1);
    }
    struct head *head = (struct head *)(tape->bytes + tape->length);
    *head = (struct head){call, (uint32_t)size};
    tape->length += size;
    return head;
}

static struct other_entry *add_other(struct tape *tape, enum call call, int64_t first,
                                     int64_t second, const char *text)
{
    size_t size = strlen(text) + 1;
    struct other_entry *entry = add_entry(tape, call, sizeof *entry + size);
    entry->first = first;
    entry->second = second;
    entry->ending = ENDING_UNRECORDED;
    memcpy(entry->text, text, size);
    return entry;
}

static bool add_event(void *context, const struct event *event)
{
    size_t size = sizeof(struct event_entry) + event->field_count * sizeof(struct event_field);
    for (uint32_t i = 0; i < event->count; i++)
        size += (1 + (size_t)event->values[i].count) * sizeof(struct value);
    for (uint32_t i = 0; i < event->field_count; i++)
        if (event->fields[i].kind == FIELD_TEXT)
            size += strlen(event->fields[i].text) + 1;

    struct event_entry *entry = add_entry(context, CALL_EVENT, size);
    entry->event = *event;
    struct value *values = (struct value *)(entry + 1);
    struct event_field *fields = (struct event_field *)(values + event->count);
    char *rest = (char *)(fields + event->field_count);
    for (uint32_t i = 0; i < event->count; i++) {
        values[i] = event->values[i];
        if (values[i].count)
            rest = mempcpy(rest, values[i].items, values[i].count * sizeof(struct value));
    }
    for (uint32_t i = 0; i < event->field_count; i++) {
        fields[i] = event->fields[i];
        if (fields[i].kind == FIELD_TEXT)
            rest = stpcpy(rest, fields[i].text) + 1;
    }
    return true;
}

static void add_begin(void *context, int64_t epoch)
{
    add_other(context, CALL_BEGIN, epoch, 0, "");
}

static bool add_gap(void *context, int64_t from, int64_t to)
{
    add_other(context, CALL_GAP, from, to, "");
    return true;
}

static bool add_complete(void *context, int64_t time)
{
    add_other(context, CALL_COMPLETE, time, 0, "");
    return true;
}

static bool add_process_end(void *context, int64_t time, int64_t process, enum ending ending)
{
    add_other(context, CALL_PROCESS_END, time, process, "")->ending = ending;
    return true;
}

static void add_note(void *context, bool damage, const char *message)
{
    add_other(context, CALL_NOTE, damage, 0, message);
}

static void add_unmatched(void *context, symbol handler, const char *explanation)
{
    add_other(context, CALL_UNMATCHED, handler, 0, explanation);
}

static void add_fact(void *context, const struct fact *fact)
{
    size_t size = strlen(fact->text) + 1;
    struct fact_entry *entry = add_entry(context, CALL_FACT, sizeof *entry + size);
    entry->fact = *fact;
    memcpy(entry->text, fact->text, size);
}

struct trace_sink tape_sink(struct tape *tape)
{
    return (struct trace_sink){tape,     add_begin,     add_event,
                               add_gap,  add_complete,  add_process_end,
                               add_note, add_unmatched, add_fact};
}

void tape_add_name(struct tape *tape, const char *name)
{
    add_other(tape, CALL_NAME, 0, 0, name);
}

struct tape_player tape_player_for(struct trace_sink sink, struct symbols *symbols)
{
    struct tape_player player = {.sink = sink, .symbols = symbols};
    for (size_t name = 0; name < symbols_count(symbols); name++)
        PUSH(player.names, (symbol)name);
    return player;
}

static symbol our_name(const struct tape_player *player, symbol name)
{
    return player->symbols ? player->names.items[name] : name;
}

static void rename_value(const struct tape_player *player, struct value *value)
{
    if (value->kind == VALUE_ID)
        value->number = our_name(player, (symbol)value->number);
}

static bool play_event(const struct tape_player *player, struct event_entry *entry)
{
    struct event *event = &entry->event;
    struct value *values = (struct value *)(entry + 1);
    struct event_field *fields = (struct event_field *)(values + event->count);
    struct value *items = (struct value *)(fields + event->field_count);
    event->channel = our_name(player, event->channel);
    event->by = our_name(player, event->by);
    event->values = values;
    event->fields = fields;
    for (uint32_t i = 0; i < event->count; i++) {
        rename_value(player, &values[i]);
        if (value_is_collection(values[i]))
            values[i].items = items;
        for (uint32_t j = 0; j < values[i].count; j++)
            rename_value(player, items++);
    }
    const char *text = (const char *)items;
    for (uint32_t i = 0; i < event->field_count; i++) {
        fields[i].name = our_name(player, fields[i].name);
        if (fields[i].kind == FIELD_TEXT) {
            fields[i].text = text;
            text += strlen(text) + 1;
        }
    }
    return player->sink.event(player->sink.context, event);
}

static void play_fact(const struct trace_sink *sink, const struct fact_entry *entry)
{
    struct fact fact = entry->fact;
    fact.text = entry->text;
    if (sink->fact)
        sink->fact(sink->context, &fact);
}

static bool play_other(struct tape_player *player, const struct other_entry *entry)
{
    const struct trace_sink *sink = &player->sink;
    switch (entry->head.call) {
    case CALL_GAP:
        return sink->gap(sink->context, entry->first, entry->second);
    case CALL_COMPLETE:
        return sink->complete(sink->context, entry->first);
    case CALL_PROCESS_END:
        return !sink->process_end ||
               sink->process_end(sink->context, entry->first, entry->second, entry->ending);
    case CALL_BEGIN:
        sink->begin(sink->context, entry->first);
        player->begun = true;
        return true;
    case CALL_NOTE:
        sink->note(sink->context, entry->first, entry->text);
        return true;
    case CALL_UNMATCHED:
        sink->unmatched(sink->context, our_name(player, (symbol)entry->first), entry->text);
        return true;
    case CALL_FACT:
        play_fact(sink, (const struct fact_entry *)entry);
        return true;
    default:
        PUSH(player->names, symbols_intern(player->symbols, entry->text));
        return true;
    }
}

size_t tape_play(struct tape_player *player, char *bytes, size_t length)
{
    size_t played = 0;
    while (played < length) {
        struct head *head = (struct head *)(bytes + played);
        played += head->size;
        if (!(head->call == CALL_EVENT ? play_event(player, (struct event_entry *)head)
                                       : play_other(player, (struct other_entry *)head)))
            return SIZE_MAX;
    }
    return played;
}
