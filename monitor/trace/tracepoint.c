#include "trace/tracepoint.h"

#include "trace/fields.h"
#include "trace/table.h"

#include <stdlib.h>
#include <string.h>

#define ANY_VERSION "scj_v"
#define PROVIDER "scj_v1:"

enum {
    MOST_MEMBERS = 7,
    SHORT_TIMESTAMP_RANGE = 1 << 27, /* or a multiple of it */
    MOST_ITEMS = 4096                /* in an event's sequences; the probes write far fewer */
};

#define TEXT(name)                                                                                 \
    {                                                                                              \
        name, BT_FIELD_CLASS_TYPE_STRING                                                           \
    }
#define SIGNED(name)                                                                               \
    {                                                                                              \
        name, BT_FIELD_CLASS_TYPE_SIGNED_INTEGER                                                   \
    }
#define UNSIGNED(name)                                                                             \
    {                                                                                              \
        name, BT_FIELD_CLASS_TYPE_UNSIGNED_INTEGER                                                 \
    }
#define LIST(name)                                                                                 \
    {                                                                                              \
        name, BT_FIELD_CLASS_TYPE_ARRAY                                                            \
    }

struct decoder;

/* One of our tracepoints. Its reader takes the members in the order in which they are listed. */
struct layout {
    const char *name, *channel;
    void (*read)(struct decoder *decoder, struct event *event);
    struct {
        const char *name;
        bt_field_class_type type;
    } members[MOST_MEMBERS + 1];
};

/* What is worked out once for a class of events. */
struct kind {
    const bt_event_class *class; /* a reference, so that no other takes its address */
    const struct layout *layout; /* NULL for somebody else's, or one without a channel */
    symbol channel;
    bool with_fields;
    uint64_t members[MOST_MEMBERS];
    uint64_t process, thread; /* in the common context */
};

struct decoder {
    const struct trace_request *request;
    const struct binder *binder;
    struct table kinds;
    symbol start_aeh, null;
    ARRAY(symbol) declared; /* handlers without a mission, whose next call is to say so */

    /* The event being read. */
    const bt_field *payload;
    const uint64_t *member;
    uint64_t clock_value;
    struct value values[MAX_EVENT_VALUES], items[MOST_ITEMS];
    struct field_list fields;
};

static const bt_field *next_member(struct decoder *decoder)
{
    return bt_field_structure_borrow_member_field_by_index_const(decoder->payload,
                                                                 *decoder->member++);
}

static int64_t next_signed(struct decoder *decoder)
{
    return bt_field_integer_signed_get_value(next_member(decoder));
}

static uint64_t next_unsigned(struct decoder *decoder)
{
    return bt_field_integer_unsigned_get_value(next_member(decoder));
}

static symbol next_name(struct decoder *decoder)
{
    size_t length;
    const char *name = field_text(next_member(decoder), &length);
    return length ? symbols_intern_bytes(decoder->request->symbols, name, length) : NO_SYMBOL;
}

static struct value next_identifier(struct decoder *decoder)
{
    symbol name = next_name(decoder);
    return name ? value_of(VALUE_ID, name) : UNKNOWN_VALUE;
}

static struct value duration_value(int64_t nanoseconds)
{
    return nanoseconds >= -TIME_LIMIT && nanoseconds <= TIME_LIMIT
               ? value_of(VALUE_TIME, nanoseconds)
               : UNKNOWN_VALUE;
}

static struct value next_duration(struct decoder *decoder)
{
    int64_t nanoseconds = next_signed(decoder);
    return nanoseconds < 0 ? UNKNOWN_VALUE : duration_value(nanoseconds);
}

/* An instant on the tracer's clock, as a time in the trace. */
static int64_t next_instant(struct decoder *decoder, const struct event *event)
{
    int64_t instant = next_signed(decoder), time;
    bool known = instant >= 0 && !__builtin_sub_overflow(instant, decoder->clock_value, &time) &&
                 !__builtin_add_overflow(time, event->time, &time);
    return known && time >= -TIME_LIMIT && time <= TIME_LIMIT ? time : TIME_NONE;
}

static void add_value(struct decoder *decoder, struct event *event, struct value value)
{
    decoder->values[event->count++] = value;
}

static void read_return(struct decoder *decoder, struct event *event)
{
    add_value(decoder, event, next_identifier(decoder));
    int64_t job = next_signed(decoder);
    event->job = job > 0 ? job : 0;
    event->flags = next_unsigned(decoder) ? EVENT_OPEN_ENDED : 0;
}

