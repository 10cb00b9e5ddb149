#include "plugin/finding_stream.h"

#include "base/printable.h"
#include "report/report.h"
#include "report/wording.h"
#include "trace/library.h"

#include <stdlib.h>

enum member {
    MEMBER_KIND,
    MEMBER_MESSAGE,
    MEMBER_SUBJECT,
    MEMBER_JOB,
    MEMBER_PROCESS,
    MEMBER_DUE,
    MEMBER_SOURCE
};

static const struct {
    const char *name;
    bool is_text;
} members[] = {[MEMBER_KIND] = {"kind", true},        [MEMBER_MESSAGE] = {"message", true},
               [MEMBER_SUBJECT] = {"subject", true},  [MEMBER_JOB] = {"job", false},
               [MEMBER_PROCESS] = {"process", false}, [MEMBER_DUE] = {"due_ns", false},
               [MEMBER_SOURCE] = {"source", true}};

struct finding_stream {
    bt_self_message_iterator *self;
    bt_event_class *event_class;
    bt_packet *packet;
    int64_t clock_offset;
    const bt_clock_class *shared_clock; /* NULL if it has its own, which counts nanoseconds */
};

/* The library's constructors and setters fail only for want of memory. */
static void *made(void *object)
{
    if (!object)
        out_of_memory();
    return object;
}

static void done(int status)
{
    if (status)
        out_of_memory();
}

/* Never empty: babeltrace2 2.0 reads an empty string as the text of an earlier event. */
static char *printable_copy(const char *string)
{
    struct text text = {0};
    text_add_printable(&text, *string ? string : "-");
    return text.bytes;
}

struct annotation annotation_create(const struct finding *finding, size_t serial)
{
    char *message = finding_message(finding);
    struct text source = {0};
    text_add_source(&source, finding->place);
    struct annotation annotation = {
        .time = finding->at != TIME_NONE && finding->at < finding->due ? finding->at : finding->due,
        .serial = serial,
        .kind = finding->kind,
        .job = finding->job,
        .process = finding->process,
        .due = finding->due,
        .subject = printable_copy(finding->subject),
        .source = printable_copy(text_borrow(&source)),
        .message = printable_copy(message)};
    text_release(&source);
    free(message);
    return annotation;
}

void annotation_release(struct annotation *annotation)
{
    free(annotation->subject);
    free(annotation->source);
    free(annotation->message);
}

/* A muxer merges two streams only if this shows that their clocks are comparable. */
static void copy_identity(bt_clock_class *clock, const bt_clock_class *model)
{
    const char *name = bt_clock_class_get_name(model);
    done(bt_clock_class_set_name(clock, name ? name : "default"));
    bt_clock_class_set_origin_is_unix_epoch(clock, bt_clock_class_origin_is_unix_epoch(model));
#if NEWEST_PROTOCOL > 0
    if (bt_clock_class_get_graph_mip_version(model) > 0) {
        if (bt_clock_class_get_namespace(model))
            done(bt_clock_class_set_namespace(clock, bt_clock_class_get_namespace(model)));
        if (bt_clock_class_get_uid(model))
            done(bt_clock_class_set_uid(clock, bt_clock_class_get_uid(model)));
        if (bt_clock_class_origin_is_known(model) && !bt_clock_class_origin_is_unix_epoch(model))
            done(bt_clock_class_set_origin(clock, bt_clock_class_get_origin_namespace(model),
                                           bt_clock_class_get_origin_name(model),
                                           bt_clock_class_get_origin_uid(model)));
        return;
    }
#endif
    if (bt_clock_class_get_uuid(model))
        bt_clock_class_set_uuid(clock, bt_clock_class_get_uuid(model));
}

/* It counts nanoseconds whatever `model` counts, so that no finding's time is rounded. */
static bt_clock_class *create_clock(struct finding_stream *stream, bt_self_component *component,
                                    const bt_clock_class *model, int64_t first_time)
{
    if (bt_clock_class_cycles_to_ns_from_origin(model, 0, &stream->clock_offset)) {
        bt_current_thread_clear_error();
        stream->clock_offset = first_time;
    }
    int64_t rest = (stream->clock_offset % SECOND + SECOND) % SECOND;
    bt_clock_class *clock = made(bt_clock_class_create(component));
    bt_clock_class_set_offset(clock, (stream->clock_offset - rest) / SECOND, (uint64_t)rest);
    copy_identity(clock, model);
    return clock;
}

/* From babeltrace2 2.1 on, a muxer compares a clock that nothing identifies with itself alone. */
static bool can_be_imitated(const bt_clock_class *clock)
{
#if NEWEST_PROTOCOL > 0
    if (bt_clock_class_origin_is_known(clock))
        return true;
    if (bt_clock_class_get_graph_mip_version(clock) == 0)
        return bt_clock_class_get_uuid(clock) != NULL;
    return bt_clock_class_get_name(clock) && bt_clock_class_get_uid(clock);
#else
    (void)clock;
    return true;
#endif
}

static void set_clock(struct finding_stream *stream, bt_self_component *component,
                      bt_stream_class *stream_class, const bt_clock_class *model, int64_t time)
{
    if (can_be_imitated(model)) {
        bt_clock_class *clock = create_clock(stream, component, model, time);
        done(bt_stream_class_set_default_clock_class(stream_class, clock));
        bt_clock_class_put_ref(clock);
    } else {
        /* This changes nothing in a clock that is in use already. */
        done(bt_stream_class_set_default_clock_class(stream_class, (bt_clock_class *)model));
        stream->shared_clock = model;
    }
}

