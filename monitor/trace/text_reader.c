#include "trace/text_reader.h"

#include "base/input.h"
#include "base/suggest.h"
#include "trace/binder.h"
#include "trace/limits.h"
#include "trace/text_fact.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum attribute {
    ATTRIBUTE_JOB,
    ATTRIBUTE_RELEASE,
    ATTRIBUTE_PID,
    ATTRIBUTE_TID,
    ATTRIBUTE_CPU,
    ATTRIBUTE_BY,
    ATTRIBUTE_ORIGIN,
    ATTRIBUTE_OPEN_ENDED,
    ATTRIBUTE_NO_MISSION,
    ATTRIBUTE_COUNT
};

static const char *const attribute_names[ATTRIBUTE_COUNT] = {
    "job", "release", "pid", "tid", "cpu", "by", "origin", "open_ended", "no_mission"};

struct text_reader {
    struct scanner scanner;
    const struct trace_request *request;
    struct trace_sink sink;
    symbol lost, end;
    bool begun;
    int64_t epoch, time;
    struct value values[MAX_EVENT_VALUES];
    struct event_field fields[MAX_FIELDS];
};

static void begin(struct text_reader *reader)
{
    if (!reader->begun)
        reader->sink.begin(reader->sink.context, reader->epoch);
    reader->begun = true;
}

static bool at_line_end(const struct scanner *scanner)
{
    return *scanner->at == '\n' || *scanner->at == '#';
}

/* Moves to the next word. */
static inline bool separate(struct scanner *scanner)
{
    const char *before = scanner->at;
    skip_blanks(scanner);
    return scanner->at > before || at_line_end(scanner) ||
           scanner_fail(scanner, before, "expected a space: a line is TIME CHANNEL VALUE...");
}

static bool expect_line_end(struct scanner *scanner)
{
    skip_blanks(scanner);
    return at_line_end(scanner) || scanner_fail(scanner, scanner->at, "expected the line's end");
}

static bool spells(const char *at, const char *end, const char *word)
{
    for (; at < end && *at == *word; word++)
        at++;
    return at == end && !*word;
}

static bool take_word(struct scanner *scanner, const char *word)
{
    const char *end = word_end(scanner->at);
    if (!spells(scanner->at, end, word))
        return false;
    scanner->at = end;
    return true;
}

static bool scan_count(struct scanner *scanner, int64_t least, int64_t most, int64_t *count)
{
    const char *start = scanner->at;
    struct event_field number;
    scanner->at = word_end(start);
    if (!field_parse_number(start, (size_t)(scanner->at - start), &number) ||
        (number.kind != FIELD_SIGNED && number.number > INT64_MAX) ||
        (int64_t)number.number < least || (int64_t)number.number > most)
        return scanner_fail(scanner, start, "expected a whole number in range");
    *count = (int64_t)number.number;
    return true;
}

static bool scan_attribute_value(struct text_reader *reader, enum attribute attribute,
                                 struct event *event)
{
    struct scanner *scanner = &reader->scanner;
    int64_t cpu = -1;
    switch (attribute) {
    case ATTRIBUTE_JOB:
        return scan_count(scanner, 0, INT64_MAX, &event->job);
    case ATTRIBUTE_RELEASE:
        return scan_time(scanner, reader->request->unit, &event->release);
    case ATTRIBUTE_ORIGIN:
        return scan_time(scanner, reader->request->unit, &event->origin);
    case ATTRIBUTE_PID:
        return scan_count(scanner, INT64_MIN, INT64_MAX, &event->process);
    case ATTRIBUTE_TID:
        return scan_count(scanner, INT64_MIN, INT64_MAX, &event->thread);
    case ATTRIBUTE_CPU:
        scan_count(scanner, 0, INT32_MAX, &cpu);
        event->cpu = (int32_t)cpu;
        return cpu >= 0;
    case ATTRIBUTE_BY:
        return scan_name(scanner, &event->by);
    default:
        if (take_word(scanner, "true")) {
            event->flags |= attribute == ATTRIBUTE_OPEN_ENDED ? EVENT_OPEN_ENDED : EVENT_NO_MISSION;
            return true;
        }
        return take_word(scanner, "false") ||
               scanner_fail(scanner, scanner->at, "expected true or false");
    }
}

static bool fail_attribute(struct scanner *scanner, const char *end)
{
    struct suggestion suggestion = {
        .wrong = arena_strndup(&scanner->arena, scanner->at, (size_t)(end - scanner->at))};
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        suggestion_consider(&suggestion, attribute_names[i]);
    if (suggestion.nearest)
        return scanner_fail(scanner, scanner->at, "unknown attribute '%s'; did you mean '%s'?",
                            suggestion.wrong, suggestion.nearest);
    return scanner_fail(scanner, scanner->at,
                        "unknown attribute '%s'; a tracepoint's field is written .NAME=VALUE",
                        suggestion.wrong);
}

