#include "trace/coverage.h"

#include "trace/table.h"

#include <stdlib.h>

#define MS INT64_C(1000000)

/*
 * To stop a session, LTTng switches off one process after another, and only then closes the
 * packets. After the first process it often sleeps, while its metadata is being written.
 */
#define STOP_WORK (50 * MS)
#define STOP_SLEEP (200 * MS)

/* Less than a stop and a start take, and more than the two flushes of a rotation. */
#define MOMENT (1 * MS)

enum {
    /* So many flushes of all streams are a timer's work, not a user's stops. */
    MOST_PAUSES = 16
};

struct process {
    int64_t id, last_event;
    bool ended; /* and the journal knows */
};

struct covered_stream {
    struct covered_trace *trace;
    uint64_t packets;
    int64_t begin, end; /* of its last packet */
    int64_t last_event;
    bool open, losing;
    bool began_empty; /* its first packet has no length, as when a rotation made it */
};

/* A time without packets, after a flush of every stream. */
struct hole {
    bool exists;
    int64_t flushed;
    int64_t from, to; /* events may be missing, if the session was started again */
};

struct covered_trace {
    struct coverage *coverage;
    enum tracer tracer;
    ARRAY(struct covered_stream *) streams;
    size_t open_packets, unbegun, unended;
    struct table processes;
    struct process *process; /* of the last event */
    struct lifetimes lifetimes;
    size_t past_lifetimes;

    int64_t first, last_event, last_end;
    int64_t rotated; /* when a rotation last flushed it */
    int64_t cut;     /* the earliest end of a stream that could have had more to say */
    size_t pauses;
    struct hole hole;    /* only packets of no length have followed, so it may be the end */
    bool timed;          /* a timer flushes it, so a time without packets is no sign of a stop */
    bool partly_flushed; /* some streams were flushed and others not */
    bool stopping;       /* though timed, it has had a packet that only a stop would write */
    bool before_all, after_some; /* a gap is open, since not all its streams cover the present */
};

struct coverage {
    struct journal *journal;
    struct arena arena;
    ARRAY(struct covered_trace *) traces;
    ARRAY(struct covered_trace *) with_lifetimes;
    bool live, from_origin, cuts;
    bool under_way; /* a packet or a beacon has come */
    size_t processes;
    int64_t now, proven;
};

struct coverage *coverage_create(struct journal *journal, bool live, bool from_origin)
{
    struct coverage *coverage = xcalloc(1, sizeof *coverage);
    coverage->journal = journal;
    coverage->live = live;
    coverage->from_origin = from_origin;
    return coverage;
}

void coverage_destroy(struct coverage *coverage)
{
    for (size_t i = 0; i < coverage->traces.count; i++) {
        table_release(&coverage->traces.items[i]->processes);
        free(coverage->traces.items[i]->lifetimes.list.items);
    }
    arena_release(&coverage->arena);
    free(coverage);
}

struct covered_trace *coverage_add_trace(struct coverage *coverage, enum tracer tracer)
{
    struct covered_trace *trace = ARENA_NEW(&coverage->arena, struct covered_trace, 1);
    *trace = (struct covered_trace){.coverage = coverage,
                                    .tracer = tracer,
                                    .first = TIME_NONE,
                                    .last_event = TIME_NONE,
                                    .last_end = TIME_NONE,
                                    .rotated = TIME_NONE,
                                    .cut = TIME_FOREVER,
                                    .timed = coverage->live};
    ARENA_PUSH(&coverage->arena, coverage->traces, trace);
    return trace;
}

struct covered_stream *coverage_add_stream(struct covered_trace *trace)
{
    struct arena *arena = &trace->coverage->arena;
    struct covered_stream *stream = ARENA_NEW(arena, struct covered_stream, 1);
    *stream = (struct covered_stream){
        .trace = trace, .begin = TIME_NONE, .end = TIME_NONE, .last_event = TIME_NONE};
    ARENA_PUSH(arena, trace->streams, stream);
    trace->unbegun++;
    trace->unended++;
    return stream;
}

