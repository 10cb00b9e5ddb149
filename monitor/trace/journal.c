#include "trace/journal.h"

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
    enum ending ending;
};

/* One handler of one process. */
struct counter {
    int64_t first, last; /* the times of its events */
    int64_t job;
    bool running, done;
};

struct journal {
    struct trace_sink sink;
    bool live, stopped, hindsight;
    int64_t delivered, latest;
    struct tape held;
    ARRAY(struct entry) entries; /* the earliest first */
    size_t past_entries;         /* these have been delivered */
    size_t doubts, open_gaps;
    int64_t open_from, gaps_to;
    struct table counters;
    symbol call, ret, start_peh, start_aeh, done;
};

struct journal *journal_create(struct symbols *symbols, struct trace_sink sink, bool live)
{
    struct journal *journal = xcalloc(1, sizeof *journal);
    *journal = (struct journal){
        .sink = sink,
        .live = live,
        .gaps_to = TIME_NONE,
        .call = symbols_intern(symbols, "handleAsyncEventCall"),
        .ret = symbols_intern(symbols, "handleAsyncEventRet"),
        .start_peh = symbols_intern(symbols, "start_peh"),
        .start_aeh = symbols_intern(symbols, "start_aeh"),
        .done = symbols_intern(symbols, "done_handler"),
    };
    return journal;
}

void journal_destroy(struct journal *journal)
{
    table_release(&journal->counters);
    free(journal->entries.items);
    free(journal->held.bytes);
    free(journal);
}

bool journal_stopped(const struct journal *journal)
{
    return journal->stopped;
}

static void add_entry(struct journal *journal, struct entry entry)
{
    entry.time = time_max(entry.time, journal->delivered);
    if (entry.kind != ENTRY_PROCESS_END)
        entry.to = time_max(entry.to, entry.time);
    PUSH(journal->entries, entry);
    struct entry *place = &journal->entries.items[journal->entries.count - 1];
    for (; place > journal->entries.items + journal->past_entries; place--) {
        const struct entry *other = place - 1;
        if (other->time < entry.time || (other->time == entry.time && other->kind <= entry.kind))
            break;
        *place = *other;
    }
    *place = entry;
}

/* A loss that job numbers show has made the doubt a gap by now. */
static bool is_dispelled(const struct journal *journal, const struct entry *doubt)
{
    bool witnessed = false;
    for (size_t i = 0; i < journal->counters.records.count; i++) {
        const struct counter *counter = journal->counters.records.items[i];
        if (counter->last < doubt->to && !counter->done)
            return false;
        witnessed |= counter->first < doubt->to;
    }
    return witnessed;
}

/* Moves the rest up only when they are no more than those before them. */
static void drop_first_entry(struct journal *journal)
{
    size_t left = journal->entries.count - ++journal->past_entries;
    if (left > journal->past_entries)
        return;
    memmove(journal->entries.items, journal->entries.items + journal->past_entries,
            left * sizeof(struct entry));
    journal->entries.count = left;
    journal->past_entries = 0;
}

/* Those that belong before an event at `time`. */
static void deliver_entries(struct journal *journal, int64_t time)
{
    const struct trace_sink *sink = &journal->sink;
    while (journal->entries.count && !journal->stopped) {
        struct entry entry = journal->entries.items[journal->past_entries];
        if (entry.time > time || (entry.time == time && entry.kind == ENTRY_PROCESS_END))
            return;
        drop_first_entry(journal);
        journal->doubts -= entry.kind == ENTRY_DOUBT;
        if (entry.kind == ENTRY_DOUBT && is_dispelled(journal, &entry))
            continue;
        journal->delivered = entry.time;
        if (entry.kind != ENTRY_PROCESS_END)
            journal->stopped = !sink->gap(sink->context, entry.time, entry.to);
        else if (sink->process_end)
            journal->stopped =
                !sink->process_end(sink->context, entry.time, entry.to, entry.ending);
    }
}

static bool deliver_event(void *context, const struct event *event)
{
    struct journal *journal = context;
    if (journal->entries.count)
        deliver_entries(journal, event->time);
    journal->delivered = event->time;
    if (!journal->stopped)
        journal->stopped = !journal->sink.event(journal->sink.context, event);
    return !journal->stopped;
}

void journal_gap(struct journal *journal, int64_t from, int64_t to)
{
    add_entry(journal, (struct entry){.kind = ENTRY_GAP, .time = from, .to = to});
    journal->gaps_to = time_max(journal->gaps_to, to);
}

/* Enters as much of the open gaps as has passed. */
static void account_open_gaps(struct journal *journal, int64_t time)
{
    if (!journal->open_gaps)
        return;
    journal_gap(journal, journal->open_from, time);
    journal->open_from = time;
}

