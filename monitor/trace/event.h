/* What every trace reader produces, whatever it reads. */
#ifndef TRACE_EVENT_H
#define TRACE_EVENT_H

#include "base/duration.h"
#include "base/value.h"
#include "trace/fact.h"

enum event_flag {
    /* Its handler has no way to say "done": it comes from a binding or from the preload shim. */
    EVENT_OPEN_ENDED = 1,
    /* Its handler belongs to no mission. One event says so for all that follow. */
    EVENT_NO_MISSION = 2,
    /* Bindings made it of the same event of the trace as the one before it. */
    EVENT_ADDED = 4
};

/* Why nothing more is heard of a process. */
enum ending {
    ENDING_UNRECORDED, /* its recording ends, and nothing is known of the process itself */
    ENDING_EXITED,
    ENDING_KILLED,      /* by a signal that is no crash */
    ENDING_CRASHED,     /* by a signal such as SIGSEGV or SIGABRT */
    ENDING_GONE,        /* in one of those three ways */
    ENDING_INTERRUPTED, /* on the recorder's request */
    ENDING_RUNNING,     /* it outlives the recording */
    ENDING_COUNT
};

/* As text traces and recordings spell it. */
static inline const char *ending_name(enum ending ending)
{
    static const char *const names[ENDING_COUNT] = {
        "unrecorded", "exited", "killed", "crashed", "gone", "interrupted", "running"};
    return names[ending];
}

enum field_kind {
    FIELD_SIGNED,
    FIELD_UNSIGNED,
    FIELD_HEX, /* unsigned, and shown in hexadecimal */
    FIELD_TEXT
};

/* Of somebody else's tracepoint: what bindings test. Several may share a name. */
struct event_field {
    symbol name;
    enum field_kind kind;
    union {
        uint64_t number;
        const char *text;
    };
};

/* Times are nanoseconds from the trace's origin. */
struct event {
    int64_t time;
    symbol channel;
    uint32_t count;             /* at most MAX_EVENT_VALUES; the rest are unobserved */
    const struct value *values; /* borrowed for the call */

    int64_t origin;  /* the instant that it reports, where not its stamp; else TIME_NONE */
    int64_t release; /* of a call: when the program says the job was released; else TIME_NONE */
    int64_t job;     /* the program's number for the job, from 1; else 0 */
    symbol by;       /* the handler or mission whose code emitted it; else NO_SYMBOL */
    uint32_t flags;
    int64_t process, thread; /* 0 where not known */
    int32_t cpu;             /* -1 where not known */

    uint32_t field_count; /* 0 unless the reader was asked for fields */
    const struct event_field *fields;
};

/* The handler or mission that an event on one of the framework's channels is about, or none. */
static inline symbol subject_of(const struct event *event)
{
    return event->count && event->values[0].kind == VALUE_ID ? (symbol)event->values[0].number
                                                             : NO_SYMBOL;
}

/* On these the shim makes remarks for scjmon itself. They are never a handler's. */
bool is_remark_channel(const char *channel);

#define NAMES_REMARK "scj:names" /* see aliases.h */
#define BUSY_REMARK "scj:busy"   /* that handler's jobs come too fast, and go unlogged */

/* An event that says nothing yet. */
#define BLANK_EVENT ((struct event){.origin = TIME_NONE, .release = TIME_NONE, .cpu = -1})

/*
 * Receives one trace: `begin` once, then the rest in order of time (a gap by its `from`).
 * A function that returns false stops the reader, without an error.
 */
struct trace_sink {
    void *context;
    /* `epoch_ns` is the origin since 1970, or TIME_NONE. */
    void (*begin)(void *context, int64_t epoch_ns);
    bool (*event)(void *context, const struct event *event);
    /* Events may be missing from `from` to `to`, both included. Real ones may lie between. */
    bool (*gap)(void *context, int64_t from, int64_t to);
    /* No event before `time` is still to come: an `end` line, a packet's end, a live beacon. */
    bool (*complete)(void *context, int64_t time);
    /*
     * Optional. One process is heard of up to `time` while the trace goes on. Unless it is
     * ENDING_UNRECORDED, it was alive then. Should its ID come again, it is joined wherever it is.
     */
    bool (*process_end)(void *context, int64_t time, int64_t process, enum ending ending);
    /* Something that the user should know. Damage rules out a pass. */
    void (*note)(void *context, bool damage, const char *message);
    /* Only for a request with bindings, at the end: one of this handler's has matched nothing. */
    void (*unmatched)(void *context, symbol handler, const char *explanation);
    /* Optional. It is borrowed for the call, and may come at any time after `begin`. */
    void (*fact)(void *context, const struct fact *fact);
};

/* One that does nothing, for a caller to fill in the few functions that it needs. */
struct trace_sink ignoring_sink(void);

#endif
