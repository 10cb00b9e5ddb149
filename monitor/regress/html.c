/* The page of a regression run: what went wrong, each handler's trend, and all the cases. */
#include "regress/publish.h"

#include "report/chart.h"

#include <stdlib.h>

/* These keep the page quick to open, whatever the corpus. */
enum {
    MAX_TROUBLES = 200,
    MAX_PROBLEMS = 20,
    MAX_CHARTED_HANDLERS = 100,
    MAX_ROWS = 5000
};

static enum tone tone_of(enum case_outcome outcome)
{
    return outcome == CASE_PASSED ? TONE_GOOD : outcome == CASE_REGRESSED ? TONE_DOUBT : TONE_BAD;
}

static void add_badge(struct text *page, enum case_outcome outcome)
{
    page_add(page, "<span class=\"badge %s\">%s</span>", tone_class(tone_of(outcome)),
             case_outcome_name(outcome));
}

static void add_omission(struct text *page, size_t count, size_t shown, const char *what)
{
    if (count > shown)
        page_add(page, "<p class=\"soft\">The JSON results have %s more %s.</p>\n",
                 count_grouped(count - shown).text, what);
}

static void add_trouble(struct text *page, const struct regress_case *item)
{
    page_add(page, "<section class=\"card trouble\"><h3>");
    add_badge(page, item->outcome);
    page_add(page, " %.300s <small>%.200s</small></h3><ul>", item->trace, item->group);
    for (size_t i = 0; i < item->problems.count && i < MAX_PROBLEMS; i++)
        page_add(page, "<li>%.1000s</li>", item->problems.items[i]);
    page_add(page, "</ul>");
    add_omission(page, item->problems.count, MAX_PROBLEMS, "problems");
    page_add(page, "</section>\n");
}

static void add_troubles(struct text *page, const struct results *results)
{
    size_t count = 0;
    for (enum case_outcome outcome = CASE_ERRORED; outcome != CASE_PASSED; outcome--) {
        for (size_t i = 0; i < results->cases.count; i++) {
            if (results->cases.items[i].outcome != outcome)
                continue;
            if (!count++)
                page_add(page, "<h2>What went wrong</h2>\n");
            if (count <= MAX_TROUBLES)
                add_trouble(page, &results->cases.items[i]);
        }
    }
    add_omission(page, count, MAX_TROUBLES, "such cases");
}

/* One handler over the runs, at its worst in the cases that share a name and a verdict. */
struct trend {
    const struct trends *trends;
    const struct timing *now;
    const struct timing *runs[MAX_TREND_RUNS]; /* NULL where a run did not have it */
};

static void add_trend_line(const struct chart *chart, const struct trend *trend,
                           enum measure measure, enum statistic statistic, enum tone tone)
{
    struct chart_point points[MAX_TREND_RUNS] = {0};
    size_t count = trend->trends->runs.count;
    for (size_t i = 0; i < count; i++)
        points[i] = (struct chart_point){
            (int64_t)i, trend->runs[i] ? trend->runs[i]->figures[measure][statistic] : TIME_NONE};
    chart_line(chart, tone, points, count);
    enum {
        MAX_DOTS = 16
    };
    for (size_t i = 0; i < count; i++) {
        bool alone = (i == 0 || points[i - 1].y == TIME_NONE) &&
                     (i + 1 == count || points[i + 1].y == TIME_NONE);
        if (points[i].y == TIME_NONE || (count > MAX_DOTS && i + 1 < count && !alone))
            continue;
        char *hint = xprintf("%.60s: %s %s", trend->trends->runs.items[i].label,
                             statistic_name(statistic), duration_brief(points[i].y).text);
        chart_dot(chart, tone, points[i], hint);
        free(hint);
    }
}

static void add_trend_chart(struct text *page, const struct trend *trend, enum measure measure)
{
    int64_t last = (int64_t)trend->trends->runs.count - 1, most = TIME_NONE;
    for (int64_t i = 0; i <= last; i++)
        if (trend->runs[i] && trend->runs[i]->figures[measure][STATISTIC_MAX] > most)
            most = trend->runs[i]->figures[measure][STATISTIC_MAX];
    if (most == TIME_NONE)
        return;
    const int64_t *now = trend->now->figures[measure];
    char *caption =
        xprintf("%s: p99 %s, max %s", measure_name(measure),
                duration_brief(now[STATISTIC_P99]).text, duration_brief(now[STATISTIC_MAX]).text);
    struct chart chart = {page, {.to = last}, axis_for_durations(most, most), .height = 90};
    chart_begin(&chart, caption);
    chart_y_ticks(&chart);
    chart_x_label(&chart, 0, trend->trends->runs.items[0].label);
    chart_x_label(&chart, last, trend->trends->runs.items[last].label);
    add_trend_line(&chart, trend, measure, STATISTIC_MAX, TONE_SECOND);
    add_trend_line(&chart, trend, measure, STATISTIC_P99, TONE_PLAIN);
    chart_end(&chart);
    free(caption);
}

