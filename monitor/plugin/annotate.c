#include "plugin/annotate.h"

#include "plugin/component.h"
#include "plugin/finding_stream.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 256, /* messages between two looks at the findings */
    /* If the reader lags by more, the oldest go on, and their findings come a little after them. */
    MOST_HELD = 200000
};

struct filter {
    struct model *model;
    bt_self_component_port_input *input;
};

/* Of the stream of findings: which of its messages comes next. */
enum stage {
    STAGE_BEGIN,
    STAGE_BEGIN_PACKET,
    STAGE_EVENTS,
    STAGE_END,
    STAGE_DONE
};

struct held_message {
    const bt_message *message;
    int64_t time; /* its own, or that of the last message that had one */
};

/* Times are nanoseconds from the clock's origin. */
struct annotator {
    bt_self_message_iterator *self;
    bt_message_iterator *upstream;
    struct checking checking;
    bool ended;            /* upstream has, and the check is finished */
    const bt_error *error; /* why, if not by itself; raised once all that is held has been sent */

    ARRAY(struct held_message) held;
    ARRAY(struct annotation) annotations; /* in order of time, after `settle` */
    size_t first_held, first_annotation;  /* those before have been sent */
    size_t serial;
    int64_t latest;  /* of the messages received */
    int64_t settled; /* every finding before it is known */
    int64_t sent;    /* of the messages sent */

    const bt_clock_class *clock; /* a reference to the first stream's */
    struct finding_stream *stream;
    enum stage stage;
};

static const struct parameter known[] = {
    {"spec", PARAMETER_TEXT}, {"framework", PARAMETER_TEXT}, {0}};

bt_component_class_initialize_method_status
annotate_initialize(bt_self_component_filter *self,
                    bt_self_component_filter_configuration *configuration,
                    const bt_value *parameters, void *data)
{
    (void)configuration;
    (void)data;
    if (bt_self_component_filter_add_input_port(self, "in", NULL, NULL) ||
        bt_self_component_filter_add_output_port(self, "out", NULL, NULL))
        return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_MEMORY_ERROR;
    struct diag diag = {0};
    struct model *model = component_load_model(parameters, known, &diag);
    if (!model) {
        component_blame(bt_self_component_filter_as_self_component(self), &diag);
        return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_ERROR;
    }
    struct filter *filter = xcalloc(1, sizeof *filter);
    *filter = (struct filter){model, bt_self_component_filter_borrow_input_port_by_index(self, 0)};
    bt_self_component_set_data(bt_self_component_filter_as_self_component(self), filter);
    return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_OK;
}

void annotate_finalize(bt_self_component_filter *self)
{
    struct filter *filter =
        bt_self_component_get_data(bt_self_component_filter_as_self_component(self));
    model_destroy(filter->model);
    free(filter);
}

static bt_self_component *component_of(const struct annotator *annotator)
{
    return bt_self_message_iterator_borrow_component(annotator->self);
}

static bool hear_finding(void *context, const struct finding *finding)
{
    struct annotator *annotator = context;
    PUSH(annotator->annotations, annotation_create(finding, annotator->serial++));
    return true;
}

static void start(struct annotator *annotator, bt_self_message_iterator *self,
                  bt_message_iterator *upstream)
{
    *annotator = (struct annotator){.self = self,
                                    .upstream = upstream,
                                    .latest = TIME_NONE,
                                    .settled = TIME_NONE,
                                    .sent = TIME_NONE};
    const struct filter *filter = bt_self_component_get_data(component_of(annotator));
    struct checker_options options = {.max_findings = 1,
                                      .listener = {.context = annotator, .finding = hear_finding}};
    checking_begin(&annotator->checking, filter->model, &options);
}

static void stop(struct annotator *annotator)
{
    checking_release(&annotator->checking);
    for (size_t i = annotator->first_held; i < annotator->held.count; i++)
        bt_message_put_ref(annotator->held.items[i].message);
    for (size_t i = annotator->first_annotation; i < annotator->annotations.count; i++)
        annotation_release(&annotator->annotations.items[i]);
    free(annotator->held.items);
    free(annotator->annotations.items);
    finding_stream_destroy(annotator->stream);
    bt_clock_class_put_ref(annotator->clock);
    if (annotator->error)
        bt_error_release(annotator->error);
}