static void read_call(struct decoder *decoder, struct event *event)
{
    read_return(decoder, event);
    event->release = next_instant(decoder, event);
    for (size_t i = 0; i < decoder->declared.count; i++) {
        if (decoder->declared.items[i] == event->values[0].number) {
            decoder->declared.items[i] = decoder->declared.items[--decoder->declared.count];
            event->flags |= EVENT_NO_MISSION;
            break;
        }
    }
}

/* It comes just before a call, and stands for no channel of its own. */
static void read_declare(struct decoder *decoder, struct event *event)
{
    add_value(decoder, event, next_identifier(decoder));
    if (!next_name(decoder) && decoder->declared.count < MOST_ITEMS)
        PUSH(decoder->declared, (symbol)event->values[0].number);
}

static void read_release(struct decoder *decoder, struct event *event)
{
    add_value(decoder, event, next_identifier(decoder));
    add_value(decoder, event, value_of(VALUE_BOOL, next_unsigned(decoder) != 0));
    event->by = next_name(decoder);
    event->origin = next_instant(decoder, event);
}

static void read_start(struct decoder *decoder, struct event *event)
{
    add_value(decoder, event, next_identifier(decoder));
    add_value(decoder, event, next_identifier(decoder));
    event->flags = next_unsigned(decoder) ? EVENT_OPEN_ENDED : 0;
    if (decoder->values[1].kind == VALUE_UNKNOWN)
        event->flags |= EVENT_NO_MISSION;
    if (!next_unsigned(decoder)) {
        event->channel = decoder->start_aeh;
        return;
    }
    add_value(decoder, event, next_duration(decoder));
    add_value(decoder, event, next_duration(decoder));
    event->origin = next_instant(decoder, event);
}

static void read_allocate(struct decoder *decoder, struct event *event)
{
    for (int i = 0; i < 3; i++)
        add_value(decoder, event, next_identifier(decoder));
    uint64_t bytes = next_unsigned(decoder);
    add_value(decoder, event, value_of(VALUE_INT, bytes > INT64_MAX ? INT64_MAX : (int64_t)bytes));
}

/* What is left of the two fields that carry a step's values. */
struct supply {
    const bt_field *numbers;
    uint64_t next, count;
    const char *names, *names_end;
    size_t items_used;
};

static bool take_number(struct supply *supply, int64_t *number)
{
    if (supply->next == supply->count)
        return false;
    const bt_field *element =
        bt_field_array_borrow_element_field_by_index_const(supply->numbers, supply->next++);
    if (!bt_field_class_type_is(bt_field_get_class_type(element),
                                BT_FIELD_CLASS_TYPE_SIGNED_INTEGER))
        return false;
    *number = bt_field_integer_signed_get_value(element);
    return true;
}

static struct value take_identifier(struct decoder *decoder, struct supply *supply)
{
    const char *start = supply->names;
    const char *tab = memchr(start, '\t', (size_t)(supply->names_end - start));
    if (!tab)
        return UNKNOWN_VALUE;
    supply->names = tab + 1;
    symbol name = symbols_intern_bytes(decoder->request->symbols, start, (size_t)(tab - start));
    return value_of(VALUE_ID, name == decoder->null ? NO_SYMBOL : name);
}

static struct value take_sequence(struct decoder *decoder, struct supply *supply, uint64_t length)
{
    struct value *items = decoder->items + supply->items_used;
    if (length > MOST_ITEMS - supply->items_used)
        return UNKNOWN_VALUE;
    supply->items_used += length;
    int64_t number;
    for (size_t i = 0; i < length; i++)
        items[i] = take_number(supply, &number) ? value_of(VALUE_INT, number) : UNKNOWN_VALUE;
    return value_sequence(items, length);
}

static struct value take_value(struct decoder *decoder, struct supply *supply, char type)
{
    int64_t number;
    switch (type) {
    case 'n':
        return take_identifier(decoder, supply);
    case 'i':
        return take_number(supply, &number) ? value_of(VALUE_INT, number) : UNKNOWN_VALUE;
    case 'b':
        return take_number(supply, &number) ? value_of(VALUE_BOOL, number != 0) : UNKNOWN_VALUE;
    case 'd':
        return take_number(supply, &number) ? duration_value(number) : UNKNOWN_VALUE;
    case 's':
        return take_number(supply, &number) ? take_sequence(decoder, supply, (uint64_t)number)
                                            : UNKNOWN_VALUE;
    default:
        return UNKNOWN_VALUE;
    }
}