/* `equals` is where its name ends. `given` has a bit for each attribute so far. */
static bool scan_attribute(struct text_reader *reader, const char *equals, unsigned *given,
                           struct event *event)
{
    struct scanner *scanner = &reader->scanner;
    for (enum attribute attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        const char *name = attribute_names[attribute];
        if (!spells(scanner->at, equals, name))
            continue;
        if (*given & 1U << attribute)
            return scanner_fail(scanner, scanner->at, "'%s' is given twice", name);
        *given |= 1U << attribute;
        scanner->at = equals + 1;
        return scan_attribute_value(reader, attribute, event);
    }
    return fail_attribute(scanner, equals);
}

static bool scan_named_field(struct text_reader *reader, struct event *event)
{
    struct scanner *scanner = &reader->scanner;
    if (event->field_count == MAX_FIELDS)
        return scanner_fail(scanner, scanner->at, "an event has at most %d fields", MAX_FIELDS);
    struct event_field *field = &reader->fields[event->field_count++];
    scanner->at++;
    if (!scan_name(scanner, &field->name))
        return false;
    if (*scanner->at != '=')
        return scanner_fail(scanner, scanner->at, "expected '=': a field is written .NAME=VALUE");
    scanner->at++;
    return scan_field(scanner, field);
}

static bool scan_rest(struct text_reader *reader, struct event *event)
{
    struct scanner *scanner = &reader->scanner;
    unsigned given = 0;
    while (separate(scanner)) {
        if (at_line_end(scanner))
            return true;
        const char *end = word_end(scanner->at);
        bool scanned;
        if (*scanner->at == '.' && (*end == '=' || *end == '"'))
            scanned = scan_named_field(reader, event);
        else if (*end == '=' && end > scanner->at)
            scanned = scan_attribute(reader, end, &given, event);
        else if (event->count < MAX_EVENT_VALUES)
            scanned = scan_value(scanner, &reader->values[event->count++]);
        else
            scanned = scanner_fail(scanner, scanner->at, "an event has at most %d values",
                                   MAX_EVENT_VALUES);
        if (!scanned)
            return false;
    }
    return false;
}

static bool read_gap(struct text_reader *reader)
{
    struct scanner *scanner = &reader->scanner;
    skip_blanks(scanner);
    const char *start = scanner->at;
    int64_t to;
    if (!scan_time(scanner, reader->request->unit, &to) || !expect_line_end(scanner))
        return false;
    if (to < reader->time)
        return scanner_fail(scanner, start, "this gap ends before it begins");
    return reader->sink.gap(reader->sink.context, reader->time, to);
}

static bool scan_ending(struct scanner *scanner, enum ending *ending)
{
    skip_blanks(scanner);
    const char *start = scanner->at;
    if (at_line_end(scanner))
        return true;
    if (take_word(scanner, "process") && *scanner->at == '=') {
        scanner->at++;
        for (*ending = ENDING_EXITED; *ending < ENDING_COUNT; ++*ending)
            if (take_word(scanner, ending_name(*ending)))
                return true;
    }
    return scanner_fail(scanner, start,
                        "expected the line's end, or process= and one of exited, killed, crashed, "
                        "gone, interrupted and running");
}

static bool read_end(struct text_reader *reader)
{
    struct scanner *scanner = &reader->scanner;
    const struct trace_sink *sink = &reader->sink;
    skip_blanks(scanner);
    if (at_line_end(scanner))
        return sink->complete(sink->context, reader->time);
    int64_t process = 0;
    if (!take_word(scanner, "pid") || *scanner->at != '=')
        return scanner_fail(scanner, scanner->at,
                            "'end' takes no values; a channel of that name needs quotes");
    scanner->at++;
    enum ending ending = ENDING_UNRECORDED;
    return scan_count(scanner, INT64_MIN, INT64_MAX, &process) && scan_ending(scanner, &ending) &&
           expect_line_end(scanner) &&
           (!sink->process_end || sink->process_end(sink->context, reader->time, process, ending));
}

static bool read_timed_line(struct text_reader *reader)
{
    struct scanner *scanner = &reader->scanner;
    struct event event = BLANK_EVENT;
    const char *start = scanner->at;
    if (!scan_time(scanner, reader->request->unit, &event.time))
        return false;
    if (event.time < reader->time)
        return scanner_fail(scanner, start, "time goes backwards: %s is before %s",
                            duration_format(event.time).text, duration_format(reader->time).text);
    reader->time = event.time;
    if (!separate(scanner))
        return false;
    if (at_line_end(scanner))
        return scanner_fail(scanner, scanner->at, "expected a channel after the time");
    bool quoted = *scanner->at == '"';
    if (!scan_name(scanner, &event.channel))
        return false;
    begin(reader);
    if (event.channel == reader->lost && !quoted)
        return read_gap(reader);
    if (event.channel == reader->end && !quoted)
        return read_end(reader);

    event.values = reader->values;
    event.fields = reader->fields;
    if (scanner->arena.used)
        arena_reset(&scanner->arena);
    if (!scan_rest(reader, &event))
        return false;
    if (!reader->request->with_fields && !reader->request->binding_count)
        event.field_count = 0;
    return reader->sink.event(reader->sink.context, &event);
}

