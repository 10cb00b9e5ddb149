#include "report/overview.h"

#include "report/json.h"
#include "report/plain.h"
#include "report/wording.h"

#include <inttypes.h>

static void add_line(struct sheet *sheet, enum ink ink, const char *label, const char *words)
{
    plain_add(sheet, ink, "%s:", label);
    plain_add(sheet, INK_PLAIN, " %s", words);
    plain_end_line(sheet);
}

static int64_t interval_of(const struct checker *checker, const struct handler_result *handler)
{
    return handler->spec && handler->spec->periodic
               ? TIME_NONE
               : checker_usual_interval(checker, handler->name);
}

static void add_intervals(struct sheet *sheet, const struct checker *checker,
                          const struct result *result)
{
    for (size_t i = 0; i < result->handlers.count; i++) {
        const struct handler_result *handler = result->handlers.items[i];
        int64_t interval = interval_of(checker, handler);
        if (interval == TIME_NONE)
            continue;
        plain_add(sheet, INK_PLAIN, "%s keeps no period; its calls are usually %s apart",
                  handler->name, duration_rounded(interval).text);
        plain_end_line(sheet);
    }
}

static void add_losses(struct sheet *sheet, const struct result *result)
{
    if (!result->gaps.count)
        return;
    struct text words = {0};
    text_printf(&words, "events may have been lost between %s and %s",
                duration_rounded(result->gaps.items[0].from).text,
                duration_rounded(result->gaps.items[result->gaps.count - 1].to).text);
    if (result->gaps.count > 1)
        text_printf(&words, ", in %zu spans", result->gaps.count);
    text_add(&words, ", so the figures may lack jobs");
    add_line(sheet, INK_DOUBTFUL, "gap", text_borrow(&words));
    text_release(&words);
}

static void write_text(FILE *out, const struct checker *checker, const struct result *result)
{
    struct sheet sheet = plain_create(out);
    if (plain_add_handlers(&sheet, result, TABLE_OF_LOOPS))
        plain_end_line(&sheet);
    add_intervals(&sheet, checker, result);
    for (size_t i = 0; i < result->notes.count; i++)
        add_line(&sheet, INK_STRONG, "note", result->notes.items[i]);
    add_losses(&sheet, result);
    for (size_t i = 0; i < result->doubts.count; i++)
        add_line(&sheet, INK_DOUBTFUL, "warning", result->doubts.items[i]);
    if (result->command && result->command_status) {
        struct text words = {0};
        text_printf(&words, "%s ", result->command);
        text_add_command_end(&words, result->command_status);
        add_line(&sheet, INK_DOUBTFUL, "command", text_borrow(&words));
        text_release(&words);
    }
    plain_add(&sheet, INK_PLAIN, "%zu loop%s in %" PRIu64 " event%s over %s",
              result->handlers.count, result->handlers.count == 1 ? "" : "s", result->events,
              result->events == 1 ? "" : "s", duration_rounded(result->traces.items[0].end).text);
    plain_end_line(&sheet);
    plain_flush(&sheet, out);
}

static void write_json(FILE *out, const struct checker *checker, const struct result *result)
{
    static const char *const of_verdict[] = {"verdict",       "spec",   "unknown_events",
                                             "finding_count", "counts", "findings"};
    static const char *const of_bounds[] = {"findings", "start_by_ns", "start_by_margin_ns",
                                            "deadline_ns", "deadline_margin_ns"};
    json_t *report = result_to_json(result), *intervals = json_object();
    for (size_t i = 0; i < COUNT_OF(of_verdict); i++)
        json_object_del(report, of_verdict[i]);
    int failed = json_object_set_new(report, "intervals_ns", intervals);
    for (size_t i = 0; i < result->handlers.count && !failed; i++) {
        json_t *name = name_to_json(result->handlers.items[i]->name);
        const char *key = json_string_value(name);
        json_t *handler = json_object_get(json_object_get(report, "handlers"), key);
        for (size_t b = 0; b < COUNT_OF(of_bounds); b++)
            failed |= json_object_set_new(handler, of_bounds[b], json_null());
        int64_t interval = interval_of(checker, result->handlers.items[i]);
        if (interval != TIME_NONE)
            failed |= json_object_set_new(intervals, key, time_to_json(interval));
        json_decref(name);
    }
    if (failed || (json_dumpf(report, out, JSON_INDENT(2)) && !ferror(out)))
        out_of_memory();
    fputc('\n', out);
    json_decref(report);
}

void report_overview(FILE *out, enum report_format format, const struct checker *checker,
                     const struct result *result)
{
    if (format == REPORT_JSON)
        write_json(out, checker, result);
    else
        write_text(out, checker, result);
}
