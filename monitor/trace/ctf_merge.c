#include "trace/ctf_merge.h"

#include "trace/library.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MESSAGES_A_PULSE = 1024
};

struct cursor {
    bt_message_iterator *iterator;
    const bt_port_output *port;
    const bt_stream *stream; /* once it has begun; the reader keeps it alive */
    bt_message_array_const messages;
    uint64_t left;
    int64_t time; /* of the next message; TIME_NONE, which sorts first, if that has none */
};

struct merger {
    const struct merge *merge;
    struct cursor *cursors, **heap;
    size_t count; /* in the heap */
    struct diag *diag;
};

static void report_break(const struct merger *merger, const struct cursor *cursor)
{
    const char *name = cursor->stream ? bt_stream_get_name(cursor->stream) : NULL;
    char *cause = library_take_error();
    char *note =
        xprintf("%s cannot be decoded to its end (%s), so the rest of it is not checked",
                name ? name : bt_port_get_name(bt_port_output_as_port_const(cursor->port)), cause);
    message_reader_break(merger->merge->reader, cursor->stream, note);
    free(note);
    free(cause);
}

/* Returns whether the stream has a next message. */
static bool peek(const struct merger *merger, struct cursor *cursor)
{
    if (!cursor->left) {
        bt_message_iterator_next_status status =
            bt_message_iterator_next(cursor->iterator, &cursor->messages, &cursor->left);
        if (status != BT_MESSAGE_ITERATOR_NEXT_STATUS_OK) {
            if (status != BT_MESSAGE_ITERATOR_NEXT_STATUS_END)
                report_break(merger, cursor);
            return false;
        }
    }
    cursor->time = message_time(*cursor->messages);
    return true;
}

static bool is_before(const struct cursor *a, const struct cursor *b)
{
    return a->time < b->time || (a->time == b->time && a < b);
}

static void sift_down(struct merger *merger, size_t place)
{
    struct cursor **heap = merger->heap, *moving = heap[place];
    for (size_t child; (child = 2 * place + 1) < merger->count; place = child) {
        child += child + 1 < merger->count && is_before(heap[child + 1], heap[child]);
        if (!is_before(heap[child], moving))
            break;
        heap[place] = heap[child];
    }
    heap[place] = moving;
}

static bool start_cursors(struct merger *merger, bt_self_component_sink *self)
{
    for (size_t i = 0; i < merger->merge->ports.count; i++) {
        struct cursor *cursor = &merger->cursors[i];
        cursor->port = merger->merge->ports.items[i];
        if (bt_message_iterator_create_from_sink_component(
                self, bt_self_component_sink_borrow_input_port_by_index(self, i),
                &cursor->iterator) != BT_MESSAGE_ITERATOR_CREATE_FROM_SINK_COMPONENT_STATUS_OK)
            return false;
        if (peek(merger, cursor))
            merger->heap[merger->count++] = cursor;
        worker_pulse(merger->merge->worker, false);
    }
    for (size_t place = merger->count / 2; place-- > 0;)
        sift_down(merger, place);
    return true;
}

static void pulse(const struct merge *merge, int64_t time)
{
    if (merge->first < time && time <= merge->last)
        worker_borrow_status(merge->worker)->progress =
            ((double)time - (double)merge->first) / ((double)merge->last - (double)merge->first);
    worker_pulse(merge->worker, false);
}

static bt_component_class_sink_consume_method_status consume(bt_self_component_sink *self)
{
    struct merger *merger =
        bt_self_component_get_data(bt_self_component_sink_as_self_component(self));
    if (!start_cursors(merger, self))
        return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_ERROR;
    for (size_t taken = 1; merger->count; taken++) {
        struct cursor *cursor = merger->heap[0];
        const bt_message *message = *cursor->messages++;
        cursor->left--;
        if (!cursor->stream && bt_message_get_type(message) == BT_MESSAGE_TYPE_STREAM_BEGINNING)
            cursor->stream = bt_message_stream_beginning_borrow_stream_const(message);
        bool going = message_reader_take(merger->merge->reader, message, merger->diag);
        bt_message_put_ref(message);
        if (!going)
            break;
        if (taken % MESSAGES_A_PULSE == 0)
            pulse(merger->merge, cursor->time);
        if (!peek(merger, cursor))
            merger->heap[0] = merger->heap[--merger->count];
        sift_down(merger, 0);
    }
    return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_END;
}

static bt_component_class_initialize_method_status
initialise(bt_self_component_sink *self, bt_self_component_sink_configuration *configuration,
           const bt_value *parameters, void *data)
{
    (void)configuration, (void)parameters;
    const struct merger *merger = data;
    bt_self_component_set_data(bt_self_component_sink_as_self_component(self), data);
    for (size_t i = 0; i < merger->merge->ports.count; i++) {
        char name[32];
        snprintf(name, sizeof name, "in%zu", i);
        if (bt_self_component_sink_add_input_port(self, name, NULL, NULL) !=
            BT_SELF_COMPONENT_ADD_PORT_STATUS_OK)
            return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_ERROR;
    }
    return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_OK;
}

bool merge_run(const struct merge *merge, bt_graph *graph, struct diag *diag)
{
    size_t count = merge->ports.count;
    struct merger merger = {.merge = merge,
                            .cursors = xcalloc(count, sizeof(struct cursor)),
                            .heap = xcalloc(count, sizeof(struct cursor *)),
                            .diag = diag};
    bt_component_class_sink *class = bt_component_class_sink_create("merge", consume);
    bt_component_class_sink_set_initialize_method(class, initialise);
    const bt_component_sink *sink;
    bool ready = bt_graph_add_sink_component_with_initialize_method_data(
                     graph, class, "merge", NULL, &merger, BT_LOGGING_LEVEL_NONE, &sink) ==
                 BT_GRAPH_ADD_COMPONENT_STATUS_OK;
    for (size_t i = 0; ready && i < count; i++)
        ready = bt_graph_connect_ports(graph, merge->ports.items[i],
                                       bt_component_sink_borrow_input_port_by_index_const(sink, i),
                                       NULL) == BT_GRAPH_CONNECT_PORTS_STATUS_OK;
    if (!ready || bt_graph_run(graph) != BT_GRAPH_RUN_STATUS_OK) {
        char *cause = library_take_error();
        diag_fail(diag, NOWHERE, "the trace cannot be read: %s", cause);
        free(cause);
    }
    bt_component_class_sink_put_ref(class);
    free(merger.cursors);
    free(merger.heap);
    return !diag->failed;
}
