#include "trace/messages.h"

#include "trace/ctf_search.h"
#include "trace/environment.h"
#include "trace/fact_file.h"
#include "trace/fields.h"
#include "trace/limits.h"
#include "trace/side_files.h"
#include "trace/table.h"
#include "trace/tracepoint.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_NOTES = 20
};

struct stream {
    const bt_stream *source;        /* a reference, until it ends */
    struct covered_stream *covered; /* NULL while its losses do not matter */
    int64_t process;                /* for events that do not name theirs */
    int64_t last_process, last_time;
    int32_t cpu;
    bool ended;
};

struct trace {
    struct covered_trace *covered;
    size_t unended;
    symbol user_buffers; /* whose they are, if it is LTTng's for one user; one such a session */
};

/* Where a process's events come from. */
struct home {
    const struct trace *trace;
};

struct message_reader {
    const struct trace_request *request;
    struct binder *binder;
    struct decoder *decoder;
    struct journal *journal;
    struct coverage *coverage;
    struct table streams, traces, homes;
    size_t unended;
    bool live, begun, lacks_stream, passed_over_loss;
    int64_t origin, now;
    struct arena arena;
    ARRAY(const char *) early_notes; /* of damage, from before the sink's `begin` */
    size_t notes;
    ARRAY(const char *) fact_files; /* that have been read */
};

struct message_reader *message_reader_create(const struct trace_request *request, bool live)
{
    struct message_reader *reader = xcalloc(1, sizeof *reader);
    reader->request = request;
    reader->live = live;
    reader->origin = TIME_NONE;
    reader->binder = binder_create(request);
    reader->decoder = decoder_create(request, reader->binder);
    reader->journal = journal_create(request->symbols, binder_sink(reader->binder), live);
    reader->coverage = coverage_create(reader->journal, live, request->from_origin);
    return reader;
}

void message_reader_destroy(struct message_reader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < reader->streams.records.count; i++)
        bt_stream_put_ref(((struct stream *)reader->streams.records.items[i])->source);
    table_release(&reader->streams);
    table_release(&reader->traces);
    table_release(&reader->homes);
    coverage_destroy(reader->coverage);
    journal_destroy(reader->journal);
    decoder_destroy(reader->decoder);
    binder_destroy(reader->binder);
    arena_release(&reader->arena);
    free(reader);
}

static void note_damage(struct message_reader *reader, const char *note)
{
    const struct trace_sink *sink = &reader->request->sink;
    if (!reader->begun)
        ARENA_PUSH(&reader->arena, reader->early_notes, arena_strdup(&reader->arena, note));
    else if (++reader->notes <= MOST_NOTES + 1)
        sink->note(sink->context, true, reader->notes > MOST_NOTES ? "more is damaged" : note);
}

static struct trace *find_trace(const struct message_reader *reader, const bt_stream *stream)
{
    return table_find(&reader->traces, (uintptr_t)bt_stream_borrow_trace_const(stream), 0);
}

/* For the sink, from a reading of the stream's raw clock. */
static int64_t time_from_raw(const struct message_reader *reader, const bt_stream *stream,
                             int64_t raw)
{
    const bt_clock_class *clock =
        bt_stream_class_borrow_default_clock_class_const(bt_stream_borrow_class_const(stream));
    int64_t time = 0;
    if (bt_clock_class_cycles_to_ns_from_origin(clock, (uint64_t)raw, &time) != 0)
        bt_current_thread_clear_error();
    return __builtin_sub_overflow(time, reader->origin, &time)
               ? 0
               : time_max(0, time_min(time, TIME_LIMIT));
}