void coverage_add_lifetimes(struct covered_trace *trace, struct lifetimes lifetimes)
{
    trace->lifetimes = lifetimes;
    if (lifetimes.list.count)
        ARENA_PUSH(&trace->coverage->arena, trace->coverage->with_lifetimes, trace);
}

/* Ends the processes that were gone before `time`. The trace shows nothing past `limit`. */
static void end_processes(struct covered_trace *trace, int64_t time, int64_t limit)
{
    for (; trace->past_lifetimes < trace->lifetimes.list.count; trace->past_lifetimes++) {
        const struct lifetime *lifetime = &trace->lifetimes.list.items[trace->past_lifetimes];
        /* One that outlives the recording has events until the very end. */
        if (time != TIME_FOREVER && (lifetime->gone >= time || lifetime->ending == ENDING_RUNNING))
            return;
        struct process *process = table_find(&trace->processes, (uint64_t)lifetime->process, 0);
        if (!process && lifetime->ending == ENDING_RUNNING && trace->last_event != TIME_NONE)
            journal_process_end(trace->coverage->journal, trace->last_event, lifetime->process,
                                ENDING_RUNNING);
        if (!process || process->ended)
            continue;
        process->last_event =
            time_max(process->last_event, time_min(lifetime_answerable_until(lifetime), limit));
        process->ended = true;
        journal_process_end(trace->coverage->journal, process->last_event, process->id,
                            lifetime->ending);
    }
}

void coverage_expect_cuts(struct coverage *coverage)
{
    coverage->cuts = true;
}

static void set_gap(struct covered_trace *trace, bool *is_open, bool open, int64_t time)
{
    if (open && !*is_open)
        journal_open_gap(trace->coverage->journal, time);
    if (!open && *is_open)
        journal_close_gap(trace->coverage->journal, time);
    *is_open = open;
}

static void learn_of_timer(struct covered_trace *trace)
{
    if (!trace->timed)
        journal_drop_doubts(trace->coverage->journal);
    trace->timed = true;
    trace->hole.exists = false;
}

static bool has_just_rotated(const struct covered_trace *trace)
{
    return trace->rotated >= trace->last_end - STOP_WORK;
}

/* Of a pause that the last flush may have begun. */
static int64_t earliest_loss(const struct covered_trace *trace)
{
    int64_t earliest_stop = trace->last_end - STOP_WORK - STOP_SLEEP;
    return trace->processes.records.count > 1 ? time_min(trace->last_event, earliest_stop)
                                              : trace->last_event;
}

/* The recording goes on. */
static void take_hole_for_pause(struct covered_trace *trace)
{
    if (trace->hole.exists)
        journal_doubt(trace->coverage->journal, trace->hole.from, trace->hole.to);
    trace->hole.exists = false;
}

/*
 * No stream had a packet from the last end until `time`. Nothing marks a stop and a start but this,
 * after a flush of every stream. A rotation and a timer flush too, but lose nothing.
 */
static void consider_hole(struct covered_trace *trace, int64_t time)
{
    if (trace->timed || has_just_rotated(trace))
        return;
    size_t flushed = 0;
    for (size_t i = 0; i < trace->streams.count; i++)
        flushed += trace->streams.items[i]->end > trace->last_event;
    trace->partly_flushed = flushed && flushed < trace->streams.count;
    if (flushed < trace->streams.count)
        return;
    if (++trace->pauses > MOST_PAUSES)
        learn_of_timer(trace);
    else if (trace->hole.exists)
        trace->hole.to = time;
    else
        trace->hole = (struct hole){true, trace->last_end, earliest_loss(trace), time};
}

static void count_as_begun(struct covered_trace *trace)
{
    if (--trace->unbegun == 0)
        set_gap(trace, &trace->before_all, false, trace->coverage->now);
}

