#include "report/report.h"

#include "base/output.h"
#include "report/html.h"
#include "report/json.h"
#include "report/junit.h"
#include "report/plain.h"
#include "report/trace_event.h"

#include <stdlib.h>

/* Takes the reference. */
static void write_json(FILE *out, json_t *json, size_t flags)
{
    if (json_dumpf(json, out, flags) && !ferror(out))
        out_of_memory();
    fputc('\n', out);
    json_decref(json);
}

void report_write(FILE *out, enum report_format format, const struct result *result)
{
    switch (format) {
    case REPORT_JSON:
        write_json(out, result_to_json(result), JSON_INDENT(2));
        break;
    case REPORT_JUNIT:
        report_junit(out, result);
        break;
    case REPORT_HTML:
        report_html(out, result);
        break;
    case REPORT_TRACE_EVENT:
        report_trace_event(out, result);
        break;
    default:
        report_plain(out, result);
    }
}

bool report_save(const char *path, enum report_format format, const struct result *result,
                 struct diag *diag)
{
    struct output output;
    if (!output_open(&output, path, diag))
        return false;
    report_write(output.stream, format, result);
    return output_commit(&output, diag);
}

/* Takes the reference. */
static void write_json_line(FILE *out, const char *type, json_t *members)
{
    json_t *line = json_pack("{s:i,s:s}", "format", JSON_REPORT_FORMAT, "type", type);
    if (json_object_update_new(line, members))
        out_of_memory();
    write_json(out, line, JSON_COMPACT);
}

void report_json_line(FILE *out, const struct result *result)
{
    write_json_line(out, "report", result_to_json(result));
}

void report_finding(FILE *out, enum report_format format, const struct finding *finding)
{
    if (format == REPORT_JSON) {
        write_json_line(out, "finding", finding_to_json(finding));
        return;
    }
    struct sheet sheet = plain_create(out);
    plain_add_finding(&sheet, finding, NULL);
    plain_end_line(&sheet);
    plain_flush(&sheet, out);
}

void report_notice(FILE *out, enum report_format format, const struct finding *finding)
{
    if (format == REPORT_JSON) {
        write_json_line(out, "notice", finding_to_json(finding));
        return;
    }
    struct sheet sheet = plain_create(out);
    char *message = finding_sentence(finding);
    plain_add(&sheet, INK_DOUBTFUL, "notice:");
    plain_add(&sheet, INK_PLAIN, " %s; its process may have ended", message);
    plain_end_line(&sheet);
    plain_flush(&sheet, out);
    free(message);
}

static size_t write_table(FILE *out, const struct result *result, enum table_kind kind)
{
    struct sheet sheet = plain_create(out);
    size_t lines = plain_add_handlers(&sheet, result, kind);
    plain_flush(&sheet, out);
    return lines;
}

size_t report_handler_table(FILE *out, const struct result *result)
{
    return write_table(out, result, TABLE_OF_MARGINS);
}

size_t report_loop_table(FILE *out, const struct result *result)
{
    return write_table(out, result, TABLE_OF_LOOPS);
}
