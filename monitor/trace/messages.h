/*
 * Turns libbabeltrace2's messages into calls to a request's sink, with the bindings applied and the
 * gaps worked out. The CTF reader, the live reader and the plugin all go through it. It prints
 * nothing and starts nothing.
 *
 * The sink may lag the messages by some ten thousand events: see journal.h.
 */
#ifndef TRACE_MESSAGES_H
#define TRACE_MESSAGES_H

#include "trace/reader.h"

#include <babeltrace2/babeltrace.h>

struct message_reader;

/*
 * Borrows the request. With `live` the sink never lags. A reader also finds out by itself that its
 * source is live, at the first inactivity message.
 */
struct message_reader *message_reader_create(const struct trace_request *request, bool live);
void message_reader_destroy(struct message_reader *reader);

/* Borrows the message. They come in order of time. False on error, or if the sink has stopped. */
bool message_reader_take(struct message_reader *reader, const bt_message *message,
                         struct diag *diag);

/*
 * Gives the sink a `complete` for all that it has had, and returns that time, counted as by
 * message_time; TIME_NONE before the first. It changes no finding.
 */
int64_t message_reader_settle(struct message_reader *reader);

/* After the last message. The sink has then had everything, and its `begin` in any case. */
void message_reader_finish(struct message_reader *reader);

/* The sink's time 0, counted as by message_time; TIME_NONE before the sink's `begin`. */
int64_t message_reader_origin(const struct message_reader *reader);

/* Nanoseconds from its clock's origin (the beginning, of a range); TIME_NONE if it has no time. */
int64_t message_time(const bt_message *message);

/* For a caller that knows of damage. Each gives the sink the note. */

/* The stream fails to give its next message. Nothing more of it may come. */
void message_reader_break(struct message_reader *reader, const bt_stream *stream, const char *note);

/* Before any message: a stream lacks its last packets or, if `wholly`, all of them. */
void message_reader_expect_cut(struct message_reader *reader, bool wholly, const char *note);

#endif