/* A stream on disk bears its path, which is all that the plugin learns of a recording's place. */
static void add_lifetimes(struct message_reader *reader, struct covered_trace *trace,
                          const bt_stream *stream)
{
    const char *path = bt_stream_get_name(stream);
    struct lifetimes lifetimes = {0};
    struct diag diag = {0};
    if (path && !lifetimes_read(&lifetimes, path, &diag))
        note_damage(reader, diag.text);
    if (lifetimes.is_unclosed)
        message_reader_expect_cut(reader, is_beside_empty_stream(path), UNCLOSED_RECORDING);
    for (size_t i = 0; i < lifetimes.list.count; i++) {
        struct lifetime *lifetime = &lifetimes.list.items[i];
        lifetime->alive = time_from_raw(reader, stream, lifetime->alive);
        lifetime->gone = time_from_raw(reader, stream, lifetime->gone);
    }
    coverage_add_lifetimes(trace, lifetimes);
}

/* A recording has a trace for each user and word size, and one file of facts for all of them. */
static void add_facts(struct message_reader *reader, const bt_stream *stream)
{
    const struct trace_sink *sink = &reader->request->sink;
    const char *name = bt_stream_get_name(stream);
    char *path = name && sink->fact ? side_file_find(name, FACT_FILE_NAME) : NULL;
    bool is_new = path != NULL;
    for (size_t i = 0; is_new && i < reader->fact_files.count; i++)
        is_new = strcmp(path, reader->fact_files.items[i]) != 0;
    if (is_new) {
        ARENA_PUSH(&reader->arena, reader->fact_files, arena_strdup(&reader->arena, path));
        fact_file_read(path, sink);
    }
    free(path);
}

static void cover(struct message_reader *reader, struct stream *stream)
{
    /* Once its streams have ended, a trace may be freed, and another made at its address. */
    struct trace *trace = find_trace(reader, stream->source);
    if (!trace || !trace->unended) {
        trace = table_add(&reader->traces, (uintptr_t)bt_stream_borrow_trace_const(stream->source),
                          0, sizeof *trace);
        enum tracer tracer = environment_tracer(stream->source);
        trace->covered = coverage_add_trace(reader->coverage, tracer);
        if (tracer == TRACER_LTTNG_UNPAUSED) {
            add_lifetimes(reader, trace->covered, stream->source);
            add_facts(reader, stream->source);
        }
        trace->user_buffers = environment_user_buffers(
            reader->request->symbols, bt_stream_borrow_trace_const(stream->source));
    }
    trace->unended++;
    stream->covered = coverage_add_stream(trace->covered);
}

static bool is_of_concern(const struct message_reader *reader, const struct stream *stream)
{
    return !stream->ended &&
           decoder_concerns(reader->decoder, bt_stream_borrow_class_const(stream->source));
}

/*
 * All of a recording's streams are known by its first time. What those lose that hold none of the
 * handlers' events, such as the kernel's, has no bearing on the verdict.
 */
static void begin(struct message_reader *reader, int64_t origin, bool is_epoch)
{
    const struct trace_sink *sink = &reader->request->sink;
    reader->origin = origin;
    reader->begun = true;
    sink->begin(sink->context, is_epoch ? origin : TIME_NONE);
    for (size_t i = 0; i < reader->early_notes.count; i++)
        note_damage(reader, reader->early_notes.items[i]);

    bool any = false;
    for (size_t i = 0; i < reader->streams.records.count && !any && !reader->live; i++)
        any = is_of_concern(reader, reader->streams.records.items[i]);
    for (size_t i = 0; i < reader->streams.records.count; i++) {
        struct stream *stream = reader->streams.records.items[i];
        if (any ? is_of_concern(reader, stream) : !stream->ended)
            cover(reader, stream);
    }
    if (reader->lacks_stream)
        journal_open_gap(reader->journal, 0);
}

