/*
 * Puts a recording's gaps and process ends in order among its events.
 *
 * Some are known only in hindsight, so while one may be coming the ledger holds a few megabytes of
 * events back. It also follows the probes' job numbers, which prove a loss that the packets do not
 * show, or prove that nothing was missed where the packets leave a doubt.
 *
 * A time that lies before what has been delivered is moved up to that.
 */
#ifndef TRACE_LEDGER_H
#define TRACE_LEDGER_H

#include "trace/event.h"

struct ledger;

/* A live ledger holds nothing back, and so takes every doubt for a gap. */
struct ledger *ledger_create(struct symbols *symbols, struct trace_sink sink, bool live);
void ledger_destroy(struct ledger *ledger);

/* Whether the sink has asked to stop. Nothing more is delivered then. */
bool ledger_stopped(const struct ledger *ledger);

/* Times never decrease. */
void ledger_event(struct ledger *ledger, const struct event *event);

void ledger_gap(struct ledger *ledger, int64_t from, int64_t to);

/* A gap whose end is not known yet. Any number may be open. */
void ledger_open_gap(struct ledger *ledger, int64_t from);
void ledger_close_gap(struct ledger *ledger, int64_t to);

/* A gap, unless every handler that was running carries on after it with its next job. */
void ledger_doubt(struct ledger *ledger, int64_t from, int64_t to);

/* The doubts so far were groundless, except those that job numbers have borne out. */
void ledger_drop_doubts(struct ledger *ledger);

/* Whether a process's end may be dated before the last event. */
void ledger_expect_hindsight(struct ledger *ledger, bool expected);
void ledger_process_end(struct ledger *ledger, int64_t time, int64_t process);

/* Delivers all that is held, and then says that the trace is complete up to `time`. */
void ledger_complete(struct ledger *ledger, int64_t time);

/* Says that the trace is complete up to what has been delivered, and returns that time. */
int64_t ledger_settle(struct ledger *ledger);

#endif
