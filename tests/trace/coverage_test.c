/* Which gaps follow from where packets begin and end, in cases that LTTng gives only by chance. */
#include "support/suite.h"
#include "trace/coverage.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MS 1000000

static bool ignore_event(void *context, const struct event *event)
{
    (void)context, (void)event;
    return true;
}

static bool list_gap(void *context, int64_t from, int64_t to)
{
    text_printf(context, "lost %g..%g, ", (double)from / MS, (double)to / MS);
    return true;
}

static bool list_process_end(void *context, int64_t time, int64_t process, enum ending ending)
{
    text_printf(context, "%d %s %g, ", (int)process,
                ending == ENDING_UNRECORDED ? "ends" : ending_name(ending), (double)time / MS);
    return true;
}

static bool list_end(void *context, int64_t time)
{
    text_printf(context, "end %g", (double)time / MS);
    return true;
}

static void add_event(struct journal *journal, struct symbols *symbols, struct event event,
                      const char *channel)
{
    struct value handler = value_of(VALUE_ID, symbols_intern(symbols, "H"));
    event.channel = symbols_intern(symbols, channel);
    event.values = &handler;
    event.count = 1;
    journal_event(journal, &event);
}

/*
 * A script has a word for each message: the stream (a or b), what happens, and when, in ms.
 *   [ ]  a packet begins, ends     e f  an event of process 1, 2     j  a job; #N gives its number
 *   ?    a loss without times      .    the stream ends                d  the handler is done
 */
static bool gives(enum tracer tracer, const char *script, const char *expected)
{
    struct text got = {0};
    struct symbols *symbols = symbols_create();
    struct journal *journal =
        journal_create(symbols,
                       (struct trace_sink){&got, NULL, ignore_event, list_gap, list_end,
                                           list_process_end, NULL, NULL, NULL},
                       false);
    struct coverage *coverage = coverage_create(journal, false, false);
    struct covered_trace *trace = coverage_add_trace(coverage, tracer);
    struct covered_stream *streams[] = {coverage_add_stream(trace), coverage_add_stream(trace)};
    for (char *at = (char *)script; *at; at += *at == ' ') {
        struct covered_stream *stream = streams[at[0] - 'a'];
        char what = at[1];
        struct event event = BLANK_EVENT;
        at += 2;
        if (what != '.' && what != '?')
            event.time = (int64_t)(strtod(at, &at) * MS + 0.5);
        event.process = what == 'f' ? 2 : 1;
        event.job = *at == '#' ? strtol(at + 1, &at, 10) : 0;
        if (what == '[') {
            coverage_packet_begin(stream, event.time);
        } else if (what == ']') {
            coverage_packet_end(stream, event.time);
        } else if (what == '?') {
            coverage_loss(stream, TIME_NONE, TIME_NONE);
        } else if (what == '.') {
            coverage_stream_end(stream, false);
        } else {
            coverage_event(stream, event.time, event.process);
            const char *other = what == 'd' ? "done_handler" : "other";
            add_event(journal, symbols, event, event.job ? "handleAsyncEventCall" : other);
            if (event.job)
                add_event(journal, symbols, event, "handleAsyncEventRet");
        }
    }
    coverage_finish(coverage);
    bool same = strcmp(text_borrow(&got), expected) == 0;
    if (!same)
        fprintf(stderr, "got: %s\n", text_borrow(&got));
    coverage_destroy(coverage);
    journal_destroy(journal);
    symbols_destroy(symbols);
    text_release(&got);
    return same;
}

static bool lttng_gives(const char *script, const char *expected)
{
    return gives(TRACER_LTTNG, script, expected);
}

static void the_last_silence_is_partly_the_tracers(void)
{
    CU_ASSERT(lttng_gives("a[0 b[1 ae5 a]210 a. b]210 b.", "end 5"));
    CU_ASSERT(lttng_gives("a[0 b[1 ae5 a]105 a. b]105 b.", "end 55"));
    CU_ASSERT(lttng_gives("a[0 b[1 ae5 a]1000 a. b]1001 b.", "end 750"));
    CU_ASSERT(gives(TRACER_OTHER, "a[0 ae0 b[3 a]9 a. be10 b]20 b.", "end 20"));
}

