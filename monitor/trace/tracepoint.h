/* Reads libbabeltrace2's events: ours, as laid out in probes/tracepoints.h, and other people's. */
#ifndef TRACE_TRACEPOINT_H
#define TRACE_TRACEPOINT_H

#include "trace/binder.h"

#include <babeltrace2/babeltrace.h>

struct decoder;

/* Borrows the request and the binder. */
struct decoder *decoder_create(const struct trace_request *request, const struct binder *binder);
void decoder_destroy(struct decoder *decoder);

/* Whether such a stream may hold events of ours, or bound ones. */
bool decoder_concerns(struct decoder *decoder, const bt_stream_class *class);

enum decoding {
    DECODED,
    DECODED_RUBBISH, /* no program wrote it, as with the zeros after a power cut */
    DECODING_FAILED
};

/*
 * Adds to `event`, whose time is set, and was `clock_value` on the tracer's clock. What it points
 * to lasts until the next call, and no longer than `source`. It has no channel if it stands for
 * nothing.
 */
enum decoding decoder_read(struct decoder *decoder, const bt_event *source, uint64_t clock_value,
                           struct event *event, struct diag *diag);

#endif