bt_message_iterator_class_initialize_method_status
annotate_begin(bt_self_message_iterator *self,
               bt_self_message_iterator_configuration *configuration,
               bt_self_component_port_output *port)
{
    (void)port;
    bt_self_component *component = bt_self_message_iterator_borrow_component(self);
    const struct filter *filter = bt_self_component_get_data(component);
    bt_message_iterator *upstream = NULL;
    if (!component_is_connected(component, filter->input) ||
        bt_message_iterator_create_from_message_iterator(self, filter->input, &upstream))
        return BT_MESSAGE_ITERATOR_CLASS_INITIALIZE_METHOD_STATUS_ERROR;
    bt_self_message_iterator_configuration_set_can_seek_forward(
        configuration, bt_message_iterator_can_seek_forward(upstream));
    struct annotator *annotator = xcalloc(1, sizeof *annotator);
    start(annotator, self, upstream);
    bt_self_message_iterator_set_data(self, annotator);
    return BT_MESSAGE_ITERATOR_CLASS_INITIALIZE_METHOD_STATUS_OK;
}

void annotate_end(bt_self_message_iterator *self)
{
    struct annotator *annotator = bt_self_message_iterator_get_data(self);
    stop(annotator);
    bt_message_iterator_put_ref(annotator->upstream);
    free(annotator);
}

/* The library gives the same numbers to the same statuses in all its enumerations. */
bt_message_iterator_class_can_seek_beginning_method_status
annotate_can_rewind(bt_self_message_iterator *self, bt_bool *can)
{
    const struct annotator *annotator = bt_self_message_iterator_get_data(self);
    return (int)bt_message_iterator_can_seek_beginning(annotator->upstream, can);
}

bt_message_iterator_class_seek_beginning_method_status
annotate_rewind(bt_self_message_iterator *self)
{
    struct annotator *annotator = bt_self_message_iterator_get_data(self);
    int status = bt_message_iterator_seek_beginning(annotator->upstream);
    if (!status) {
        stop(annotator);
        start(annotator, self, annotator->upstream);
    }
    return status;
}

/* A stream's end may bear a time, which the check has no use for but a muxer has. */
static int64_t time_to_merge_by(const bt_message *message)
{
    const bt_clock_snapshot *clock = NULL;
    if (bt_message_get_type(message) != BT_MESSAGE_TYPE_STREAM_END)
        return message_time(message);
    int64_t time = TIME_NONE;
    if (bt_message_stream_end_borrow_stream_class_default_clock_class_const(message) &&
        bt_message_stream_end_borrow_default_clock_snapshot_const(message, &clock) ==
            BT_MESSAGE_STREAM_CLOCK_SNAPSHOT_STATE_KNOWN &&
        bt_clock_snapshot_get_ns_from_origin(clock, &time))
        bt_current_thread_clear_error();
    return time;
}

/* Takes the reference. */
static void hold(struct annotator *annotator, const bt_message *message)
{
    if (!annotator->clock && bt_message_get_type(message) == BT_MESSAGE_TYPE_STREAM_BEGINNING) {
        annotator->clock =
            bt_message_stream_beginning_borrow_stream_class_default_clock_class_const(message);
        bt_clock_class_get_ref(annotator->clock);
    }
    int64_t time = time_to_merge_by(message);
    if (time > annotator->latest)
        annotator->latest = time;
    PUSH(annotator->held, (struct held_message){message, annotator->latest});
}

static void forget_sent(struct annotator *annotator)
{
    size_t left = annotator->held.count - annotator->first_held;
    if (annotator->first_held > left) {
        memcpy(annotator->held.items, annotator->held.items + annotator->first_held,
               left * sizeof *annotator->held.items);
        annotator->held.count = left;
        annotator->first_held = 0;
    }
    if (annotator->first_annotation == annotator->annotations.count)
        annotator->first_annotation = annotator->annotations.count = 0;
}