static bool begin_stream(struct message_reader *reader, const bt_stream *source, struct diag *diag)
{
    const bt_trace *trace = bt_stream_borrow_trace_const(source);
    if (!bt_stream_class_borrow_default_clock_class_const(bt_stream_borrow_class_const(source)))
        return diag_fail(diag, (struct place){.file = bt_stream_get_name(source)},
                         "its events have no timestamps, so there is no timing to check");
    struct stream *stream = table_add(&reader->streams, (uintptr_t)source, 0, sizeof *stream);
    *stream = (struct stream){
        .source = source, .last_process = -1, .process = environment_process(trace), .cpu = -1};
    bt_stream_get_ref(source);
    reader->unended++;
    if (reader->begun)
        cover(reader, stream);
    return true;
}

/* NULL if it has ended. */
static struct stream *find_stream(const struct message_reader *reader, const bt_stream *source)
{
    struct stream *stream = table_find(&reader->streams, (uintptr_t)source, 0);
    return stream && !stream->ended ? stream : NULL;
}

static void end_stream(struct message_reader *reader, struct stream *stream)
{
    if (!stream)
        return;
    stream->ended = true;
    reader->unended--;
    if (stream->covered) {
        find_trace(reader, stream->source)->unended--;
        coverage_stream_end(stream->covered, reader->unended > 0);
    }
}

void message_reader_break(struct message_reader *reader, const bt_stream *source, const char *note)
{
    struct stream *stream = source ? find_stream(reader, source) : NULL;
    if (source && !stream)
        return;
    note_damage(reader, note);
    if (stream && stream->covered)
        coverage_stream_break(stream->covered);
    else if (!reader->begun)
        reader->lacks_stream = true;
    end_stream(reader, stream);
}

void message_reader_expect_cut(struct message_reader *reader, bool wholly, const char *note)
{
    note_damage(reader, note);
    coverage_expect_cuts(reader->coverage);
    reader->lacks_stream |= wholly;
}

/* Of any message but an event: the stream that it is about, or NULL; and its time, or NULL. */
static const bt_stream *dissect(const bt_message *message, const bt_clock_snapshot **clock)
{
    const bt_stream *stream;
    *clock = NULL;
    switch (bt_message_get_type(message)) {
    case BT_MESSAGE_TYPE_PACKET_BEGINNING:
        stream =
            bt_packet_borrow_stream_const(bt_message_packet_beginning_borrow_packet_const(message));
        if (bt_stream_class_packets_have_beginning_default_clock_snapshot(
                bt_stream_borrow_class_const(stream)))
            *clock = bt_message_packet_beginning_borrow_default_clock_snapshot_const(message);
        return stream;
    case BT_MESSAGE_TYPE_PACKET_END:
        stream = bt_packet_borrow_stream_const(bt_message_packet_end_borrow_packet_const(message));
        if (bt_stream_class_packets_have_end_default_clock_snapshot(
                bt_stream_borrow_class_const(stream)))
            *clock = bt_message_packet_end_borrow_default_clock_snapshot_const(message);
        return stream;
    case BT_MESSAGE_TYPE_DISCARDED_EVENTS:
        stream = bt_message_discarded_events_borrow_stream_const(message);
        if (bt_stream_class_discarded_events_have_default_clock_snapshots(
                bt_stream_borrow_class_const(stream)))
            *clock =
                bt_message_discarded_events_borrow_beginning_default_clock_snapshot_const(message);
        return stream;
    case BT_MESSAGE_TYPE_DISCARDED_PACKETS:
        stream = bt_message_discarded_packets_borrow_stream_const(message);
        if (bt_stream_class_discarded_packets_have_default_clock_snapshots(
                bt_stream_borrow_class_const(stream)))
            *clock =
                bt_message_discarded_packets_borrow_beginning_default_clock_snapshot_const(message);
        return stream;
    case BT_MESSAGE_TYPE_MESSAGE_ITERATOR_INACTIVITY:
        *clock = bt_message_message_iterator_inactivity_borrow_clock_snapshot_const(message);
        return NULL;
    case BT_MESSAGE_TYPE_STREAM_BEGINNING:
        return bt_message_stream_beginning_borrow_stream_const(message);
    default:
        return bt_message_stream_end_borrow_stream_const(message);
    }
}

