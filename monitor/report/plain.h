/* The parts of the text report, which the JUnit report quotes. All names in them are safe to show.
 */
#ifndef REPORT_PLAIN_H
#define REPORT_PLAIN_H

#include "base/text.h"
#include "check/result.h"
#include "report/faults.h"
#include "report/figures.h"

#include <stdio.h>

struct sheet {
    struct text text;
    bool coloured;
};

enum ink {
    INK_PLAIN,
    INK_STRONG,
    INK_FAINT,
    INK_BAD,
    INK_DOUBTFUL,
    INK_GOOD
};

/* Empty, and coloured if `out` is a terminal and the user has not opted out. */
struct sheet plain_create(FILE *out);

/* Writes the text and releases it. */
void plain_flush(struct sheet *sheet, FILE *out);

/* Control characters are escaped, so a line is ended by plain_end_line. */
void plain_add(struct sheet *sheet, enum ink ink, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void plain_end_line(struct sheet *sheet);

/* `result` is NULL for a finding that has only just happened. */
void plain_add_finding(struct sheet *sheet, const struct finding *finding,
                       const struct result *result);

/* Its first finding in full, a line for its repeats, what followed, and an empty line. */
void plain_add_fault(struct sheet *sheet, const struct fault *fault, const struct result *result);

enum table_kind {
    TABLE_OF_MARGINS, /* with each bound, its margin, and FAIL */
    TABLE_OF_LOOPS    /* with the period instead, for a look that judges nothing */
};

/* The one unit of the table. It has enough digits to show by how much each bound broke. */
struct time_scale handler_table_scale(const struct result *result, enum table_kind kind);

/* Returns how many lines it added. */
size_t plain_add_handlers(struct sheet *sheet, const struct result *result, enum table_kind kind);

/* Gaps, notes, doubts, the command's end and the verdict. */
void plain_add_conclusion(struct sheet *sheet, const struct result *result);

void report_plain(FILE *out, const struct result *result);

#endif
