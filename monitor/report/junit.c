#include "report/junit.h"

#include "base/printable.h"
#include "report/plain.h"
#include "report/report.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void add_xml_line(struct text *xml, const char *line)
{
    struct text safe = {0};
    text_add_printable(&safe, line);
    for (const char *at = text_borrow(&safe); *at; at++)
        if (strchr("<>&\"'", *at))
            text_printf(xml, "&#%d;", *at);
        else
            text_add_bytes(xml, at, 1);
    text_release(&safe);
}

void text_add_xml(struct text *xml, const char *string)
{
    char *copy = xstrdup(string);
    for (char *rest = copy; rest;) {
        add_xml_line(xml, strsep(&rest, "\n"));
        if (rest)
            text_add(xml, "\n");
    }
    free(copy);
}

void xml_add_attribute(struct text *xml, const char *name, const char *value)
{
    text_printf(xml, " %s=\"", name);
    add_xml_line(xml, value);
    text_add(xml, "\"");
}

static void open_case(struct text *xml, const struct result *result, const char *name)
{
    text_add(xml, "    <testcase");
    xml_add_attribute(xml, "classname", result->spec->path);
    xml_add_attribute(xml, "name", name);
    text_add(xml, ">\n");
}

/* Releases the sheet. */
static void add_problem(struct text *xml, const char *element, const char *type,
                        const char *message, struct sheet *details)
{
    text_printf(xml, "      <%s", element);
    xml_add_attribute(xml, "type", type);
    xml_add_attribute(xml, "message", message);
    text_add(xml, ">");
    text_add_xml(xml, text_borrow(&details->text));
    text_printf(xml, "</%s>\n", element);
    text_release(&details->text);
}

static bool is_handler(const struct result *result, const char *name)
{
    for (size_t i = 0; i < result->handlers.count; i++)
        if (!strcmp(result->handlers.items[i]->name, name))
            return true;
    return false;
}

/* The `count` findings of a handler, or those of no handler if it is NULL. */
static void add_failure(struct text *xml, const struct result *result,
                        const struct handler_result *handler, uint64_t count)
{
    struct sheet details = {0};
    ARRAY(struct finding *) own = {0};
    for (size_t i = 0; i < result->findings.count; i++) {
        struct finding *finding = result->findings.items[i];
        if (handler ? !strcmp(finding->subject, handler->name)
                    : !is_handler(result, finding->subject))
            PUSH(own, finding);
    }
    struct faults faults = faults_arrange(own.items, own.count);
    for (size_t i = 0; i < faults.list.count; i++)
        plain_add_fault(&details, &faults.list.items[i], result);
    faults_release(&faults);
    if (count > own.count)
        plain_add(&details, INK_PLAIN, "%" PRIu64 " findings are past --max-findings",
                  count - own.count);
    const struct finding *first = own.count ? own.items[0] : NULL;
    char *message = first ? finding_sentence(first) : xstrdup(text_borrow(&details.text));
    add_problem(xml, "failure", first ? finding_kind_name(first->kind) : "finding", message,
                &details);
    free(message);
    free(own.items);
}

void report_junit(FILE *out, const struct result *result)
{
    struct text cases = {0}, head = {0};
    size_t failures = 0, skipped = 0;
    uint64_t others = result->finding_count;
    for (size_t i = 0; i < result->handlers.count; i++) {
        const struct handler_result *handler = result->handlers.items[i];
        open_case(&cases, result, handler->name);
        if (handler->findings) {
            add_failure(&cases, result, handler, handler->findings);
            others -= handler->findings;
            failures++;
        } else if (!handler->appeared) {
            text_add(&cases, "      <skipped message=\"it does not appear in the trace\"/>\n");
            skipped++;
        }
        text_add(&cases, "    </testcase>\n");
    }

    bool doubtful = result->verdict == VERDICT_INCONCLUSIVE;
    struct sheet details = {0};
    open_case(&cases, result, "the trace as a whole");
    if (others) {
        add_failure(&cases, result, NULL, others);
        failures++;
    } else if (doubtful) {
        plain_add_conclusion(&details, result);
        add_problem(&cases, "error", "inconclusive",
                    result->doubts.count ? result->doubts.items[0] : "events were lost", &details);
    }
    text_add(&cases, "    </testcase>\n    <system-out>");
    plain_add_handlers(&details, result, TABLE_OF_MARGINS);
    plain_add_conclusion(&details, result);
    text_add_xml(&cases, text_borrow(&details.text));

    xml_add_attribute(&head, "name", result->spec->path);
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite%s tests=\"%zu\" failures=\"%zu\" errors=\"%d\" skipped=\"%zu\">\n"
            "%s</system-out>\n  </testsuite>\n</testsuites>\n",
            text_borrow(&head), result->handlers.count + 1, failures, doubtful, skipped,
            text_borrow(&cases));
    text_release(&details.text);
    text_release(&head);
    text_release(&cases);
}
