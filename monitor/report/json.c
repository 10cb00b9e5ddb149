#include "report/json.h"

#include "base/printable.h"
#include "report/report.h"
#include "report/wording.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

/* Jansson fails here only for want of memory, and a report with a hole must not be written. */
static void need_memory(int status)
{
    if (status)
        out_of_memory();
}

static void put(json_t *object, const char *key, json_t *value)
{
    need_memory(json_object_set_new(object, key, value));
}

static void append(json_t *array, json_t *value)
{
    need_memory(json_array_append_new(array, value));
}

json_t *name_to_json(const char *name)
{
    json_t *string = name ? json_string(name) : json_null();
    if (string)
        return string;
    struct text text = {0};
    text_add_printable(&text, name);
    string = json_string(text_borrow(&text));
    text_release(&text);
    return string;
}

json_t *time_to_json(int64_t time)
{
    return time == TIME_NONE || time >= TIME_FOREVER ? json_null() : json_integer(time);
}

static json_t *count_to_json(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *number_or_null(int64_t number)
{
    return number ? json_integer(number) : json_null();
}

static json_t *epoch_to_json(int64_t epoch)
{
    if (epoch == TIME_NONE)
        return json_null();
    int64_t fraction = (epoch % 1000000000 + 1000000000) % 1000000000;
    time_t seconds = (time_t)(epoch / 1000000000 - (epoch < 0 && fraction));
    struct tm parts;
    char date[32] = "";
    if (gmtime_r(&seconds, &parts))
        strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%S", &parts);
    return json_sprintf("%s.%09dZ", date, (int)fraction);
}

static json_t *causes_to_json(const struct finding *finding)
{
    json_t *causes = json_array();
    for (size_t i = 0; i < finding->causes.count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        json_t *part = json_object();
        put(part, "kind", json_string(cause_kind_name(cause->kind)));
        put(part, "length_ns", time_to_json(cause->length));
        if (cause->kind == CAUSE_OTHER_HANDLER) {
            put(part, "handler", name_to_json(cause->handler));
            put(part, "cpu", json_integer(finding->cpu));
        }
        if (cause->kind == CAUSE_OWN_SPAN)
            put(part, "usual_ns", time_to_json(finding->usual_span));
        append(causes, part);
    }
    return causes;
}

static json_t *before_to_json(const struct finding *finding)
{
    json_t *events = json_array();
    for (size_t i = 0; i < finding->before.count; i++) {
        json_t *event = json_object();
        put(event, "at_ns", time_to_json(finding->before.items[i].time));
        put(event, "event", name_to_json(finding->before.items[i].text));
        append(events, event);
    }
    return events;
}

json_t *finding_to_json(const struct finding *finding)
{
    struct text source = {0};
    text_add_source(&source, finding->place);
    char *message = finding_message(finding);
    bool explained = finding->causes.count;

    json_t *object = json_object();
    put(object, "id", number_or_null((int64_t)finding->id));
    put(object, "kind", json_string(finding_kind_name(finding->kind)));
    put(object, "subject", name_to_json(finding->subject));
    put(object, "due_ns", time_to_json(finding->due));
    put(object, "at_ns", time_to_json(finding->at));
    put(object, "source", name_to_json(text_borrow(&source)));
    put(object, "message", name_to_json(message));
    put(object, "bound_ns", time_to_json(finding->length));
    put(object, "count", count_to_json(finding->count));
    put(object, "moved_ns", number_or_null(finding->moved));
    put(object, "drift_ppm", finding->rate != 0 ? json_real(finding_ppm(finding)) : json_null());
    put(object, "job", number_or_null(finding->job));
    put(object, "process", number_or_null(finding->process));
    put(object, "trace", count_to_json(finding->trace));
    put(object, "event", name_to_json(finding->event ? finding->event : finding->late_event));
    put(object, "expected", name_to_json(finding->expected));
    put(object, "before", before_to_json(finding));
    put(object, "from_ns", time_to_json(explained ? finding->from : TIME_NONE));
    put(object, "to_ns", time_to_json(explained ? finding->to : TIME_NONE));
    put(object, "causes", causes_to_json(finding));
    put(object, "knock_on_of", number_or_null((int64_t)finding->knock_on_of));
    free(message);
    text_release(&source);
    return object;
}

static json_t *histogram_to_json(const struct histogram *histogram)
{
    json_t *object = json_object();
    put(object, "min", time_to_json(histogram_percentile(histogram, 0)));
    put(object, "p50", time_to_json(histogram_percentile(histogram, 50)));
    put(object, "p99", time_to_json(histogram_percentile(histogram, 99)));
    put(object, "max", time_to_json(histogram_percentile(histogram, 100)));
    return object;
}

static json_t *releasers_to_json(const struct handler_result *handler)
{
    json_t *releasers = json_array();
    for (size_t i = 0; i < handler->releaser_count; i++) {
        json_t *releaser = json_object();
        put(releaser, "name", name_to_json(handler->releasers[i].name));
        put(releaser, "releases", count_to_json(handler->releasers[i].releases));
        append(releasers, releaser);
    }
    return releasers;
}

static json_t *handler_to_json(const struct handler_result *handler)
{
    const struct spec_handler *spec = handler->spec;
    json_t *object = json_object();
    put(object, "jobs", count_to_json(handler->jobs));
    put(object, "findings", count_to_json(handler->findings));
    put(object, "latency_ns", histogram_to_json(&handler->latency));
    put(object, "response_ns", histogram_to_json(&handler->response));
    put(object, "duration_ns", histogram_to_json(&handler->duration));
    put(object, "period_ns", time_to_json(spec && spec->periodic ? spec->period : TIME_NONE));
    put(object, "start_by_ns", time_to_json(spec ? spec->start_by : TIME_NONE));
    put(object, "start_by_margin_ns", time_to_json(handler->start_margin));
    put(object, "deadline_ns", time_to_json(spec ? spec->deadline : TIME_NONE));
    put(object, "deadline_margin_ns", time_to_json(handler->deadline_margin));
    put(object, "silent_from_ns", time_to_json(handler->silent_from));
    put(object, "released_by", releasers_to_json(handler));
    return object;
}

json_t *handlers_to_json(const struct result *result)
{
    json_t *handlers = json_object();
    for (size_t i = 0; i < result->handlers.count; i++) {
        json_t *name = name_to_json(result->handlers.items[i]->name);
        put(handlers, json_string_value(name), handler_to_json(result->handlers.items[i]));
        json_decref(name);
    }
    return handlers;
}

static json_t *traces_to_json(const struct result *result)
{
    json_t *traces = json_array();
    for (size_t i = 0; i < result->traces.count; i++) {
        json_t *trace = json_object();
        put(trace, "name", name_to_json(result->traces.items[i].name));
        put(trace, "origin", epoch_to_json(result->traces.items[i].epoch));
        put(trace, "end_ns", time_to_json(result->traces.items[i].end));
        put(trace, "command", name_to_json(result->traces.items[i].command));
        put(trace, "kernel", name_to_json(result->traces.items[i].kernel));
        append(traces, trace);
    }
    return traces;
}

static json_t *gaps_to_json(const struct result *result)
{
    json_t *gaps = json_array();
    for (size_t i = 0; i < result->gaps.count; i++) {
        json_t *gap = json_object();
        put(gap, "from_ns", time_to_json(result->gaps.items[i].from));
        put(gap, "to_ns", time_to_json(result->gaps.items[i].to));
        put(gap, "trace", count_to_json(result->gaps.items[i].trace));
        append(gaps, gap);
    }
    return gaps;
}

static json_t *names_to_json(const char *const *names, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        append(array, name_to_json(names[i]));
    return array;
}

json_t *threads_to_json(const struct result *result)
{
    json_t *threads = json_array();
    for (size_t i = 0; i < result->threads.count; i++) {
        const struct thread_result *thread = &result->threads.items[i];
        json_t *object = json_object();
        put(object, "process", number_or_null(thread->process));
        put(object, "thread", number_or_null(thread->thread));
        put(object, "name", name_to_json(thread->name));
        put(object, "policy", name_to_json(thread->policy));
        put(object, "priority", number_or_null(thread->priority));
        put(object, "cpu_time_ns", time_to_json(thread->cpu_time));
        put(object, "lifetime_ns", time_to_json(thread->lifetime));
        put(object, "handlers", names_to_json(thread->handlers.items, thread->handlers.count));
        append(threads, object);
    }
    return threads;
}

static json_t *command_to_json(const struct result *result)
{
    int status = result->command_status;
    json_t *object = json_object();
    put(object, "name", name_to_json(result->command));
    put(object, "exit_status", WIFEXITED(status) ? json_integer(WEXITSTATUS(status)) : json_null());
    put(object, "signal", WIFSIGNALED(status) ? json_integer(WTERMSIG(status)) : json_null());
    return object;
}

json_t *result_to_json(const struct result *result)
{
    json_t *findings = json_array(), *counts = json_object(), *report = json_object();
    for (size_t i = 0; i < result->findings.count; i++)
        append(findings, finding_to_json(result->findings.items[i]));
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        put(counts, finding_kind_name(kind), count_to_json(result->counts[kind]));

    put(report, "format", json_integer(JSON_REPORT_FORMAT));
    put(report, "verdict", json_string(verdict_name(result->verdict)));
    put(report, "spec", name_to_json(result->spec->path));
    put(report, "events", count_to_json(result->events));
    put(report, "unknown_events", count_to_json(result->unknown_events));
    put(report, "processes", count_to_json(result->processes));
    put(report, "origin",
        epoch_to_json(result->traces.count ? result->traces.items[0].epoch : TIME_NONE));
    put(report, "traces", traces_to_json(result));
    if (result->command)
        put(report, "command", command_to_json(result));
    put(report, "finding_count", count_to_json(result->finding_count));
    put(report, "counts", counts);
    put(report, "findings", findings);
    put(report, "gaps", gaps_to_json(result));
    put(report, "doubts", names_to_json(result->doubts.items, result->doubts.count));
    put(report, "notes", names_to_json(result->notes.items, result->notes.count));
    put(report, "handlers", handlers_to_json(result));
    put(report, "threads", threads_to_json(result));
    return report;
}