static bool read_origin(struct text_reader *reader)
{
    struct scanner *scanner = &reader->scanner;
    const char *start = scanner->at;
    if (reader->begun)
        return scanner_fail(scanner, start, "the origin must come before any event or note");
    struct tm date = {0};
    const char *text = arena_strndup(&scanner->arena, start, (size_t)(word_end(start) - start));
    const char *rest = strptime(text, "%Y-%m-%dT%H:%M:%S.", &date);
    if (!rest || strspn(rest, "0123456789") != 9 || strcmp(rest + 9, "Z") != 0 ||
        __builtin_mul_overflow(timegm(&date), 1000000000, &reader->epoch) ||
        __builtin_add_overflow(reader->epoch, strtol(rest, NULL, 10), &reader->epoch))
        return scanner_fail(scanner, start, "expected a date like 2024-05-01T12:00:00.000000000Z");
    scanner->at = word_end(start);
    return true;
}

static bool read_note(struct text_reader *reader, bool damage)
{
    struct scanner *scanner = &reader->scanner;
    if (*scanner->at != '"')
        return scanner_fail(scanner, scanner->at, "expected the note's text in quotes");
    if (!scan_quoted(scanner))
        return false;
    begin(reader);
    reader->sink.note(reader->sink.context, damage, text_borrow(&scanner->quoted));
    return true;
}

static bool read_fact(struct text_reader *reader)
{
    struct fact fact;
    if (!scan_fact(&reader->scanner, &fact))
        return false;
    if (fact.kind == FACT_KIND_COUNT)
        return true;
    begin(reader);
    if (reader->sink.fact)
        reader->sink.fact(reader->sink.context, &fact);
    return true;
}

static bool take_keyword(struct scanner *scanner, const char *keyword)
{
    skip_blanks(scanner);
    bool taken = take_word(scanner, keyword);
    skip_blanks(scanner);
    return taken;
}

/* What follows "#!". To other tools these are comments, and so to us is one that we do not know. */
static bool read_directive(struct text_reader *reader)
{
    struct scanner *scanner = &reader->scanner;
    int64_t version = 0;
    if (take_keyword(scanner, "origin"))
        return read_origin(reader);
    if (take_keyword(scanner, "note"))
        return read_note(reader, false);
    if (take_keyword(scanner, "damage"))
        return read_note(reader, true);
    if (take_keyword(scanner, "recorded"))
        return read_fact(reader);
    if (!take_keyword(scanner, "format"))
        return true;
    const char *start = scanner->at;
    return scan_count(scanner, 1, INT64_MAX, &version) &&
           (version <= TEXT_FORMAT_VERSION ||
            scanner_fail(scanner, start,
                         "this format is newer than this scjmon knows; upgrade it"));
}

/* False on error, or if the sink has stopped. */
static bool read_block(struct text_reader *reader, const char *block, size_t length)
{
    struct scanner *scanner = &reader->scanner;
    const char *end = block + length;
    for (scanner->at = block; scanner->at < end; scanner->at++) {
        scanner->line = scanner->at;
        scanner->place.line += scanner->place.line < INT_MAX;
        skip_blanks(scanner);
        if (!at_line_end(scanner)) {
            if (!read_timed_line(reader))
                return false;
        } else if (*scanner->at == '#' && scanner->at[1] == '!') {
            scanner->at += 2;
            if (!read_directive(reader))
                return false;
        }
        if (*scanner->at != '\n')
            scanner->at = memchr(scanner->at, '\n', (size_t)(end - scanner->at));
    }
    return names_are_within_limit(scanner->symbols, scanner->place, scanner->diag);
}

static bool read_blocks(struct text_reader *reader, struct input *input, const char *path)
{
    const struct trace_request *request = reader->request;
    struct stat status;
    double size = strcmp(path, "-") != 0 && stat(path, &status) == 0 ? (double)status.st_size : 0;
    double done = 0;
    size_t length;
    for (const char *block; (block = input_next(input, &length, reader->scanner.diag));) {
        if (!read_block(reader, block, length))
            return false;
        done += (double)length;
        if (request->progress && done <= size)
            request->progress(request->sink.context, done / size);
    }
    return !reader->scanner.diag->failed;
}

bool text_trace_read(const struct trace_request *request, const char *path, struct diag *diag)
{
    struct input *input = input_open(path, MAX_LINE_BYTES, diag);
    if (!input)
        return false;
    struct binder *binder = binder_create(request);
    struct text_reader reader = {
        .scanner = {.place.file = input_name(input), .symbols = request->symbols, .diag = diag},
        .request = request,
        .sink = binder_sink(binder),
        .lost = symbols_intern(request->symbols, "lost"),
        .end = symbols_intern(request->symbols, "end"),
        .epoch = TIME_NONE,
    };
    if (read_blocks(&reader, input, path)) {
        begin(&reader);
        binder_finish(binder);
    }
    scanner_release(&reader.scanner);
    binder_destroy(binder);
    input_close(input);
    return !diag->failed;
}