void coverage_packet_begin(struct covered_stream *stream, int64_t time)
{
    struct covered_trace *trace = stream->trace;
    trace->coverage->now = time;
    trace->coverage->under_way = true;
    if (trace->first == TIME_NONE)
        trace->first = time;
    if (stream->packets++ == 0)
        count_as_begun(trace);
    if (trace->last_event == TIME_NONE) {
        if (stream->began_empty && trace->tracer != TRACER_OTHER && !trace->coverage->live)
            journal_gap(trace->coverage->journal, trace->first, stream->begin);
    } else if (trace->tracer == TRACER_LTTNG && !trace->open_packets &&
               trace->last_end != TIME_NONE && time - trace->last_end >= MOMENT) {
        consider_hole(trace, time);
    }
    trace->open_packets += !stream->open;
    stream->open = true;
    stream->began_empty = false;
    stream->begin = time;
}

void coverage_packet_end(struct covered_stream *stream, int64_t time)
{
    struct covered_trace *trace = stream->trace;
    trace->coverage->now = time;
    if (time == stream->begin && stream->last_event < time) {
        if (stream->packets == 1)
            stream->began_empty = true;
        else if (stream->end > time - MOMENT)
            trace->rotated = time;
        else
            trace->stopping = trace->timed && trace->tracer == TRACER_LTTNG;
    } else {
        take_hole_for_pause(trace);
    }
    trace->open_packets -= stream->open;
    stream->open = false;
    stream->end = trace->last_end = time;
    set_gap(trace, &stream->losing, false, time);
    if (trace->coverage->live)
        coverage_beacon(trace->coverage, time);
}

static void note_process(struct covered_trace *trace, int64_t id)
{
    struct coverage *coverage = trace->coverage;
    trace->process = table_find(&trace->processes, (uint64_t)id, 0);
    if (trace->process)
        return;
    trace->process = table_add(&trace->processes, (uint64_t)id, 0, sizeof *trace->process);
    trace->process->id = id;
    if (++coverage->processes > 1 && trace->tracer != TRACER_OTHER && !coverage->live)
        journal_expect_hindsight(coverage->journal, true);
}

/* LTTng opens a buffer's first packet when it makes the buffer; events open the later ones. */
static void consider_beginning(const struct covered_stream *stream, int64_t time)
{
    struct covered_trace *trace = stream->trace;
    const struct coverage *coverage = trace->coverage;
    /* A live stream shows itself only when it has something to send, however long we have had it.
     */
    bool joins = coverage->from_origin && !coverage->processes && time == 0;
    if (trace->tracer == TRACER_OTHER || (coverage->live && !joins))
        return;
    if (stream->packets == 1 && time == stream->begin)
        journal_gap(coverage->journal, trace->first, time);
    if (trace->unbegun && !coverage->live && trace->first != TIME_NONE)
        set_gap(trace, &trace->before_all, true, trace->first);
}

void coverage_event(struct covered_stream *stream, int64_t time, int64_t process)
{
    struct covered_trace *trace = stream->trace;
    trace->coverage->now = time;
    if (stream->last_event == TIME_NONE)
        consider_beginning(stream, time);
    if (time > trace->cut)
        set_gap(trace, &trace->after_some, true, trace->cut);
    if (trace->partly_flushed)
        learn_of_timer(trace);
    take_hole_for_pause(trace);
    if (trace->stopping && trace->last_event != TIME_NONE && !has_just_rotated(trace))
        journal_doubt(trace->coverage->journal, earliest_loss(trace), time);
    trace->stopping = false;
    for (size_t i = 0; i < trace->coverage->with_lifetimes.count; i++)
        end_processes(trace->coverage->with_lifetimes.items[i], time, TIME_FOREVER);
    if (!trace->process || trace->process->id != process)
        note_process(trace, process);
    trace->process->ended = false;
    trace->process->last_event = trace->last_event = stream->last_event = time;
}

static int64_t last_heard(const struct covered_stream *stream)
{
    return time_max(time_max(stream->begin, stream->end), time_max(stream->last_event, 0));
}

