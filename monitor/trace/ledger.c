#include "trace/ledger.h"

#include "trace/table.h"
#include "trace/tape.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* At this size the older half is delivered, which leaves some 40,000 events of hindsight. */
    MOST_HELD_BYTES = 8 << 20
};

/* At one time, they come in this order, with the events before the last. */
enum entry_kind {
    ENTRY_GAP,
    ENTRY_DOUBT,
    ENTRY_PROCESS_END
};

struct entry {
    enum entry_kind kind;
    int64_t time;
    int64_t to; /* or the process */
};

/* One handler of one process. */
struct counter {
    int64_t first, last; /* the times of its events */
    int64_t job;
    bool running, done;
};

struct ledger {
    struct trace_sink sink;
    bool live, stopped, hindsight;
    int64_t delivered, latest;
    struct tape held;
    ARRAY(struct entry) entries; /* not yet delivered, the earliest last */
    size_t doubts, open_gaps;
    int64_t open_from, gaps_to;
    struct table counters;
    symbol call, ret, start_peh, start_aeh, done;
};

struct ledger *ledger_create(struct symbols *symbols, struct trace_sink sink, bool live)
{
    struct ledger *ledger = xcalloc(1, sizeof *ledger);
    *ledger = (struct ledger){
        .sink = sink,
        .live = live,
        .gaps_to = TIME_NONE,
        .call = symbols_intern(symbols, "handleAsyncEventCall"),
        .ret = symbols_intern(symbols, "handleAsyncEventRet"),
        .start_peh = symbols_intern(symbols, "start_peh"),
        .start_aeh = symbols_intern(symbols, "start_aeh"),
        .done = symbols_intern(symbols, "done_handler"),
    };
    return ledger;
}

void ledger_destroy(struct ledger *ledger)
{
    table_release(&ledger->counters);
    free(ledger->entries.items);
    free(ledger->held.bytes);
    free(ledger);
}

bool ledger_stopped(const struct ledger *ledger)
{
    return ledger->stopped;
}

static void add_entry(struct ledger *ledger, struct entry entry)
{
    entry.time = time_max(entry.time, ledger->delivered);
    if (entry.kind != ENTRY_PROCESS_END)
        entry.to = time_max(entry.to, entry.time);
    PUSH(ledger->entries, entry);
    struct entry *place = &ledger->entries.items[ledger->entries.count - 1];
    for (; place > ledger->entries.items; place--) {
        const struct entry *other = place - 1;
        if (other->time > entry.time || (other->time == entry.time && other->kind > entry.kind))
            break;
        *place = *other;
    }
    *place = entry;
}

/* A loss that job numbers show has made the doubt a gap by now. */
static bool is_dispelled(const struct ledger *ledger, const struct entry *doubt)
{
    bool witnessed = false;
    for (size_t i = 0; i < ledger->counters.records.count; i++) {
        const struct counter *counter = ledger->counters.records.items[i];
        if (counter->last < doubt->to && !counter->done)
            return false;
        witnessed |= counter->first < doubt->to;
    }
    return witnessed;
}

/* Those that belong before an event at `time`. */
static void deliver_entries(struct ledger *ledger, int64_t time)
{
    const struct trace_sink *sink = &ledger->sink;
    while (ledger->entries.count && !ledger->stopped) {
        struct entry entry = ledger->entries.items[ledger->entries.count - 1];
        if (entry.time > time || (entry.time == time && entry.kind == ENTRY_PROCESS_END))
            return;
        ledger->entries.count--;
        ledger->doubts -= entry.kind == ENTRY_DOUBT;
        if (entry.kind == ENTRY_DOUBT && is_dispelled(ledger, &entry))
            continue;
        ledger->delivered = entry.time;
        if (entry.kind != ENTRY_PROCESS_END)
            ledger->stopped = !sink->gap(sink->context, entry.time, entry.to);
        else if (sink->process_end)
            ledger->stopped = !sink->process_end(sink->context, entry.time, entry.to);
    }
}

static bool deliver_event(void *context, const struct event *event)
{
    struct ledger *ledger = context;
    if (ledger->entries.count)
        deliver_entries(ledger, event->time);
    ledger->delivered = event->time;
    if (!ledger->stopped)
        ledger->stopped = !ledger->sink.event(ledger->sink.context, event);
    return !ledger->stopped;
}

void ledger_gap(struct ledger *ledger, int64_t from, int64_t to)
{
    add_entry(ledger, (struct entry){ENTRY_GAP, from, to});
    ledger->gaps_to = time_max(ledger->gaps_to, to);
}

/* Enters as much of the open gaps as has passed. */
static void account_open_gaps(struct ledger *ledger, int64_t time)
{
    if (!ledger->open_gaps)
        return;
    ledger_gap(ledger, ledger->open_from, time);
    ledger->open_from = time;
}

