/*
 * Each trace is a "process" of the format, and its tracks are "threads": the findings, the gaps,
 * each handler and each CPU. Slices on one track never overlap, since viewers drop those that do.
 * Events are written one by one, so a long export needs no tree in memory.
 */
#include "report/trace_event.h"

#include "report/json.h"
#include "report/occupancy.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    TRACE_EVENT_FORMAT = 1
};

struct writer {
    FILE *out;
    const struct result *result;
    const char *separator;
    size_t trace; /* the current track's */
    size_t track; /* numbered after the traces: a thread with its process's number is special */
};

/* Microseconds, in decimal: a double would lose the nanoseconds of a long trace. */
static void write_time(FILE *out, const char *key, int64_t time)
{
    fprintf(out, "\"%s\":%s%lld.%03lld,", key, time < 0 ? "-" : "", llabs(time) / 1000,
            llabs(time) % 1000);
}

/* Takes the reference. */
static void write_members(FILE *out, json_t *object)
{
    if (json_dumpf(object, out, JSON_COMPACT | JSON_EMBED) && !ferror(out))
        out_of_memory();
    json_decref(object);
}

/* `from` is TIME_NONE for metadata, and `to` for an instant. Takes the reference to `arguments`. */
static void write_event(struct writer *writer, const char *category, const char *name, int64_t from,
                        int64_t to, json_t *arguments)
{
    fprintf(writer->out, "%s{\"pid\":%zu,\"tid\":%zu,", writer->separator, writer->trace + 1,
            writer->track);
    writer->separator = ",\n";
    if (from != TIME_NONE)
        write_time(writer->out, "ts", from);
    if (to != TIME_NONE)
        write_time(writer->out, "dur", to - from);
    const char *phase = from == TIME_NONE ? "M" : to == TIME_NONE ? "i" : "X";
    write_members(writer->out, json_pack("{s:s,s:s,s:o,s:o}", "ph", phase, "cat", category, "name",
                                         name_to_json(name), "args", arguments));
    fputc('}', writer->out);
}

static void write_metadata(struct writer *writer, const char *what, const char *key, json_t *value)
{
    write_event(writer, "__metadata", what, TIME_NONE, TIME_NONE, json_pack("{s:o}", key, value));
}

static void begin_track(struct writer *writer, size_t trace, const char *name)
{
    writer->trace = trace;
    writer->track++;
    write_metadata(writer, "thread_name", "name", name_to_json(name));
    write_metadata(writer, "thread_sort_index", "sort_index",
                   json_integer((json_int_t)writer->track));
}

static bool touches_window(const struct result *result, int64_t a, int64_t b)
{
    return (a >= result->window_from || b >= result->window_from) &&
           (a <= result->window_to || b <= result->window_to);
}

static void write_clipped(struct writer *writer, const char *category, const char *name,
                          int64_t from, int64_t to, json_t *arguments)
{
    const struct result *result = writer->result;
    write_event(writer, category, name, from > result->window_from ? from : result->window_from,
                to < result->window_to ? to : result->window_to, arguments);
}

static void write_findings(struct writer *writer)
{
    size_t trace = SIZE_MAX;
    for (size_t i = 0; i < writer->result->findings.count; i++) {
        const struct finding *finding = writer->result->findings.items[i];
        if (!touches_window(writer->result, finding->due,
                            finding->at == TIME_NONE ? finding->due : finding->at))
            continue;
        if (finding->trace != trace)
            begin_track(writer, finding->trace, "findings");
        trace = finding->trace;
        char *name = xprintf("%s: %s", finding_kind_name(finding->kind), finding->subject);
        write_event(writer, "finding", name, finding->due, TIME_NONE, finding_to_json(finding));
        free(name);
    }
}

