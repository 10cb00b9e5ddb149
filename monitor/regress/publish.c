#include "regress/publish.h"

#include "base/output.h"
#include "regress/stored.h"
#include "report/junit.h"
#include "report/plain.h"

#include <stdlib.h>

static void write_text(FILE *out, const struct results *results)
{
    static const enum ink inks[CASE_OUTCOME_COUNT] = {INK_GOOD, INK_DOUBTFUL, INK_BAD, INK_BAD};
    struct sheet sheet = plain_create(out);
    /* The worst come last, where a terminal or the end of a log shows them. */
    for (enum case_outcome outcome = 0; outcome < CASE_OUTCOME_COUNT; outcome++) {
        for (size_t i = 0; i < results->cases.count; i++) {
            const struct regress_case *item = &results->cases.items[i];
            if (item->outcome != outcome)
                continue;
            plain_add(&sheet, inks[outcome], "%-9s", case_outcome_name(outcome));
            plain_add(&sheet, INK_PLAIN, "  %s", item->trace);
            plain_add(&sheet, INK_FAINT, "  (%s)", item->group);
            if (item->without_baseline)
                plain_add(&sheet, INK_DOUBTFUL, "  has no baseline; --update adds it");
            plain_end_line(&sheet);
            for (size_t j = 0; j < item->problems.count; j++) {
                plain_add(&sheet, INK_PLAIN, "%13s%s", "", item->problems.items[j]);
                plain_end_line(&sheet);
            }
        }
    }
    char *summary = results_summary(results);
    plain_end_line(&sheet);
    plain_add(&sheet, inks[results_outcome(results)], "%s", summary);
    plain_end_line(&sheet);
    plain_flush(&sheet, out);
    free(summary);
}

static void add_test_case(struct text *xml, const struct regress_case *item)
{
    text_add(xml, "    <testcase");
    xml_add_attribute(xml, "classname", item->group);
    xml_add_attribute(xml, "name", item->trace);
    if (item->outcome == CASE_PASSED) {
        text_add(xml, "/>\n");
        return;
    }
    const char *element = item->outcome == CASE_ERRORED ? "error" : "failure";
    text_printf(xml, ">\n      <%s", element);
    xml_add_attribute(xml, "type", case_outcome_name(item->outcome));
    xml_add_attribute(xml, "message", item->problems.items[0]);
    text_add(xml, ">");
    for (size_t i = 0; i < item->problems.count; i++) {
        text_add_xml(xml, item->problems.items[i]);
        text_add(xml, "\n");
    }
    text_printf(xml, "</%s>\n    </testcase>\n", element);
}

static void write_junit(FILE *out, const struct results *results)
{
    struct text xml = {0};
    text_add(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    for (int level = 0; level < 2; level++) {
        text_add(&xml, level ? "  <testsuite" : "<testsuites");
        xml_add_attribute(&xml, "name", level ? results->manifest : "scjmon");
        text_printf(&xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n", results->cases.count,
                    results->counts[CASE_FAILED] + results->counts[CASE_REGRESSED],
                    results->counts[CASE_ERRORED]);
    }
    for (size_t i = 0; i < results->cases.count; i++)
        add_test_case(&xml, &results->cases.items[i]);
    text_add(&xml, "  </testsuite>\n</testsuites>\n");
    fputs(text_borrow(&xml), out);
    text_release(&xml);
}

bool results_save(const char *path, enum report_format format, const struct results *results,
                  const struct trends *trends, struct diag *diag)
{
    struct output output;
    if (!output_open(&output, path, diag))
        return false;
    if (format == REPORT_JSON)
        results_write_json(output.stream, results);
    else if (format == REPORT_JUNIT)
        write_junit(output.stream, results);
    else if (format == REPORT_HTML)
        results_write_html(output.stream, results, trends);
    else
        write_text(output.stream, results);
    return output_commit(&output, diag);
}
