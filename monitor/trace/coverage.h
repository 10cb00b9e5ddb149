/*
 * Works out, from where packets begin and end, when an event's absence means something, and tells
 * the journal of the times when it does not. docs/traces.md describes the cases.
 *
 * A trace here is one set of buffers: LTTng's for one user or one process, with a stream a CPU.
 * Calls come in order of time.
 */
#ifndef TRACE_COVERAGE_H
#define TRACE_COVERAGE_H

#include "trace/journal.h"
#include "trace/lifetimes.h"

enum tracer {
    TRACER_OTHER, /* its packets say nothing beyond the losses that they declare */
    TRACER_LTTNG,
    TRACER_LTTNG_UNPAUSED /* in a session that was started once and stopped once */
};

struct coverage;
struct covered_trace;
struct covered_stream;

/* Borrows the journal, and owns the traces and streams. `from_origin` is the request's. */
struct coverage *coverage_create(struct journal *journal, bool live, bool from_origin);
void coverage_destroy(struct coverage *coverage);

struct covered_trace *coverage_add_trace(struct coverage *coverage, enum tracer tracer);
struct covered_stream *coverage_add_stream(struct covered_trace *trace);

/* Before the trace's first event. Takes ownership. Their times are the journal's. */
void coverage_add_lifetimes(struct covered_trace *trace, struct lifetimes lifetimes);

void coverage_packet_begin(struct covered_stream *stream, int64_t time);
void coverage_packet_end(struct covered_stream *stream, int64_t time);

/* Before the journal has the event. */
void coverage_event(struct covered_stream *stream, int64_t time, int64_t process);

/* Declared by the tracer. With TIME_NONE: from the stream's last packet to the end of its next. */
void coverage_loss(struct covered_stream *stream, int64_t from, int64_t to);

/* Nothing more can be read of the stream, though more was written. Its end follows. */
void coverage_stream_break(struct covered_stream *stream);

/* `others` says whether any stream is still open, covered or not. */
void coverage_stream_end(struct covered_stream *stream, bool others);

/* Some stream lacks its last packets. */
void coverage_expect_cuts(struct coverage *coverage);

/* A live source has nothing more from before `time`. */
void coverage_beacon(struct coverage *coverage, int64_t time);

/* Empties the journal, whether or not the streams have ended. */
void coverage_finish(struct coverage *coverage);

#endif