static void deliver_held(struct journal *journal, size_t length)
{
    if (!length)
        return;
    struct tape *held = &journal->held;
    struct tape_player player = {.sink = {.context = journal, .event = deliver_event}};
    length = tape_play(&player, held->bytes, length);
    held->length = journal->stopped ? 0 : held->length - length;
    if (held->length)
        memmove(held->bytes, held->bytes + length, held->length);
}

/* The handler has missed something between its last event and `time`. */
static void explain_miss(struct journal *journal, const struct counter *counter, int64_t time,
                         bool certain)
{
    for (size_t i = journal->past_entries; journal->doubts && i < journal->entries.count; i++) {
        struct entry *entry = &journal->entries.items[i];
        if (entry->kind == ENTRY_DOUBT && entry->to >= counter->last) {
            entry->kind = ENTRY_GAP;
            journal->doubts--;
            journal->gaps_to = time_max(journal->gaps_to, entry->to);
        }
    }
    if (certain && journal->gaps_to < counter->last && !journal->open_gaps)
        journal_gap(journal, counter->last, time);
}

static void follow_jobs(struct journal *journal, const struct event *event)
{
    symbol channel = event->channel;
    bool starts = channel == journal->start_peh || channel == journal->start_aeh;
    if (!(event->job || starts || channel == journal->done) || !event->count)
        return;
    uint64_t process = (uint64_t)event->process, name = (uint64_t)event->values[0].number;
    struct counter *counter = table_find(&journal->counters, process, name);
    bool calls = channel == journal->call;
    if (!counter) {
        counter = table_add(&journal->counters, process, name, sizeof *counter);
        counter->first = event->time;
    } else if (event->job) {
        /* A program may leave out a return by mistake, but cannot make the numbers skip. */
        int64_t before = event->job - calls;
        /* After its `done`, one of the shim's carries on, and any other starts from 1. */
        int64_t expected = counter->done && before != counter->job ? 0 : counter->job;
        if (before != expected || calls == counter->running)
            explain_miss(journal, counter, event->time, before > expected);
    } else if (counter->running || counter->done != starts) {
        explain_miss(journal, counter, event->time, false);
    }
    bool is_done = channel == journal->done;
    *counter = (struct counter){counter->first, event->time, is_done ? counter->job : event->job,
                                calls, is_done};
}

void journal_event(struct journal *journal, const struct event *event)
{
    follow_jobs(journal, event);
    journal->latest = event->time;
    if (journal->live || !(journal->hindsight || journal->doubts || journal->open_gaps)) {
        account_open_gaps(journal, event->time);
        deliver_held(journal, journal->held.length);
        deliver_event(journal, event);
        return;
    }
    tape_sink(&journal->held).event(&journal->held, event);
    if (journal->held.length >= MOST_HELD_BYTES) {
        account_open_gaps(journal, event->time);
        deliver_held(journal, MOST_HELD_BYTES / 2);
    }
}

void journal_open_gap(struct journal *journal, int64_t from)
{
    journal->open_from = journal->open_gaps++ ? time_min(journal->open_from, from) : from;
}

void journal_close_gap(struct journal *journal, int64_t to)
{
    account_open_gaps(journal, to);
    journal->open_gaps--;
}

void journal_doubt(struct journal *journal, int64_t from, int64_t to)
{
    if (journal->live) {
        journal_gap(journal, from, to);
        return;
    }
    add_entry(journal, (struct entry){.kind = ENTRY_DOUBT, .time = from, .to = to});
    journal->doubts++;
}

void journal_drop_doubts(struct journal *journal)
{
    size_t kept = 0;
    for (size_t i = journal->past_entries; i < journal->entries.count; i++)
        if (journal->entries.items[i].kind != ENTRY_DOUBT)
            journal->entries.items[kept++] = journal->entries.items[i];
    journal->entries.count = kept;
    journal->doubts = journal->past_entries = 0;
}

void journal_expect_hindsight(struct journal *journal, bool expected)
{
    journal->hindsight = expected;
}

void journal_process_end(struct journal *journal, int64_t time, int64_t process, enum ending ending)
{
    add_entry(journal, (struct entry){ENTRY_PROCESS_END, time, process, ending});
}

void journal_complete(struct journal *journal, int64_t time)
{
    time = time_max(time, journal->latest);
    account_open_gaps(journal, time);
    deliver_held(journal, journal->held.length);
    deliver_entries(journal, TIME_FOREVER);
    journal->delivered = time_max(journal->delivered, time);
    journal_settle(journal);
}

int64_t journal_settle(struct journal *journal)
{
    if (!journal->stopped)
        journal->stopped = !journal->sink.complete(journal->sink.context, journal->delivered);
    return journal->delivered;
}
