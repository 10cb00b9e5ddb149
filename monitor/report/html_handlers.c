/* The HTML report's table of handlers, with the margin that each has left. */
#include "report/html_parts.h"
#include "report/plain.h"
#include "report/wording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A margin is thin when more than this share of its bound is used. */
static const double THIN = 0.9;

struct usage {
    int64_t margin, bound;
};

static struct usage start_usage(const struct handler_result *handler)
{
    return (struct usage){handler->start_margin,
                          handler->spec ? handler->spec->start_by : TIME_NONE};
}

static struct usage deadline_usage(const struct handler_result *handler)
{
    return (struct usage){handler->deadline_margin,
                          handler->spec ? handler->spec->deadline : TIME_NONE};
}

static double share_used(struct usage usage)
{
    if (usage.margin == TIME_NONE || usage.margin >= usage.bound)
        return 0;
    return (double)(usage.bound - usage.margin) / fmax((double)usage.bound, 1);
}

static bool is_missing(const struct handler_result *handler)
{
    return !handler->appeared && handler->spec && handler->spec->required;
}

static int by_concern(const void *first, const void *second)
{
    const struct handler_result *const *pair[] = {first, second};
    double concerns[2][3];
    for (int i = 0; i < 2; i++) {
        const struct handler_result *handler = *pair[i];
        concerns[i][0] = (double)handler->findings;
        concerns[i][1] = is_missing(handler);
        concerns[i][2] =
            fmax(share_used(start_usage(handler)), share_used(deadline_usage(handler)));
    }
    for (int key = 0; key < 3; key++)
        if (concerns[0][key] != concerns[1][key])
            return concerns[0][key] > concerns[1][key] ? -1 : 1;
    return strverscmp((*pair[0])->name, (*pair[1])->name);
}

struct ranking rank_handlers(const struct result *result)
{
    struct ranking ranking = {xcalloc(result->handlers.count, sizeof *ranking.handlers),
                              result->handlers.count};
    for (size_t i = 0; i < ranking.count; i++)
        ranking.handlers[i] = result->handlers.items[i];
    qsort(ranking.handlers, ranking.count, sizeof *ranking.handlers, by_concern);
    return ranking;
}

static struct duration_text cell(struct time_scale scale, int64_t time)
{
    return is_bound(time) ? time_figure(scale, time) : (struct duration_text){"–"};
}

static void add_measure(struct text *page, struct time_scale scale,
                        const struct histogram *histogram, struct usage usage)
{
    page_add(
        page,
        "<td class=\"wide\">%s<td class=\"wide\">%s<td class=\"worst\">%s<td class=\"wide\">%s",
        cell(scale, histogram_percentile(histogram, 50)).text,
        cell(scale, histogram_percentile(histogram, 99)).text,
        cell(scale, histogram_percentile(histogram, 100)).text, cell(scale, usage.bound).text);
    int64_t margin = usage.margin;
    if (margin == TIME_NONE) {
        page_add(page, "<td>–");
        return;
    }
    double used = share_used(usage);
    enum tone tone = margin < 0 ? TONE_BAD : used > THIN ? TONE_DOUBT : TONE_GOOD;
    page_add(page,
             "<td class=\"%s\" title=\"%s\"><strong>%s</strong>"
             "<span class=\"meter\"><i style=\"width:%.0f%%\"></i></span>",
             tone_class(tone), duration_format(margin).text, cell(scale, margin).text,
             100 * fmin(used, 1));
}

static void add_row(struct text *page, struct time_scale scale,
                    const struct handler_result *handler, size_t rank, bool link)
{
    page_add(page, "<tr><th class=\"left\">");
    if (link)
        page_add(page, "<a class=\"name\" href=\"#handler-%zu\">%.200s</a>", rank + 1,
                 handler->name);
    else
        page_add(page, "<span class=\"name\">%.200s</span>", handler->name);
    if (!handler->appeared)
        page_add(page, " <small class=\"%s\"><strong>never appears</strong></small>",
                 tone_class(is_missing(handler) ? TONE_DOUBT : TONE_SECOND));
    if (handler->releaser_count) {
        struct text releasers = {0};
        text_add_releasers(&releasers, handler);
        page_add(page, "<small class=\"releasers\">%.300s</small>", text_borrow(&releasers));
        text_release(&releasers);
    }
    page_add(page, "<td class=\"wide\">%s", count_grouped(handler->jobs).text);
    if (handler->findings)
        page_add(page, "<td><span class=\"badge bad\">%s</span>",
                 count_grouped(handler->findings).text);
    else
        page_add(page, "<td>0");
    add_measure(page, scale, &handler->latency, start_usage(handler));
    add_measure(page, scale, &handler->response, deadline_usage(handler));
    page_add(page, "\n");
}

static void add_headings(struct text *page, const char *unit)
{
    /* A narrow page hides columns, so it needs a top row with other spans. */
    page_add(page,
             "<thead><tr class=\"wide\"><th><th><th>"
             "<th colspan=\"5\">Latency (%s) <small>release to call</small>"
             "<th colspan=\"5\">Response (%s) <small>release to return</small>"
             "<tr class=\"narrow\"><th><th><th colspan=\"2\">Latency (%s)"
             "<th colspan=\"2\">Response (%s)"
             "<tr><th class=\"left\">Handler<th class=\"wide\">Jobs<th>Findings",
             unit, unit, unit, unit);
    static const char *const bounds[] = {"Start by", "Deadline"};
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        page_add(page,
                 "<th class=\"wide\">Median<th class=\"wide\">99%%<th class=\"worst\">Worst"
                 "<th class=\"wide\">%s<th>Margin",
                 bounds[i]);
    page_add(page, "</thead>\n");
}

void html_handler_table(struct text *page, const struct result *result, struct ranking ranking,
                        size_t charted)
{
    if (!ranking.count)
        return;
    size_t shown = 0, limit = page->length + ROOM_FOR_HANDLER_TABLE;
    page_add(page, "<h2>Handlers <small>the worst first</small></h2>"
                   "<div class=\"card scroll short\"><table id=\"handlers\">");
    struct time_scale scale = handler_table_scale(result, TABLE_OF_MARGINS);
    add_headings(page, scale.unit);
    page_add(page, "<tbody>");
    for (; shown < ranking.count && page->length < limit; shown++)
        add_row(page, scale, ranking.handlers[shown], shown,
                shown < charted && ranking.handlers[shown]->jobs);
    page_add(page, "</table></div>\n");
    html_left_out(page, shown, ranking.count, "handlers");
}