void coverage_loss(struct covered_stream *stream, int64_t from, int64_t to)
{
    struct covered_trace *trace = stream->trace;
    if (from == TIME_NONE)
        set_gap(trace, &stream->losing, true, last_heard(stream));
    else
        journal_gap(trace->coverage->journal, from, to);
}

void coverage_stream_break(struct covered_stream *stream)
{
    struct covered_trace *trace = stream->trace;
    trace->cut = time_min(trace->cut, last_heard(stream));
    set_gap(trace, &trace->after_some, true, trace->cut);
}

/* Up to when a silence since `last_event` was the program's own, and not the tracer's stopping. */
static int64_t proven_silence(const struct covered_trace *trace, int64_t last_event)
{
    int64_t end = time_min(trace->cut, trace->last_end);
    if (end <= last_event)
        return last_event;
    if (trace->tracer == TRACER_OTHER || last_event == TIME_NONE)
        return end;
    bool may_have_slept = end - last_event >= STOP_SLEEP;
    return time_max(last_event, end - STOP_WORK - (may_have_slept ? STOP_SLEEP : 0));
}

static void end_trace(struct covered_trace *trace, bool others)
{
    struct coverage *coverage = trace->coverage;
    /* LTTng 2.11 adds a packet of no length to each stream when a stopped session is destroyed. */
    if (trace->hole.exists)
        trace->last_end = trace->hole.flushed;
    /* A whole stream ends with the others, and after the processes. */
    size_t ends = trace->lifetimes.list.count;
    int64_t last_gone = ends ? trace->lifetimes.list.items[ends - 1].gone : 0;
    if (coverage->cuts && trace->cut < time_max(trace->last_end - STOP_WORK, last_gone))
        set_gap(trace, &trace->after_some, true, trace->cut);
    set_gap(trace, &trace->after_some, false, time_max(coverage->now, last_gone));

    end_processes(trace, TIME_FOREVER, time_min(trace->cut, trace->last_end));
    others |= coverage->traces.count > 1 || trace->lifetimes.list.count;
    int64_t proven = proven_silence(trace, trace->last_event);
    for (size_t i = 0; i < trace->processes.records.count; i++) {
        const struct process *process = trace->processes.records.items[i];
        int64_t own = proven_silence(trace, process->last_event);
        if (!process->ended && (others || own < proven))
            journal_process_end(coverage->journal, own, process->id, ENDING_UNRECORDED);
    }
    coverage->proven = time_max(coverage->proven, proven);
}

void coverage_stream_end(struct covered_stream *stream, bool others)
{
    struct covered_trace *trace = stream->trace;
    if (!stream->packets)
        count_as_begun(trace);
    /* A packet that was recovered from a crash was never closed: it ends with its contents. */
    bool was_closed = stream->end > stream->last_event && !stream->began_empty;
    if (stream->packets && (trace->coverage->cuts || (was_closed && trace->tracer != TRACER_OTHER)))
        trace->cut = time_min(trace->cut, last_heard(stream));
    if (stream->losing) {
        trace->cut = time_min(trace->cut, last_heard(stream));
        set_gap(trace, &stream->losing, false, trace->coverage->now);
    }
    if (--trace->unended == 0)
        end_trace(trace, others);
}

void coverage_beacon(struct coverage *coverage, int64_t time)
{
    bool stopping = false;
    if (coverage->from_origin && !coverage->under_way)
        journal_gap(coverage->journal, time, time);
    coverage->live = coverage->under_way = true;
    coverage->now = time;
    journal_expect_hindsight(coverage->journal, false);
    for (size_t i = 0; i < coverage->traces.count; i++) {
        struct covered_trace *trace = coverage->traces.items[i];
        learn_of_timer(trace);
        /* Beacons go on when a session is stopped, but then say nothing about the program. */
        stopping |= trace->unended && trace->stopping && !has_just_rotated(trace);
    }
    if (!stopping)
        journal_complete(coverage->journal, time);
}

void coverage_finish(struct coverage *coverage)
{
    journal_complete(coverage->journal, coverage->proven);
}