static void read_values(struct decoder *decoder, struct event *event)
{
    event->channel = next_name(decoder);
    event->by = next_name(decoder);
    size_t count, length;
    const char *types = field_text(next_member(decoder), &count);
    struct supply supply = {.numbers = next_member(decoder)};
    supply.count = bt_field_array_get_length(supply.numbers);
    supply.names = field_text(next_member(decoder), &length);
    supply.names_end = supply.names + length;
    for (size_t i = 0; i < count && i < MAX_EVENT_VALUES; i++)
        add_value(decoder, event, take_value(decoder, &supply, types[i]));
}

/* Our other tracepoints stand for no channel, and are passed over. */
/* clang-format off */
#define JOB TEXT("handler"), SIGNED("job"), UNSIGNED("open_ended")
#define VALUES TEXT("channel"), TEXT("by"), TEXT("types"), LIST("numbers"), TEXT("names")

static const struct layout layouts[] = {
    {"call", "handleAsyncEventCall", read_call, {JOB, SIGNED("release")}},
    {"return", "handleAsyncEventRet", read_return, {JOB}},
    {"release", "release", read_release,
     {TEXT("handler"), UNSIGNED("locked"), TEXT("by"), SIGNED("origin")}},
    {"start", "start_peh", read_start,
     {TEXT("handler"), TEXT("mission"), UNSIGNED("open_ended"), UNSIGNED("periodic"),
      SIGNED("start"), SIGNED("period"), SIGNED("origin")}},
    {"declare", NULL, read_declare, {TEXT("handler"), TEXT("mission")}},
    {"allocate", "allocate", read_allocate,
     {TEXT("who"), TEXT("role"), TEXT("area"), UNSIGNED("bytes")}},
    {"step", NULL, read_values, {VALUES}},
    {"event", NULL, read_values, {VALUES}},
};
/* clang-format on */

struct decoder *decoder_create(const struct trace_request *request, const struct binder *binder)
{
    struct decoder *decoder = xcalloc(1, sizeof *decoder);
    decoder->request = request;
    decoder->binder = binder;
    decoder->start_aeh = symbols_intern(request->symbols, "start_aeh");
    decoder->null = symbols_intern(request->symbols, "null");
    return decoder;
}

void decoder_destroy(struct decoder *decoder)
{
    for (size_t i = 0; i < decoder->kinds.records.count; i++)
        bt_event_class_put_ref(((struct kind *)decoder->kinds.records.items[i])->class);
    table_release(&decoder->kinds);
    free(decoder->declared.items);
    arena_release(&decoder->fields.texts);
    free(decoder);
}

static const char *name_of(const bt_event_class *class)
{
    const char *name = bt_event_class_get_name(class);
    return name && *name ? name : "unnamed";
}

static bool is_ours(const char *name)
{
    size_t length = strlen(ANY_VERSION);
    if (strncmp(name, ANY_VERSION, length) != 0)
        return false;
    size_t digits = strspn(name + length, "0123456789");
    return digits && name[length + digits] == ':';
}

bool decoder_concerns(struct decoder *decoder, const bt_stream_class *class)
{
    for (uint64_t i = 0; i < bt_stream_class_get_event_class_count(class); i++) {
        const char *name = name_of(bt_stream_class_borrow_event_class_by_index_const(class, i));
        if (is_ours(name) || binder_binds(decoder->binder, symbols_find(decoder->request->symbols,
                                                                        name, strlen(name))))
            return true;
    }
    return false;
}

static bool find_layout(struct kind *kind, const char *name, struct diag *diag)
{
    if (strncmp(name, PROVIDER, strlen(PROVIDER)) != 0)
        return diag_fail(
            diag, NOWHERE,
            "the event '%s' comes from newer probes than this scjmon knows; upgrade it", name);
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (strcmp(name + strlen(PROVIDER), layouts[i].name) == 0)
            kind->layout = &layouts[i];
    const bt_field_class *payload = bt_event_class_borrow_payload_field_class_const(kind->class);
    for (size_t i = 0; kind->layout && kind->layout->members[i].name; i++) {
        const char *member = kind->layout->members[i].name;
        kind->members[i] = member_index(payload, member, kind->layout->members[i].type);
        if (kind->members[i] == NO_MEMBER)
            return diag_fail(diag, NOWHERE,
                             "the event '%s' does not come from scjmon's probes: its field '%s' is "
                             "missing or of another type",
                             name, member);
    }
    return true;
}

static uint64_t context_index(const bt_field_class *context, const char *name)
{
    /* The kernel's tracer also has the IDs without the v, which ignore namespaces. */
    uint64_t index = member_index(context, name, BT_FIELD_CLASS_TYPE_SIGNED_INTEGER);
    return index != NO_MEMBER ? index
                              : member_index(context, name + 1, BT_FIELD_CLASS_TYPE_SIGNED_INTEGER);
}