static void processes_are_stopped_one_by_one(void)
{
    CU_ASSERT(lttng_gives("a[0 b[1 ae90 af100 af290 a]300 a. b]300 b.", "1 ends 90, end 290"));
}

static void only_what_all_streams_cover_is_whole(void)
{
    CU_ASSERT(lttng_gives("a[0 ae1 b[7 be7 a]9 a. b]9 b.", "lost 0..7, lost 0..7, end 7"));
    CU_ASSERT(lttng_gives("a[0 b[1 ae2 a]5 a. be8 b]9 b.", "lost 5..9, end 8"));
    /* As lttng-crash recovers them. */
    CU_ASSERT(lttng_gives("a[0 b[1 b]1 b. ae2 ae8 a]8 a.", "end 8"));
}

static void a_loss_without_times_lasts_the_next_packet(void)
{
    CU_ASSERT(gives(TRACER_OTHER, "a[0 b[0 a]2 a? be3 a[4 a]6 be7 a. b]8 b.", "lost 2..6, end 8"));
}

#define FLUSHED "a[0 b[1 aj5#1 a]100 b]100 "
#define ENDED " a]410 a. b[410 b]410 b."

static void a_flush_of_all_streams_may_be_a_stop(void)
{
    CU_ASSERT(lttng_gives(FLUSHED "a[400 ae400 aj401#9" ENDED, "lost 5..400, end 401"));
    CU_ASSERT(lttng_gives(FLUSHED "a[400 ae400" ENDED, "lost 5..400, end 400"));
    CU_ASSERT(lttng_gives(FLUSHED "a[400 aj400#2" ENDED, "end 400"));
    CU_ASSERT(gives(TRACER_LTTNG_UNPAUSED, FLUSHED "a[400 ae400" ENDED, "end 400"));
}

static void a_rotation_or_a_timer_is_no_stop(void)
{
    CU_ASSERT(lttng_gives(FLUSHED "a[100.1 a]100.1 b[100.1 b]100.1 a[400 ae400" ENDED, "end 400"));
    CU_ASSERT(lttng_gives(FLUSHED "a[150 ae150 a]200 a[400 ae400" ENDED, "end 400"));
    CU_ASSERT(lttng_gives(FLUSHED
                          "a[150 ae150 a]200 a[250 ae250 a]260 b[260 b]260 a[400 ae400" ENDED,
                          "lost 250..400, end 400"));
}

static void empty_packets_at_the_end_are_no_pause(void)
{
    CU_ASSERT(lttng_gives(FLUSHED "a[300 a]300 a. b[300.1 b]300.1 b.", "end 50"));
    /* Nor does the time until the session is destroyed count as silence. */
    CU_ASSERT(lttng_gives(FLUSHED "a[9000 a]9000 a. b[9005 b]9005 b.", "end 50"));
    CU_ASSERT(
        lttng_gives(FLUSHED "a[300 a]300 b[300 b]300 a[400 ae400" ENDED, "lost 5..400, end 400"));
    CU_ASSERT(lttng_gives(FLUSHED "a[300 b[300 a]400 a. b]400 b.", "lost 5..300, end 150"));
}

static void skipped_job_numbers_are_a_loss(void)
{
    CU_ASSERT(lttng_gives("a[0 b[1 aj5#1 aj15#2 aj45#5 a]50 a. b]50 b.", "lost 15..45, end 45"));
    CU_ASSERT(lttng_gives("a[0 b[1 aj5#1 ad15 aj45#3 a]50 a. b]50 b.", "lost 15..45, end 45"));
    CU_ASSERT(lttng_gives("a[0 b[1 aj5#1 ad15 aj45#2 a]50 a. b]50 b.", "end 45"));
    CU_ASSERT(lttng_gives("a[0 b[1 aj5#1 ad15 aj45#1 a]50 a. b]50 b.", "end 45"));
}

int main(void)
{
    return RUN_SUITE(
        "coverage", TEST(the_last_silence_is_partly_the_tracers),
        TEST(processes_are_stopped_one_by_one), TEST(only_what_all_streams_cover_is_whole),
        TEST(a_loss_without_times_lasts_the_next_packet),
        TEST(a_flush_of_all_streams_may_be_a_stop), TEST(a_rotation_or_a_timer_is_no_stop),
        TEST(empty_packets_at_the_end_are_no_pause), TEST(skipped_job_numbers_are_a_loss));
}