static int64_t nanoseconds(const bt_clock_snapshot *clock)
{
    int64_t time;
    if (!clock)
        return TIME_NONE;
    if (bt_clock_snapshot_get_ns_from_origin(clock, &time) ==
        BT_CLOCK_SNAPSHOT_GET_NS_FROM_ORIGIN_STATUS_OK)
        return time;
    bt_current_thread_clear_error();
    return TIME_NONE;
}

int64_t message_time(const bt_message *message)
{
    const bt_clock_snapshot *clock = NULL;
    if (bt_message_get_type(message) != BT_MESSAGE_TYPE_EVENT)
        dissect(message, &clock);
    else if (bt_message_event_borrow_stream_class_default_clock_class_const(message))
        clock = bt_message_event_borrow_default_clock_snapshot_const(message);
    return nanoseconds(clock);
}

/* For the sink; TIME_NONE if it is out of range. */
static int64_t time_of(struct message_reader *reader, const bt_clock_snapshot *clock)
{
    int64_t time = nanoseconds(clock);
    if (time == TIME_NONE)
        return TIME_NONE;
    if (!reader->begun)
        begin(
            reader, time,
            bt_clock_class_origin_is_unix_epoch(bt_clock_snapshot_borrow_clock_class_const(clock)));
    return __builtin_sub_overflow(time, reader->origin, &time) || time > TIME_LIMIT ? TIME_NONE
                                                                                    : time;
}

#define BAD_TIME "a timestamp goes backwards or is out of range"

static void break_here(struct message_reader *reader, const struct stream *stream,
                       const char *cause)
{
    const char *name = bt_stream_get_name(stream->source);
    char *note = xprintf("%s: after %s %s, so the rest of this stream is not checked",
                         name ? name : "a stream", duration_format(stream->last_time).text, cause);
    message_reader_break(reader, stream->source, note);
    free(note);
}

/* Two sessions that overlap and share a process ID would be read as one program gone mad. */
static bool check_home(struct message_reader *reader, struct stream *stream, int64_t process,
                       struct diag *diag)
{
    const struct trace *trace = find_trace(reader, stream->source);
    stream->last_process = process;
    if (!trace->user_buffers)
        return true;
    struct home *home = table_find(&reader->homes, (uint64_t)process, trace->user_buffers);
    if (!home)
        home = table_add(&reader->homes, (uint64_t)process, trace->user_buffers, sizeof *home);
    else if (home->trace != trace && home->trace->unended)
        return diag_fail(diag, (struct place){.file = bt_stream_get_name(stream->source)},
                         "this recording and another overlap in time and have the same process "
                         "IDs; give them one at a time");
    home->trace = trace;
    return true;
}

static bool take_event(struct message_reader *reader, const bt_message *message, struct diag *diag)
{
    const bt_event *source = bt_message_event_borrow_event_const(message);
    struct stream *stream = find_stream(reader, bt_event_borrow_stream_const(source));
    if (!stream)
        return true;
    const bt_clock_snapshot *clock = bt_message_event_borrow_default_clock_snapshot_const(message);
    struct event event = BLANK_EVENT;
    event.time = time_of(reader, clock);
    event.process = stream->process;
    event.cpu = stream->cpu;
    enum decoding decoding =
        decoder_read(reader->decoder, source, bt_clock_snapshot_get_value(clock), &event, diag);
    if (decoding == DECODING_FAILED)
        return false;
    if (decoding == DECODED_RUBBISH || event.time < reader->now) {
        break_here(reader, stream, decoding == DECODED ? BAD_TIME : "an event is empty");
        return true;
    }
    reader->now = stream->last_time = event.time;
    if (stream->covered) {
        if (event.process != stream->last_process &&
            !check_home(reader, stream, event.process, diag))
            return false;
        coverage_event(stream->covered, event.time, event.process);
    }
    if (event.channel)
        journal_event(reader->journal, &event);
    return names_are_within_limit(reader->request->symbols, NOWHERE, diag);
}

