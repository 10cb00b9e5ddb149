/*
 * Puts a recording's gaps and process ends in order among its events.
 *
 * Some are known only in hindsight, so while one may be coming the journal holds a few megabytes of
 * events back. It also follows the probes' job numbers, which prove a loss that the packets do not
 * show, or prove that nothing was missed where the packets leave a doubt.
 *
 * A time that lies before what has been delivered is moved up to that.
 */
#ifndef TRACE_JOURNAL_H
#define TRACE_JOURNAL_H

#include "trace/event.h"

struct journal;

/* A live journal holds nothing back, and so takes every doubt for a gap. */
struct journal *journal_create(struct symbols *symbols, struct trace_sink sink, bool live);
void journal_destroy(struct journal *journal);

/* Whether the sink has asked to stop. Nothing more is delivered then. */
bool journal_stopped(const struct journal *journal);

/* Times never decrease. */
void journal_event(struct journal *journal, const struct event *event);

void journal_gap(struct journal *journal, int64_t from, int64_t to);

/* A gap whose end is not known yet. Any number may be open. */
void journal_open_gap(struct journal *journal, int64_t from);
void journal_close_gap(struct journal *journal, int64_t to);

/* A gap, unless every handler that was running carries on after it with its next job. */
void journal_doubt(struct journal *journal, int64_t from, int64_t to);

/* The doubts so far were groundless, except those that job numbers have borne out. */
void journal_drop_doubts(struct journal *journal);

/* Whether a process's end may be dated before the last event. */
void journal_expect_hindsight(struct journal *journal, bool expected);
void journal_process_end(struct journal *journal, int64_t time, int64_t process,
                         enum ending ending);

/* Delivers all that is held, and then says that the trace is complete up to `time`. */
void journal_complete(struct journal *journal, int64_t time);

/* Says that the trace is complete up to what has been delivered, and returns that time. */
int64_t journal_settle(struct journal *journal);

#endif
