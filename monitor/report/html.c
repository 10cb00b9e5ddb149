/* The HTML report's frame: the verdict, what was checked, and what limits the verdict. */
#include "report/html.h"

#include "report/html_parts.h"
#include "report/wording.h"

#include <stdlib.h>
#include <time.h>

void html_left_out(struct text *page, uint64_t shown, uint64_t all, const char *what)
{
    if (shown < all)
        page_add(page, "<p class=\"soft\">Not shown: %s of %s %s.</p>\n",
                 count_grouped(all - shown).text, count_grouped(all).text, what);
}

static void add_verdict(struct text *page, const struct result *result)
{
    enum tone tone = result->verdict == VERDICT_PASS   ? TONE_GOOD
                     : result->verdict == VERDICT_FAIL ? TONE_BAD
                                                       : TONE_DOUBT;
    struct text summary = {0};
    text_add_summary(&summary, result);
    page_banner(page, tone, verdict_name(result->verdict), result->spec->path,
                text_borrow(&summary));
    text_release(&summary);
}

static void add_fact(struct text *page, const char *name, const char *value)
{
    if (value)
        page_add(page, "<div><dt>%s</dt><dd>%.200s</dd></div>", name, value);
}

static void add_date(struct text *page, int64_t epoch)
{
    time_t seconds = epoch / 1000000000;
    struct tm date;
    char text[64];
    if (epoch != TIME_NONE && gmtime_r(&seconds, &date) &&
        strftime(text, sizeof text, "%F %T UTC", &date))
        add_fact(page, "Recorded", text);
}

/* The recorded line has the arguments, and only the caller that ran it knows how it ended. */
static void add_command(struct text *page, const struct result *result)
{
    const char *recorded = result->traces.count == 1 ? result->traces.items[0].command : NULL;
    if (!recorded && !result->command)
        return;
    page_add(page, "<div><dt>Command</dt><dd><code>%.600s</code>",
             recorded ? recorded : result->command);
    if (result->command) {
        struct text end = {0};
        text_add_command_end(&end, result->command_status);
        page_add(page, " <small>%s</small>", text_borrow(&end));
        text_release(&end);
    }
    page_add(page, "</dd></div>");
}

static void add_facts(struct text *page, const struct result *result)
{
    page_add(page, "<dl class=\"facts\">");
    add_command(page, result);
    if (result->traces.count == 1) {
        const struct trace_result *trace = result->traces.items;
        add_fact(page, "Kernel", trace->kernel);
        add_fact(page, "Trace", trace->name);
        add_date(page, trace->epoch);
    }
    if (result->gaps.count)
        add_fact(page, "Gaps", count_grouped(result->gaps.count).text);
    page_add(page, "</dl>\n");
}

static void add_remarks(struct text *page, enum tone tone, const char *heading,
                        const char *const *remarks, size_t count)
{
    if (!count)
        return;
    size_t shown = 0, limit = page->length + ROOM_FOR_LIST;
    page_add(page, "<div class=\"card %s\"><strong>%s</strong><ul>", tone_class(tone), heading);
    for (; shown < count && page->length < limit; shown++) {
        struct text remark = {0};
        text_add_with_times_rounded(&remark, remarks[shown]);
        page_add(page, "<li>%s</li>", text_borrow(&remark));
        text_release(&remark);
    }
    page_add(page, "</ul>");
    html_left_out(page, shown, count, "lines");
    page_add(page, "</div>\n");
}

static void add_gaps(struct text *page, const struct result *result)
{
    if (!result->gaps.count)
        return;
    size_t shown = 0, limit = page->length + ROOM_FOR_LIST;
    page_add(page,
             "<h2>Gaps</h2><details class=\"card\" id=\"gaps\"%s><summary>Where events may be "
             "missing. What they could explain is not a finding.</summary><ul>",
             result->gaps.count <= 10 ? " open" : "");
    for (; shown < result->gaps.count && page->length < limit; shown++) {
        const struct gap *gap = &result->gaps.items[shown];
        page_add(page, "<li>%s to %s", instant_beside(gap->from, gap->to).text,
                 instant_beside(gap->to, gap->from).text);
        if (result->traces.count > 1)
            page_add(page, " of %.200s", result->traces.items[gap->trace].name);
        page_add(page, "</li>");
    }
    page_add(page, "</ul>");
    html_left_out(page, shown, result->gaps.count, "gaps");
    page_add(page, "</details>\n");
}

static void add_traces(struct text *page, const struct result *result)
{
    if (result->traces.count < 2)
        return;
    size_t shown = 0, limit = page->length + ROOM_FOR_LIST;
    page_add(page, "<h2>Traces</h2><div class=\"card\"><p class=\"soft\">The charts over time lay "
                   "them end to end, in this order.</p><ul>");
    for (; shown < result->traces.count && page->length < limit; shown++) {
        const struct trace_result *trace = &result->traces.items[shown];
        page_add(page, "<li>%.200s <small>%s", trace->name, duration_brief(trace->end).text);
        if (trace->command)
            page_add(page, " · <code>%.200s</code>", trace->command);
        if (trace->kernel)
            page_add(page, " · %.200s", trace->kernel);
        page_add(page, "</small></li>");
    }
    page_add(page, "</ul>");
    html_left_out(page, shown, result->traces.count, "traces");
    page_add(page, "</div>\n");
}

void report_html(FILE *out, const struct result *result)
{
    struct text page = {0}, charts = {0};
    struct ranking ranking = rank_handlers(result);
    struct faults faults = faults_arrange(result->findings.items, result->findings.count);
    size_t charted = html_handler_charts(&charts, result, ranking, &faults);
    char *title = xprintf("%s: %s", verdict_name(result->verdict), result->spec->path);

    page_begin(&page, title);
    add_verdict(&page, result);
    add_facts(&page, result);
    add_remarks(&page, TONE_DOUBT, "What rules out a pass", result->doubts.items,
                result->doubts.count);
    add_remarks(&page, TONE_SECOND, "Notes", result->notes.items, result->notes.count);
    html_handler_table(&page, result, ranking, charted);
    html_findings(&page, result, &faults);
    text_add(&page, text_borrow(&charts));
    html_threads(&page, result);
    add_gaps(&page, result);
    add_traces(&page, result);
    page_finish(&page, out);

    free(title);
    faults_release(&faults);
    free(ranking.handlers);
    text_release(&charts);
}