/* Returns how many handlers these cases have, though it charts no more than `room`. */
static size_t add_trends_of(struct text *page, const struct trends *trends,
                            const struct regress_case *item, size_t room)
{
    const char *verdict = verdict_name(item->expected);
    const struct timings *runs[MAX_TREND_RUNS] = {0};
    for (size_t i = 0; i < trends->runs.count; i++)
        runs[i] = peaks_find(trends->runs.items[i].worst, item->group, verdict);
    const struct timings *now = runs[trends->runs.count - 1];
    size_t count = now ? now->count : 0;
    for (size_t h = 0; h < count && h < room; h++) {
        struct trend trend = {.trends = trends, .now = &now->items[h]};
        for (size_t i = 0; i < trends->runs.count; i++)
            trend.runs[i] = timings_find(runs[i], now->items[h].handler, h);
        page_add(page,
                 "<section class=\"card trend\"><h3>%.200s <small>%.200s, expected verdict "
                 "%s</small></h3><div class=\"columns\">",
                 now->items[h].handler, item->group, verdict);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            add_trend_chart(page, &trend, measure);
        page_add(page, "</div></section>\n");
    }
    return count;
}

static void add_trends(struct text *page, const struct results *results,
                       const struct trends *trends)
{
    page_add(page,
             "<h2>Trends</h2>\n<p class=\"legend\"><span>%zu runs; the worst of the cases in "
             "each</span><span><i class=\"key plain\"></i>p99</span><span><i class=\"key "
             "second\"></i>max</span></p>\n",
             trends->runs.count);
    struct peaks *done = peaks_create(); /* used as a set */
    size_t handlers = 0;
    /* Healthy traces first: theirs are the trends that matter. */
    for (int healthy = 1; healthy >= 0; healthy--) {
        for (size_t i = 0; i < results->cases.count; i++) {
            const struct regress_case *item = &results->cases.items[i];
            const char *verdict = verdict_name(item->expected);
            if ((item->expected == VERDICT_PASS) != healthy ||
                peaks_find(done, item->group, verdict))
                continue;
            peaks_add(done, item->group, verdict, &(struct timings){0});
            size_t room = handlers < MAX_CHARTED_HANDLERS ? MAX_CHARTED_HANDLERS - handlers : 0;
            handlers += add_trends_of(page, trends, item, room);
        }
    }
    peaks_destroy(done);
    add_omission(page, handlers, MAX_CHARTED_HANDLERS, "handlers");
}

static void add_row(struct text *page, const struct regress_case *item)
{
    uint64_t findings = 0;
    for (size_t i = 0; i < item->seen.tallies.count; i++)
        findings += (uint64_t)item->seen.tallies.items[i].count;
    page_add(page, "<tr><td class=\"left\">");
    add_badge(page, item->outcome);
    if (item->without_baseline)
        page_add(page, " <small>no baseline</small>");
    page_add(page, "</td><td class=\"left\">%.200s</td><td class=\"left wide\">%.100s</td>",
             item->trace, item->group);
    if (item->seen.error)
        page_add(page, "<td>–</td><td>–</td><td class=\"wide\">–</td></tr>\n");
    else
        page_add(page, "<td>%s</td><td>%s</td><td class=\"wide\">%s</td></tr>\n",
                 verdict_name(item->seen.verdict), count_grouped(findings).text,
                 count_grouped((uint64_t)item->seen.events).text);
}

static void add_cases(struct text *page, const struct results *results)
{
    page_add(page, "<h2>Cases</h2>\n<div class=\"card scroll\"><table id=\"cases\"><thead><tr>"
                   "<th class=\"left\">outcome</th><th class=\"left\">trace</th>"
                   "<th class=\"left wide\">name</th><th>verdict</th><th>findings</th>"
                   "<th class=\"wide\">events</th></tr></thead><tbody>\n");
    for (size_t i = 0; i < results->cases.count && i < MAX_ROWS; i++)
        add_row(page, &results->cases.items[i]);
    page_add(page, "</tbody></table></div>\n");
    add_omission(page, results->cases.count, MAX_ROWS, "cases");
}

void results_write_html(FILE *out, const struct results *results, const struct trends *trends)
{
    enum case_outcome outcome = results_outcome(results);
    char *summary = results_summary(results);
    char *title = xprintf("%s: %s", case_outcome_name(outcome), results->manifest);
    struct text page = {0};
    page_begin(&page, title);
    page_banner(&page, tone_of(outcome), case_outcome_name(outcome), results->manifest, summary);
    add_troubles(&page, results);
    if (trends->runs.count > 1)
        add_trends(&page, results, trends);
    add_cases(&page, results);
    page_finish(&page, out);
    free(title);
    free(summary);
}
