#include "report/plain.h"

#include "base/printable.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SHOWN_GAPS = 5
};

struct sheet plain_create(FILE *out)
{
    const char *opt_out = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return (struct sheet){.coloured = isatty(fileno(out)) && !(opt_out && *opt_out) &&
                                      !(terminal && !strcmp(terminal, "dumb"))};
}

void plain_flush(struct sheet *sheet, FILE *out)
{
    fputs(text_borrow(&sheet->text), out);
    text_release(&sheet->text);
}

void plain_add(struct sheet *sheet, enum ink ink, const char *format, ...)
{
    static const char *const colours[] = {[INK_STRONG] = "1",
                                          [INK_FAINT] = "2",
                                          [INK_BAD] = "1;31",
                                          [INK_DOUBTFUL] = "1;33",
                                          [INK_GOOD] = "1;32"};
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *words = xcalloc(size, 1);
    va_start(arguments, format);
    vsnprintf(words, size, format, arguments);
    va_end(arguments);

    bool coloured = sheet->coloured && colours[ink];
    if (coloured)
        text_printf(&sheet->text, "\033[%sm", colours[ink]);
    text_add_printable(&sheet->text, words);
    if (coloured)
        text_add(&sheet->text, "\033[0m");
    free(words);
}

void plain_end_line(struct sheet *sheet)
{
    text_add(&sheet->text, "\n");
}

static void add_remark(struct sheet *sheet, enum ink ink, const char *label, struct text *words)
{
    plain_add(sheet, ink, "%s:", label);
    plain_add(sheet, INK_PLAIN, " %s", text_borrow(words));
    plain_end_line(sheet);
    text_clear(words);
}

static void add_gaps(struct sheet *sheet, const struct result *result, struct text *words)
{
    for (size_t i = 0; i < result->gaps.count && i < SHOWN_GAPS; i++) {
        const struct gap *gap = &result->gaps.items[i];
        text_printf(words, "events may be missing from %s to %s",
                    instant_beside(gap->from, gap->to).text,
                    instant_beside(gap->to, gap->from).text);
        if (result->traces.count > 1)
            text_printf(words, " in %s", result->traces.items[gap->trace].name);
        if (i + 1 == SHOWN_GAPS && result->gaps.count > SHOWN_GAPS)
            text_printf(words, ", and in %zu later spans", result->gaps.count - SHOWN_GAPS);
        add_remark(sheet, INK_DOUBTFUL, "gap", words);
    }
}

void plain_add_conclusion(struct sheet *sheet, const struct result *result)
{
    struct text words = {0};
    for (size_t i = 0; i < result->notes.count; i++) {
        text_add_with_times_rounded(&words, result->notes.items[i]);
        add_remark(sheet, INK_STRONG, "note", &words);
    }
    if (result->command) {
        text_printf(&words, "%s ", result->command);
        text_add_command_end(&words, result->command_status);
        add_remark(sheet, result->command_status ? INK_DOUBTFUL : INK_STRONG, "command", &words);
    }
    add_gaps(sheet, result, &words);
    for (size_t i = 0; i < result->doubts.count; i++) {
        text_add_with_times_rounded(&words, result->doubts.items[i]);
        add_remark(sheet, INK_DOUBTFUL, "doubt", &words);
    }
    text_add_summary(&words, result);
    if (result->verdict == VERDICT_PASS)
        add_remark(sheet, INK_GOOD, "PASS", &words);
    else if (result->verdict == VERDICT_FAIL)
        add_remark(sheet, INK_BAD, "FAIL", &words);
    else
        add_remark(sheet, INK_DOUBTFUL, "INCONCLUSIVE", &words);
    text_release(&words);
}

static void write_findings(FILE *out, struct sheet *sheet, const struct result *result)
{
    size_t count = result->findings.count;
    struct faults faults = faults_arrange(result->findings.items, count);
    for (size_t i = 0; i < faults.list.count && !ferror(out); i++) {
        plain_add_fault(sheet, &faults.list.items[i], result);
        plain_flush(sheet, out);
    }
    faults_release(&faults);
    if (result->finding_count > count) {
        plain_add(sheet, INK_STRONG, "... and %" PRIu64 " more; --max-findings 0 includes them all",
                  result->finding_count - count);
        text_add(&sheet->text, "\n\n");
    }
}

void report_plain(FILE *out, const struct result *result)
{
    struct sheet sheet = plain_create(out);
    write_findings(out, &sheet, result);
    if (plain_add_handlers(&sheet, result, TABLE_OF_MARGINS))
        plain_end_line(&sheet);
    plain_add_conclusion(&sheet, result);
    plain_flush(&sheet, out);
}
