#include "trace/text_writer.h"

#include "base/printable.h"
#include "trace/text_fact.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct text_writer {
    FILE *out;
    struct symbols *symbols;
    struct text line, safe;
};

struct text_writer *text_writer_create(FILE *out, struct symbols *symbols)
{
    struct text_writer *writer = xcalloc(1, sizeof *writer);
    writer->out = out;
    writer->symbols = symbols;
    return writer;
}

void text_writer_destroy(struct text_writer *writer)
{
    text_release(&writer->line);
    text_release(&writer->safe);
    free(writer);
}

/* What is not printable stands in quotes by now, where \xHH reads back as that byte. */
static bool end_line(struct text_writer *writer)
{
    text_clear(&writer->safe);
    text_add_printable(&writer->safe, text_borrow(&writer->line));
    text_add(&writer->safe, "\n");
    text_clear(&writer->line);
    fwrite(writer->safe.bytes, 1, writer->safe.length, writer->out);
    return !ferror(writer->out);
}

static bool is_printable(struct text_writer *writer, const char *name)
{
    text_clear(&writer->safe);
    text_add_printable(&writer->safe, name);
    return writer->safe.length == strlen(name);
}

static void add_name(struct text_writer *writer, symbol name, bool force_quotes)
{
    const char *text = symbols_name(writer->symbols, name);
    if (force_quotes || !is_printable(writer, text))
        text_add_quoted(&writer->line, text);
    else
        value_format(&writer->line, value_of(VALUE_ID, name), writer->symbols);
}

static void add_value(struct text_writer *writer, struct value value, bool after_number)
{
    if (value.kind == VALUE_ID && value.number != NO_SYMBOL) {
        const char *name = symbols_name(writer->symbols, (symbol)value.number);
        add_name(writer, (symbol)value.number, after_number && is_unit(name, strlen(name)));
    } else if (value_is_collection(value)) {
        text_add(&writer->line, value.kind == VALUE_SEQ ? "<" : "{");
        for (uint32_t i = 0; i < value.count; i++) {
            text_add(&writer->line, i ? "," : "");
            add_value(writer, value.items[i], false);
        }
        text_add(&writer->line, value.kind == VALUE_SEQ ? ">" : "}");
    } else {
        value_format(&writer->line, value, writer->symbols);
    }
}

static void add_time(struct text_writer *writer, const char *before, int64_t time)
{
    if (time == TIME_NONE)
        return;
    text_add(&writer->line, before);
    text_add(&writer->line, duration_format(time).text);
}

static void add_count(struct text_writer *writer, const char *name, int64_t count, int64_t unknown)
{
    if (count != unknown)
        text_printf(&writer->line, " %s=%" PRId64, name, count);
}

static bool write_event(void *context, const struct event *event)
{
    struct text_writer *writer = context;
    const char *channel = symbols_name(writer->symbols, event->channel);
    add_time(writer, "", event->time);
    text_add(&writer->line, " ");
    add_name(writer, event->channel, strcmp(channel, "lost") == 0 || strcmp(channel, "end") == 0);
    for (uint32_t i = 0; i < event->count; i++) {
        text_add(&writer->line, " ");
        add_value(writer, event->values[i], i > 0 && event->values[i - 1].kind == VALUE_INT);
    }
    add_count(writer, "job", event->job, 0);
    add_time(writer, " release=", event->release);
    add_time(writer, " origin=", event->origin);
    if (event->by) {
        text_add(&writer->line, " by=");
        add_name(writer, event->by, false);
    }
    if (event->flags & EVENT_OPEN_ENDED)
        text_add(&writer->line, " open_ended=true");
    if (event->flags & EVENT_NO_MISSION)
        text_add(&writer->line, " no_mission=true");
    add_count(writer, "pid", event->process, 0);
    add_count(writer, "tid", event->thread, 0);
    add_count(writer, "cpu", event->cpu, -1);
    for (uint32_t i = 0; i < event->field_count; i++) {
        text_add(&writer->line, " .");
        add_name(writer, event->fields[i].name, false);
        text_add(&writer->line, "=");
        field_format(&writer->line, &event->fields[i]);
    }
    return end_line(writer);
}

static void write_begin(void *context, int64_t epoch)
{
    struct text_writer *writer = context;
    fprintf(writer->out, "#! format %d\n", TEXT_FORMAT_VERSION);
    if (epoch < 0)
        return;
    struct tm parts;
    char date[32];
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%S",
             gmtime_r(&(time_t){epoch / 1000000000}, &parts));
    fprintf(writer->out, "#! origin %s.%09" PRId64 "Z\n", date, epoch % 1000000000);
}

static bool write_gap(void *context, int64_t from, int64_t to)
{
    add_time(context, "", from);
    add_time(context, " lost ", to);
    return end_line(context);
}

static bool write_complete(void *context, int64_t time)
{
    struct text_writer *writer = context;
    text_printf(&writer->line, "%s end", duration_format(time).text);
    return end_line(writer);
}

static bool write_process_end(void *context, int64_t time, int64_t process, enum ending ending)
{
    struct text_writer *writer = context;
    text_printf(&writer->line, "%s end pid=%" PRId64, duration_format(time).text, process);
    if (ending != ENDING_UNRECORDED)
        text_printf(&writer->line, " process=%s", ending_name(ending));
    return end_line(writer);
}

static void write_note(void *context, bool damage, const char *message)
{
    struct text_writer *writer = context;
    text_add(&writer->line, damage ? "#! damage " : "#! note ");
    text_add_quoted(&writer->line, message);
    end_line(writer);
}

static void write_unmatched(void *context, symbol handler, const char *explanation)
{
    (void)handler;
    write_note(context, false, explanation);
}

static void write_fact(void *context, const struct fact *fact)
{
    struct text_writer *writer = context;
    text_add(&writer->line, "#! recorded ");
    fact_format(&writer->line, fact);
    end_line(writer);
}

struct trace_sink text_writer_sink(struct text_writer *writer)
{
    return (struct trace_sink){.context = writer,
                               .begin = write_begin,
                               .event = write_event,
                               .gap = write_gap,
                               .complete = write_complete,
                               .process_end = write_process_end,
                               .note = write_note,
                               .unmatched = write_unmatched,
                               .fact = write_fact};
}