static void write_gaps(struct writer *writer)
{
    const struct result *result = writer->result;
    size_t trace = SIZE_MAX;
    for (size_t i = 0; i < result->gaps.count; i++) {
        struct gap gap = result->gaps.items[i];
        for (; i + 1 < result->gaps.count; i++) {
            const struct gap *next = &result->gaps.items[i + 1];
            if (next->trace != gap.trace || next->from > gap.to)
                break;
            gap.to = next->to > gap.to ? next->to : gap.to;
        }
        if (!touches_window(result, gap.from, gap.to))
            continue;
        if (gap.trace != trace)
            begin_track(writer, gap.trace, "gaps");
        trace = gap.trace;
        write_clipped(writer, "gap", "events may be missing", gap.from, gap.to, json_object());
    }
}

static json_t *span_to_json(int64_t from, int64_t to)
{
    return time_to_json(from == TIME_NONE || to == TIME_NONE ? TIME_NONE : to - from);
}

static json_t *number_to_json(const struct job *job)
{
    return json_pack("{s:I}", "job", (json_int_t)job->number);
}

static json_t *job_to_json(const struct job *job)
{
    return json_pack("{s:I,s:o,s:o,s:b,s:o,s:o}", "job", (json_int_t)job->number, "latency_ns",
                     span_to_json(job->release, job->call), "response_ns",
                     span_to_json(job->release, job->end), "returned", job->end != TIME_NONE, "cpu",
                     job->cpu < 0 ? json_null() : json_integer(job->cpu), "thread",
                     job->thread ? json_integer(job->thread) : json_null());
}

static void begin_handler_track(struct writer *writer, const struct job *job)
{
    char *name = writer->result->processes > 1 && job->process
                     ? xprintf("%s [%" PRId64 "]", job->handler, job->process)
                     : xstrdup(job->handler);
    begin_track(writer, job->trace, name);
    free(name);
}

static void write_handlers(struct writer *writer, const struct occupancy *occupancy)
{
    for (size_t i = 0; i < occupancy->jobs.count; i++) {
        const struct stretch *whole = &occupancy->jobs.items[i];
        const struct job *job = whole->job;
        if (!i || job_compare_owners(whole[-1].job, job))
            begin_handler_track(writer, job);
        if (job->release != TIME_NONE)
            write_event(writer, "release", "release", job->release, TIME_NONE, number_to_json(job));
        if (job->call != TIME_NONE)
            write_event(writer, "job", job->handler, whole->from, whole->to, job_to_json(job));
    }
}

/* Outside the window the jobs that took a CPU are not all known, so these tracks end with it. */
static void write_cpus(struct writer *writer, const struct occupancy *occupancy)
{
    const struct job *last = NULL;
    for (size_t i = 0; i < occupancy->running.count; i++) {
        const struct stretch *part = &occupancy->running.items[i];
        const struct job *job = part->job;
        if (job->cpu < 0 || !touches_window(writer->result, part->from, part->to))
            continue;
        if (!last || last->trace != job->trace || last->cpu != job->cpu) {
            char name[24];
            snprintf(name, sizeof name, "CPU %" PRId32, job->cpu);
            begin_track(writer, job->trace, name);
        }
        last = job;
        write_clipped(writer, "cpu", job->handler, part->from, part->to, number_to_json(job));
    }
}

void report_trace_event(FILE *out, const struct result *result)
{
    struct writer writer = {out, result, "", .track = result->traces.count};
    fputs("{\"traceEvents\":[\n", out);
    for (; writer.trace < result->traces.count; writer.trace++) {
        writer.track++;
        write_metadata(&writer, "process_name", "name",
                       name_to_json(result->traces.items[writer.trace].name));
    }
    write_findings(&writer);
    write_gaps(&writer);
    struct occupancy occupancy =
        occupancy_build(result, result->window.items, result->window.count);
    write_handlers(&writer, &occupancy);
    write_cpus(&writer, &occupancy);
    occupancy_release(&occupancy);

    fputs("\n],", out);
    write_members(out,
                  json_pack("{s:s,s:{s:i,s:s,s:o}}", "displayTimeUnit", "ns", "otherData", "format",
                            TRACE_EVENT_FORMAT, "verdict", verdict_name(result->verdict), "spec",
                            name_to_json(result->spec->path)));
    fputs("}\n", out);
}