static bt_event_class *create_event_class(bt_stream_class *stream_class)
{
    bt_trace_class *trace_class = bt_stream_class_borrow_trace_class(stream_class);
    bt_field_class *payload = made(bt_field_class_structure_create(trace_class));
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        bt_field_class *member =
            made(members[i].is_text ? bt_field_class_string_create(trace_class)
                                    : bt_field_class_integer_signed_create(trace_class));
        done(bt_field_class_structure_append_member(payload, members[i].name, member));
        bt_field_class_put_ref(member);
    }
    bt_event_class *event_class = made(bt_event_class_create(stream_class));
    done(bt_event_class_set_name(event_class, "scjmon:finding"));
    bt_event_class_set_log_level(event_class, BT_EVENT_CLASS_LOG_LEVEL_ERROR);
    done(bt_event_class_set_payload_field_class(event_class, payload));
    bt_field_class_put_ref(payload);
    return event_class;
}

struct finding_stream *finding_stream_create(bt_self_message_iterator *self,
                                             const bt_clock_class *clock, int64_t time)
{
    struct finding_stream *stream = xcalloc(1, sizeof *stream);
    bt_self_component *component = bt_self_message_iterator_borrow_component(self);
    bt_trace_class *trace_class = made(bt_trace_class_create(component));
    bt_stream_class *stream_class = made(bt_stream_class_create(trace_class));
    set_clock(stream, component, stream_class, clock, time);
    bt_stream_class_set_supports_packets(stream_class, BT_TRUE, BT_TRUE, BT_TRUE);
    stream->self = self;
    stream->event_class = create_event_class(stream_class);

    bt_trace *trace = made(bt_trace_create(trace_class));
    done(bt_trace_set_name(trace, "scjmon-findings"));
    bt_stream *instance = made(bt_stream_create(stream_class, trace));
    done(bt_stream_set_name(instance, "findings"));
    stream->packet = made(bt_packet_create(instance));

    /* The packet keeps all of these alive. */
    bt_stream_put_ref(instance);
    bt_trace_put_ref(trace);
    bt_stream_class_put_ref(stream_class);
    bt_trace_class_put_ref(trace_class);
    return stream;
}

void finding_stream_destroy(struct finding_stream *stream)
{
    if (!stream)
        return;
    bt_packet_put_ref(stream->packet);
    bt_event_class_put_ref(stream->event_class);
    free(stream);
}

static bool is_reached(const bt_clock_class *clock, uint64_t cycle, int64_t time)
{
    int64_t its_time;
    if (bt_clock_class_cycles_to_ns_from_origin(clock, cycle, &its_time) == 0)
        return its_time <= time;
    bt_current_thread_clear_error();
    return false;
}

/* By search, since a division could round otherwise than the library, and so go back in time. */
static uint64_t last_cycle_reached(const bt_clock_class *clock, int64_t time)
{
    uint64_t cycle = 0, step = 1;
    while (step <= UINT64_MAX / 2 && is_reached(clock, step * 2, time))
        step *= 2;
    for (; step; step /= 2)
        if (is_reached(clock, cycle + step, time))
            cycle += step;
    return cycle;
}

static uint64_t cycles(const struct finding_stream *stream, int64_t time)
{
    return stream->shared_clock ? last_cycle_reached(stream->shared_clock, time)
                                : (uint64_t)time - (uint64_t)stream->clock_offset;
}

const bt_message *finding_stream_begin(const struct finding_stream *stream)
{
    return made(
        bt_message_stream_beginning_create(stream->self, bt_packet_borrow_stream(stream->packet)));
}

const bt_message *finding_stream_begin_packet(const struct finding_stream *stream, int64_t time)
{
    return made(bt_message_packet_beginning_create_with_default_clock_snapshot(
        stream->self, stream->packet, cycles(stream, time)));
}

static void set_text(bt_field *payload, enum member member, const char *text)
{
    done(bt_field_string_set_value(bt_field_structure_borrow_member_field_by_index(payload, member),
                                   text));
}

static void set_number(bt_field *payload, enum member member, int64_t number)
{
    bt_field_integer_signed_set_value(
        bt_field_structure_borrow_member_field_by_index(payload, member), number);
}

const bt_message *finding_stream_event(const struct finding_stream *stream, int64_t time,
                                       const struct annotation *annotation)
{
    bt_message *message = made(bt_message_event_create_with_packet_and_default_clock_snapshot(
        stream->self, stream->event_class, stream->packet, cycles(stream, time)));
    bt_field *payload = bt_event_borrow_payload_field(bt_message_event_borrow_event(message));
    set_text(payload, MEMBER_KIND, finding_kind_name(annotation->kind));
    set_text(payload, MEMBER_MESSAGE, annotation->message);
    set_text(payload, MEMBER_SUBJECT, annotation->subject);
    set_number(payload, MEMBER_JOB, annotation->job);
    set_number(payload, MEMBER_PROCESS, annotation->process);
    set_number(payload, MEMBER_DUE, annotation->due);
    set_text(payload, MEMBER_SOURCE, annotation->source);
    return message;
}

const bt_message *finding_stream_end_packet(const struct finding_stream *stream, int64_t time)
{
    return made(bt_message_packet_end_create_with_default_clock_snapshot(
        stream->self, stream->packet, cycles(stream, time)));
}

const bt_message *finding_stream_end(const struct finding_stream *stream)
{
    return made(
        bt_message_stream_end_create(stream->self, bt_packet_borrow_stream(stream->packet)));
}