static const struct kind *add_kind(struct decoder *decoder, const bt_event_class *class,
                                   struct diag *diag)
{
    const bt_field_class *context = bt_stream_class_borrow_event_common_context_field_class_const(
        bt_event_class_borrow_stream_class_const(class));
    struct kind kind = {.class = class,
                        .process = context_index(context, "vpid"),
                        .thread = context_index(context, "vtid")};
    const char *name = name_of(class);
    if (is_ours(name) && !find_layout(&kind, name, diag))
        return NULL;
    if (is_ours(name))
        name = kind.layout ? kind.layout->channel : NULL;
    if (name) {
        kind.channel =
            symbols_intern_bytes(decoder->request->symbols, name, strnlen(name, MAX_FIELD_BYTES));
        kind.with_fields =
            decoder->request->with_fields || binder_binds(decoder->binder, kind.channel);
    }
    bt_event_class_get_ref(class);
    return memcpy(table_add(&decoder->kinds, (uintptr_t) class, 0, sizeof kind), &kind,
                  sizeof kind);
}

static void list_own_fields(struct decoder *decoder, const bt_event *source)
{
    struct field_list *list = &decoder->fields;
    struct symbols *symbols = decoder->request->symbols;
    list->count = 0;
    arena_reset(&list->texts);
    field_list_add(list, symbols, bt_event_borrow_payload_field_const(source));
    field_list_add(list, symbols, bt_event_borrow_specific_context_field_const(source));
    field_list_add(list, symbols, bt_event_borrow_common_context_field_const(source));
}

static void read_fields(struct decoder *decoder, const bt_event *source, struct event *event)
{
    struct field_list *list = &decoder->fields;
    list_own_fields(decoder, source);
    if (bt_stream_class_supports_packets(
            bt_stream_borrow_class_const(bt_event_borrow_stream_const(source))))
        field_list_add(list, decoder->request->symbols,
                       bt_packet_borrow_context_field_const(bt_event_borrow_packet_const(source)));
    event->fields = list->items;
    event->field_count = list->count;
}

/*
 * A run of zeros in an LTTng packet reads as events of the first class, with nothing in them, at
 * the next wrap of the header's short timestamp. That jump in time must not count as silence.
 */
static bool is_zeroed(struct decoder *decoder, const bt_event *source, uint64_t clock_value)
{
    if (!clock_value || clock_value % SHORT_TIMESTAMP_RANGE ||
        bt_event_class_get_id(bt_event_borrow_class_const(source)))
        return false;
    list_own_fields(decoder, source);
    for (uint32_t i = 0; i < decoder->fields.count; i++) {
        const struct event_field *field = &decoder->fields.items[i];
        if (field->kind == FIELD_TEXT ? field->text[0] != '\0' : field->number != 0)
            return false;
    }
    return true;
}

static void read_id(const bt_field *context, uint64_t index, int64_t *id)
{
    if (index != NO_MEMBER)
        *id = bt_field_integer_signed_get_value(
            bt_field_structure_borrow_member_field_by_index_const(context, index));
}

enum decoding decoder_read(struct decoder *decoder, const bt_event *source, uint64_t clock_value,
                           struct event *event, struct diag *diag)
{
    const bt_event_class *class = bt_event_borrow_class_const(source);
    const struct kind *kind = table_find(&decoder->kinds, (uintptr_t) class, 0);
    if (!kind)
        kind = add_kind(decoder, class, diag);
    if (!kind)
        return DECODING_FAILED;
    const bt_field *context = bt_event_borrow_common_context_field_const(source);
    read_id(context, kind->process, &event->process);
    read_id(context, kind->thread, &event->thread);
    event->channel = kind->channel;
    if (kind->layout) {
        decoder->payload = bt_event_borrow_payload_field_const(source);
        decoder->member = kind->members;
        decoder->clock_value = clock_value;
        event->values = decoder->values;
        kind->layout->read(decoder, event);
        /* Each tracepoint of ours begins with a name: its channel's, or else its subject's. */
        if (kind->layout->read == read_values ? !event->channel
                                              : event->values[0].kind == VALUE_UNKNOWN)
            return DECODED_RUBBISH;
    } else if (is_zeroed(decoder, source, clock_value)) {
        return DECODED_RUBBISH;
    } else if (kind->with_fields) {
        read_fields(decoder, source, event);
    }
    return DECODED;
}
