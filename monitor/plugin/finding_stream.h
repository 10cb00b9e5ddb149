/*
 * The messages of the stream that carries findings. It is the only stream of a trace of its own,
 * so the user's trace needs no copying, whatever its field types.
 *
 * Times are nanoseconds from the origin of the clock. Each message is a new reference.
 */
#ifndef PLUGIN_FINDING_STREAM_H
#define PLUGIN_FINDING_STREAM_H

#include "check/result.h"

#include <babeltrace2/babeltrace.h>

/* What the event says, taken while the finding was at hand. */
struct annotation {
    int64_t time; /* from the trace's origin, as `due` is */
    size_t serial;
    enum finding_kind kind;
    int64_t job, process, due;
    char *subject, *source, *message;
};

struct annotation annotation_create(const struct finding *finding, size_t serial);
void annotation_release(struct annotation *annotation);

/* The stream begins at `time`, on a clock that a muxer will merge with `clock`. */
struct finding_stream *finding_stream_create(bt_self_message_iterator *self,
                                             const bt_clock_class *clock, int64_t time);
void finding_stream_destroy(struct finding_stream *stream);

/* In the order of use: the first two, any number of events, and the last two. */
const bt_message *finding_stream_begin(const struct finding_stream *stream);
const bt_message *finding_stream_begin_packet(const struct finding_stream *stream, int64_t time);
const bt_message *finding_stream_event(const struct finding_stream *stream, int64_t time,
                                       const struct annotation *annotation);
const bt_message *finding_stream_end_packet(const struct finding_stream *stream, int64_t time);
const bt_message *finding_stream_end(const struct finding_stream *stream);

#endif