static void take_loss(struct message_reader *reader, struct stream *stream,
                      const bt_message *message, bool timed)
{
    const struct trace_sink *sink = &reader->request->sink;
    if (!reader->begun) {
        reader->lacks_stream = true;
    } else if (!stream->covered) {
        if (!reader->passed_over_loss)
            sink->note(sink->context, false,
                       "events were lost, but only from streams that hold no handler's events");
        reader->passed_over_loss = true;
    } else if (!timed) {
        coverage_loss(stream->covered, TIME_NONE, TIME_NONE);
    } else {
        const bt_clock_snapshot *end =
            bt_message_get_type(message) == BT_MESSAGE_TYPE_DISCARDED_EVENTS
                ? bt_message_discarded_events_borrow_end_default_clock_snapshot_const(message)
                : bt_message_discarded_packets_borrow_end_default_clock_snapshot_const(message);
        coverage_loss(stream->covered, reader->now, time_of(reader, end));
    }
}

static void take_packet(struct message_reader *reader, struct stream *stream,
                        const bt_message *message, bool timed)
{
    if (bt_message_get_type(message) == BT_MESSAGE_TYPE_PACKET_END) {
        if (stream->covered && timed)
            coverage_packet_end(stream->covered, reader->now);
        return;
    }
    stream->last_time = reader->now;
    const bt_packet *packet = bt_message_packet_beginning_borrow_packet_const(message);
    int64_t cpu = member_number(bt_packet_borrow_context_field_const(packet), "cpu_id", -1);
    stream->cpu = cpu >= 0 && cpu <= INT32_MAX ? (int32_t)cpu : -1;
    if (stream->covered && timed)
        coverage_packet_begin(stream->covered, reader->now);
}

static bool take_other(struct message_reader *reader, const bt_message *message, struct diag *diag)
{
    bt_message_type type = bt_message_get_type(message);
    const bt_clock_snapshot *clock;
    const bt_stream *source = dissect(message, &clock);
    if (type == BT_MESSAGE_TYPE_STREAM_BEGINNING)
        return begin_stream(reader, source, diag);
    struct stream *stream = source ? find_stream(reader, source) : NULL;
    if (source && !stream)
        return true;

    int64_t time = time_of(reader, clock);
    reader->now = time_max(reader->now, time);
    if (!stream) {
        if (reader->begun)
            coverage_beacon(reader->coverage, reader->now);
    } else if (clock && time == TIME_NONE) {
        break_here(reader, stream, BAD_TIME);
    } else if (type == BT_MESSAGE_TYPE_STREAM_END) {
        end_stream(reader, stream);
    } else if (type == BT_MESSAGE_TYPE_PACKET_BEGINNING || type == BT_MESSAGE_TYPE_PACKET_END) {
        take_packet(reader, stream, message, clock != NULL);
    } else {
        take_loss(reader, stream, message, clock != NULL);
    }
    return true;
}

bool message_reader_take(struct message_reader *reader, const bt_message *message,
                         struct diag *diag)
{
    bool taken = bt_message_get_type(message) == BT_MESSAGE_TYPE_EVENT
                     ? take_event(reader, message, diag)
                     : take_other(reader, message, diag);
    return taken && !journal_stopped(reader->journal);
}

int64_t message_reader_settle(struct message_reader *reader)
{
    return reader->origin == TIME_NONE ? TIME_NONE
                                       : reader->origin + journal_settle(reader->journal);
}

void message_reader_finish(struct message_reader *reader)
{
    if (!reader->begun)
        begin(reader, TIME_NONE, false);
    coverage_finish(reader->coverage);
    if (!journal_stopped(reader->journal))
        binder_finish(reader->binder);
}

int64_t message_reader_origin(const struct message_reader *reader)
{
    return reader->origin;
}