static int by_time(const void *first, const void *second)
{
    const struct annotation *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

static int64_t settle_checking(const struct checking *checking)
{
    int64_t settled = message_reader_settle(checking->reader);
    int64_t held = checker_held_from(checking->checker);
    return held == TIME_FOREVER ? settled
                                : time_min(settled, message_reader_origin(checking->reader) + held);
}

static void settle(struct annotator *annotator)
{
    if (annotator->ended)
        annotator->settled = INT64_MAX;
    else if (annotator->checking.reader)
        annotator->settled = settle_checking(&annotator->checking);
    size_t waiting = annotator->annotations.count - annotator->first_annotation;
    if (waiting > 1)
        qsort(annotator->annotations.items + annotator->first_annotation, waiting,
              sizeof(struct annotation), by_time);
}

static void finish(struct annotator *annotator, const char *damage, struct diag *diag)
{
    annotator->ended = true;
    const struct result *result =
        diag->failed ? NULL : checking_finish(&annotator->checking, damage, diag);
    if (result && result->gaps.count)
        component_warn(component_of(annotator),
                       "the trace has gaps, and what they could explain is not a finding");
    for (size_t i = 0; result && i < result->doubts.count; i++)
        component_warn(component_of(annotator), result->doubts.items[i]);
    if (diag->failed && !annotator->error) {
        component_blame(component_of(annotator), diag);
        annotator->error = bt_current_thread_take_error();
    }
}

/* Checks and holds a batch of messages, or as many as there are for now. */
static bt_message_iterator_next_status receive(struct annotator *annotator)
{
    struct diag diag = {0};
    bt_message_iterator_next_status status = BT_MESSAGE_ITERATOR_NEXT_STATUS_OK;
    forget_sent(annotator);
    for (size_t full = annotator->held.count + BATCH;
         annotator->held.count < full && !status && !diag.failed;) {
        bt_message_array_const messages = NULL;
        uint64_t count = 0;
        status = bt_message_iterator_next(annotator->upstream, &messages, &count);
        for (uint64_t i = 0; !status && i < count; i++) {
            hold(annotator, messages[i]);
            if (!diag.failed)
                checking_take(&annotator->checking, messages[i], &diag);
        }
    }
    if (status < 0)
        annotator->error = bt_current_thread_take_error();
    if (status < 0 || status == BT_MESSAGE_ITERATOR_NEXT_STATUS_END || diag.failed)
        finish(annotator, status < 0 ? STOPPED_EARLY : NULL, &diag);
    settle(annotator);
    return status;
}

/* The first annotation if it comes before `limit`, or NULL. Time never goes backwards. */
static const bt_message *send_annotation(struct annotator *annotator, int64_t limit)
{
    if (annotator->first_annotation == annotator->annotations.count)
        return NULL;
    struct annotation *annotation = &annotator->annotations.items[annotator->first_annotation];
    int64_t time = message_reader_origin(annotator->checking.reader) + annotation->time;
    if (time >= limit)
        return NULL;
    if (time > annotator->sent)
        annotator->sent = time;
    const bt_message *message =
        finding_stream_event(annotator->stream, annotator->sent, annotation);
    annotation_release(annotation);
    annotator->first_annotation++;
    return message;
}

/* The stream of findings spans the whole trace, so that no reader takes it for a late starter. */
static const bt_message *send_beginning(struct annotator *annotator, int64_t time)
{
    annotator->sent = time;
    if (annotator->stage++ == STAGE_BEGIN_PACKET)
        return finding_stream_begin_packet(annotator->stream, time);
    annotator->stream = finding_stream_create(annotator->self, annotator->clock, time);
    return finding_stream_begin(annotator->stream);
}

static const bt_message *send_end(struct annotator *annotator)
{
    if (annotator->stage == STAGE_BEGIN || annotator->stage == STAGE_DONE)
        return NULL;
    if (annotator->stage++ == STAGE_END)
        return finding_stream_end(annotator->stream);
    return finding_stream_end_packet(annotator->stream, annotator->sent);
}

/* The next message that is ready, or NULL. */
static const bt_message *send(struct annotator *annotator)
{
    size_t waiting = annotator->held.count - annotator->first_held;
    const struct held_message *next =
        waiting ? &annotator->held.items[annotator->first_held] : NULL;
    if (annotator->stage < STAGE_EVENTS && next && next->time != TIME_NONE && annotator->clock)
        return send_beginning(annotator, next->time);
    if (annotator->stage == STAGE_EVENTS) {
        const bt_message *finding = send_annotation(annotator, next ? next->time : INT64_MAX);
        if (finding)
            return finding;
    }
    if (!next)
        return annotator->ended ? send_end(annotator) : NULL;
    if (next->time > annotator->settled && waiting <= MOST_HELD)
        return NULL;
    annotator->first_held++;
    annotator->sent = next->time;
    return next->message;
}

bt_message_iterator_class_next_method_status annotate_next(bt_self_message_iterator *self,
                                                           bt_message_array_const messages,
                                                           uint64_t capacity, uint64_t *count)
{
    struct annotator *annotator = bt_self_message_iterator_get_data(self);
    bt_message_iterator_next_status status = BT_MESSAGE_ITERATOR_NEXT_STATUS_OK;
    for (*count = 0;; status = receive(annotator)) {
        while (*count < capacity && (messages[*count] = send(annotator)))
            ++*count;
        if (*count)
            return BT_MESSAGE_ITERATOR_CLASS_NEXT_METHOD_STATUS_OK;
        if (annotator->error) {
            BT_CURRENT_THREAD_MOVE_ERROR_AND_RESET(annotator->error);
            return BT_MESSAGE_ITERATOR_CLASS_NEXT_METHOD_STATUS_ERROR;
        }
        if (annotator->ended)
            return BT_MESSAGE_ITERATOR_CLASS_NEXT_METHOD_STATUS_END;
        if (status == BT_MESSAGE_ITERATOR_NEXT_STATUS_AGAIN)
            return BT_MESSAGE_ITERATOR_CLASS_NEXT_METHOD_STATUS_AGAIN;
    }
}
