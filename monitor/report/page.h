/*
 * Builds an HTML page that stands alone: no script, and nothing to fetch.
 *
 *     struct text page = {0};
 *     page_begin(&page, title);
 *     page_add(&page, "<p>%s</p>", name);
 *     page_finish(&page, out);
 *
 * Markup comes only from format strings, so a name cannot become any. page_style.c has the classes.
 */
#ifndef REPORT_PAGE_H
#define REPORT_PAGE_H

#include "base/duration.h"
#include "base/text.h"

#include <stdio.h>

/* How a thing is coloured. `tone_class` gives the class for an element's attribute. */
enum tone {
    TONE_PLAIN,
    TONE_GOOD,
    TONE_DOUBT,
    TONE_BAD,
    TONE_SECOND /* a second series beside a plain one */
};

const char *tone_class(enum tone tone);

void page_begin(struct text *page, const char *title);

/* Writes the page and releases it. */
void page_finish(struct text *page, FILE *out);

/*
 * Knows %s, %d, %zu, %.Nf, %% and the 64-bit integers. A string is escaped, also for an attribute
 * in double quotes, and is cut to 2,000 characters, or to N by %.Ns.
 */
void page_add(struct text *page, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The head of the page: a word such as "fail" in a badge, what it is about, and a sentence. */
void page_banner(struct text *page, enum tone tone, const char *word, const char *subject,
                 const char *summary);

struct count_text {
    char text[28];
};

/* "1,234,567" */
struct count_text count_grouped(uint64_t count);

/* Rounded, for tables; a dash for TIME_NONE. */
struct duration_text duration_brief(int64_t nanoseconds);

void page_add_style(struct text *page);

#endif