static void deliver_held(struct ledger *ledger, size_t length)
{
    if (!length)
        return;
    struct tape *held = &ledger->held;
    struct tape_player player = {.sink = {.context = ledger, .event = deliver_event}};
    length = tape_play(&player, held->bytes, length);
    held->length = ledger->stopped ? 0 : held->length - length;
    if (held->length)
        memmove(held->bytes, held->bytes + length, held->length);
}

/* The handler has missed something between its last event and `time`. */
static void explain_miss(struct ledger *ledger, const struct counter *counter, int64_t time,
                         bool certain)
{
    for (size_t i = 0; i < ledger->entries.count; i++) {
        struct entry *entry = &ledger->entries.items[i];
        if (entry->kind == ENTRY_DOUBT && entry->to >= counter->last) {
            entry->kind = ENTRY_GAP;
            ledger->doubts--;
            ledger->gaps_to = time_max(ledger->gaps_to, entry->to);
        }
    }
    if (certain && ledger->gaps_to < counter->last && !ledger->open_gaps)
        ledger_gap(ledger, counter->last, time);
}

static void follow_jobs(struct ledger *ledger, const struct event *event)
{
    symbol channel = event->channel;
    bool starts = channel == ledger->start_peh || channel == ledger->start_aeh;
    if (!(event->job || starts || channel == ledger->done) || !event->count)
        return;
    uint64_t process = (uint64_t)event->process, name = (uint64_t)event->values[0].number;
    struct counter *counter = table_find(&ledger->counters, process, name);
    bool calls = channel == ledger->call;
    if (!counter) {
        counter = table_add(&ledger->counters, process, name, sizeof *counter);
        counter->first = event->time;
    } else if (event->job) {
        /* A program may leave out a return by mistake, but cannot make the numbers skip. */
        int64_t before = event->job - calls;
        if (before != counter->job || calls == counter->running)
            explain_miss(ledger, counter, event->time, before > counter->job);
    } else if (counter->running || counter->done != starts) {
        explain_miss(ledger, counter, event->time, false);
    }
    *counter =
        (struct counter){counter->first, event->time, event->job, calls, channel == ledger->done};
}

void ledger_event(struct ledger *ledger, const struct event *event)
{
    follow_jobs(ledger, event);
    ledger->latest = event->time;
    if (ledger->live || !(ledger->hindsight || ledger->doubts || ledger->open_gaps)) {
        account_open_gaps(ledger, event->time);
        deliver_held(ledger, ledger->held.length);
        deliver_event(ledger, event);
        return;
    }
    tape_sink(&ledger->held).event(&ledger->held, event);
    if (ledger->held.length >= MOST_HELD_BYTES) {
        account_open_gaps(ledger, event->time);
        deliver_held(ledger, MOST_HELD_BYTES / 2);
    }
}

void ledger_open_gap(struct ledger *ledger, int64_t from)
{
    ledger->open_from = ledger->open_gaps++ ? time_min(ledger->open_from, from) : from;
}

void ledger_close_gap(struct ledger *ledger, int64_t to)
{
    account_open_gaps(ledger, to);
    ledger->open_gaps--;
}

void ledger_doubt(struct ledger *ledger, int64_t from, int64_t to)
{
    if (ledger->live) {
        ledger_gap(ledger, from, to);
        return;
    }
    add_entry(ledger, (struct entry){ENTRY_DOUBT, from, to});
    ledger->doubts++;
}

void ledger_drop_doubts(struct ledger *ledger)
{
    size_t kept = 0;
    for (size_t i = 0; i < ledger->entries.count; i++)
        if (ledger->entries.items[i].kind != ENTRY_DOUBT)
            ledger->entries.items[kept++] = ledger->entries.items[i];
    ledger->entries.count = kept;
    ledger->doubts = 0;
}

void ledger_expect_hindsight(struct ledger *ledger, bool expected)
{
    ledger->hindsight = expected;
}

void ledger_process_end(struct ledger *ledger, int64_t time, int64_t process)
{
    add_entry(ledger, (struct entry){ENTRY_PROCESS_END, time, process});
}

void ledger_complete(struct ledger *ledger, int64_t time)
{
    time = time_max(time, ledger->latest);
    account_open_gaps(ledger, time);
    deliver_held(ledger, ledger->held.length);
    deliver_entries(ledger, TIME_FOREVER);
    ledger->delivered = time_max(ledger->delivered, time);
    ledger_settle(ledger);
}

int64_t ledger_settle(struct ledger *ledger)
{
    if (!ledger->stopped)
        ledger->stopped = !ledger->sink.complete(ledger->sink.context, ledger->delivered);
    return ledger->delivered;
}
