/* The HTML report's charts of each handler: two histograms, and its response over time. */
#include "report/chart.h"
#include "report/figures.h"
#include "report/html_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BINS = 64,
    HISTOGRAM_HEIGHT = 84,
    SERIES_HEIGHT = 110,
    MAX_MARKS = 50 /* of findings, and of the borders between traces, in one chart */
};

/* What the charts of all handlers share. */
struct setting {
    const struct result *result;
    const struct faults *faults;
    const int64_t *offsets; /* of the traces */
};

struct bound {
    const char *name;
    int64_t length;
    bool broken;
};

static struct axis axis_with_bound(const struct histogram *histogram, struct bound bound)
{
    int64_t least = histogram->min, most = histogram->max;
    /* An unknown phase makes the earliest call punctual: one zero must not force a linear axis. */
    if (least < 1)
        least = histogram_percentile(histogram, 50) / 4;
    if (is_bound(bound.length)) {
        least = bound.length < least ? bound.length : least;
        most = bound.length > most ? bound.length : most;
    }
    return axis_for_durations(least, most);
}

static struct text bound_label(struct bound bound)
{
    struct text label = {0};
    text_printf(&label, "%s %s", bound.name, bound_rounded(bound.length).text);
    return label;
}

/* Two bins meet at the bound, so that none holds values from both sides of it. */
struct bins {
    double first_edge; /* in bins from the left of the chart; from -1 to 0 */
    int first_late;
    uint64_t counts[BINS + 2];
};

static void add_to_bins(struct bins *bins, const struct axis *axis, struct bound bound,
                        int64_t value, uint64_t count)
{
    int bin = (int)(axis_share(axis, value) * BINS - bins->first_edge);
    if (is_bound(bound.length) && value > bound.length && bin < bins->first_late)
        bin = bins->first_late;
    if (is_bound(bound.length) && value <= bound.length && bin >= bins->first_late)
        bin = bins->first_late - 1;
    bins->counts[bin] += count;
}

static struct bins fill_bins(const struct histogram *histogram, const struct axis *axis,
                             struct bound bound)
{
    double edge = is_bound(bound.length) ? axis_share(axis, bound.length) * BINS : BINS;
    struct bins bins = {.first_edge = edge - floor(edge) - 1, .first_late = (int)edge + 1};
    /* The worst value is known exactly, and may be the only one past the bound. */
    add_to_bins(&bins, axis, bound, histogram->max, 1);
    uint64_t left = histogram->count - 1;
    for (size_t bucket = 0; left; bucket++) {
        int64_t middle = 0;
        uint64_t count = histogram_bucket(histogram, bucket, &middle);
        count = count < left ? count : left;
        if (count)
            add_to_bins(&bins, axis, bound, middle, count);
        left -= count;
    }
    return bins;
}

static void draw_bins(const struct chart *chart, const struct bins *bins, enum tone tone, int from,
                      int to)
{
    chart_path_begin(chart, "fill", tone);
    for (int bin = from; bin < to; bin++) {
        if (!bins->counts[bin])
            continue;
        double left = (bin + bins->first_edge + 0.08) * 100 / BINS;
        double top = fmin(chart_y(chart, (int64_t)bins->counts[bin]), chart->height - 5);
        page_add(chart->page, "M%.2f %dV%.1fh%.2fV%dz", fmax(left, 0), chart->height, top,
                 0.84 * 100 / BINS, chart->height);
    }
    chart_path_end(chart);
}

static void add_histogram(struct text *page, const char *name, const struct histogram *histogram,
                          struct bound bound)
{
    if (!histogram->count)
        return;
    struct chart chart = {page,
                          axis_with_bound(histogram, bound),
                          {.from = 1, .to = 10, .logarithmic = true, .counts = true},
                          HISTOGRAM_HEIGHT};
    struct bins bins = fill_bins(histogram, &chart.x, bound);
    for (size_t i = 0; i < COUNT_OF(bins.counts); i++)
        if ((int64_t)bins.counts[i] > chart.y.to)
            chart.y.to = (int64_t)bins.counts[i];

    char *caption = xprintf("Jobs by %s", name);
    chart_begin(&chart, caption);
    chart_x_ticks(&chart);
    chart_y_ticks(&chart);
    draw_bins(&chart, &bins, TONE_PLAIN, 0, bins.first_late);
    draw_bins(&chart, &bins, bound.broken ? TONE_BAD : TONE_PLAIN, bins.first_late, BINS + 2);
    if (is_bound(bound.length)) {
        struct text label = bound_label(bound);
        chart_x_bound(&chart, TONE_BAD, bound.length, text_borrow(&label));
        text_release(&label);
    }
    chart_end(&chart);
    free(caption);
}

/* Where each trace begins when they are laid end to end, and last where they end. */
static int64_t *lay_out_traces(const struct result *result)
{
    int64_t *offsets = xcalloc(result->traces.count + 1, sizeof *offsets);
    for (size_t i = 0; i < result->traces.count; i++) {
        int64_t end = result->traces.items[i].end;
        offsets[i + 1] = time_add(offsets[i], end > 0 ? end : 0);
    }
    return offsets;
}

/* Gaps that would touch are drawn as one, which also bounds their number. */
static void shade_gaps(const struct chart *chart, const struct result *result,
                       const int64_t *offsets)
{
    const struct gap *gaps = result->gaps.items;
    for (size_t i = 0; i < result->gaps.count;) {
        int64_t from = time_add(offsets[gaps[i].trace], gaps[i].from), to = from;
        for (; i < result->gaps.count; i++) {
            int64_t offset = offsets[gaps[i].trace];
            if (chart_x(chart, time_add(offset, gaps[i].from)) > chart_x(chart, to) + 0.5)
                break;
            if (time_add(offset, gaps[i].to) > to)
                to = time_add(offset, gaps[i].to);
        }
        chart_shade(chart, TONE_DOUBT, from, to, "Events may be missing");
    }
}

static int64_t point_start(const struct series *series, size_t point)
{
    int64_t time;
    bool overflows = __builtin_mul_overflow(INT64_C(1) << series->shift, (int64_t)point, &time);
    return overflows ? TIME_FOREVER : time;
}

/* A layer of the chart over time. A faint bar reaches each slice's best response, a strong one goes
 * on to its worst, and that is red where it is past the deadline. */
enum layer {
    LAYER_BEST,
    LAYER_IN_TIME,
    LAYER_LATE
};

static void draw_series(const struct chart *chart, const struct series *series, int64_t late,
                        enum layer layer)
{
    chart_path_begin(chart, layer == LAYER_BEST ? "faint" : "range",
                     layer == LAYER_LATE ? TONE_BAD : TONE_PLAIN);
    for (size_t i = 0; i < SERIES_POINTS; i++) {
        int64_t best = series->points[i].min, worst = series->points[i].max;
        if (worst == TIME_NONE || (layer == LAYER_LATE && worst <= late) ||
            (layer == LAYER_IN_TIME && best > late))
            continue;
        int64_t foot = layer == LAYER_BEST ? 0 : layer == LAYER_LATE ? late : best;
        int64_t top =
            layer == LAYER_LATE ? worst : time_min(layer == LAYER_BEST ? best : worst, late);
        /* A handler that stopped early has slices too thin to see. */
        double left = chart_x(chart, point_start(series, i));
        double right = fmax(chart_x(chart, point_start(series, i + 1)), left + 0.3);
        page_add(chart->page, "M%.2f %.1fV%.1fH%.2fV%.1fz", left, chart_y(chart, foot),
                 chart_y(chart, top), right, chart_y(chart, foot));
    }
    chart_path_end(chart);
}

static void mark_findings(const struct chart *chart, const struct setting *setting,
                          const char *name)
{
    const struct result *result = setting->result;
    double last = -100;
    for (size_t i = 0; i < result->findings.count; i++) {
        const struct finding *finding = result->findings.items[i];
        if (strcmp(finding->subject, name) != 0)
            continue;
        double x = chart_x(chart, time_add(setting->offsets[finding->trace], finding->due));
        if (x - last < 100.0 / MAX_MARKS)
            continue;
        last = x;
        page_add(chart->page,
                 "<a href=\"#finding-%zu\"><circle class=\"fill bad\" cx=\"%.2f%%\" cy=\"%d\" "
                 "r=\"3.5\"><title>Finding %zu: %s</title></circle></a>",
                 setting->faults->told_with[finding->id], x, chart->height, finding->id,
                 finding_kind_name(finding->kind));
    }
}

/* A text trace counts from zero wherever its events lie, so an empty first half is left out. */
static struct axis time_axis(const struct result *result, const int64_t *offsets)
{
    int64_t end = offsets[result->traces.count], first = end;
    for (size_t i = 0; i < result->handlers.count; i++) {
        const struct series *series = result->handlers.items[i]->series;
        size_t point = 0;
        while (series && point < SERIES_POINTS && series->points[point].max == TIME_NONE)
            point++;
        if (series && point < SERIES_POINTS && point_start(series, point) < first)
            first = point_start(series, point);
    }
    return (struct axis){.from = first > end / 2 && first < end ? first : 0, .to = end ? end : 1};
}

static void add_series(struct text *page, const struct setting *setting,
                       const struct handler_result *handler, struct bound deadline)
{
    const struct result *result = setting->result;
    const int64_t *offsets = setting->offsets;
    if (!handler->series || !handler->response.count)
        return;
    struct chart chart = {page, time_axis(result, offsets),
                          axis_with_bound(&handler->response, deadline), SERIES_HEIGHT};
    if (chart.y.logarithmic)
        chart.y.from = chart.y.from / 3 + 1; /* so that the shortest bar has some height */
    chart_begin(&chart, result->gaps.count ? "Response over time, with the gaps shaded"
                                           : "Response over time");
    chart_x_ticks(&chart);
    chart_y_ticks(&chart);
    shade_gaps(&chart, result, offsets);
    for (size_t i = 1; result->traces.count <= MAX_MARKS && i < result->traces.count; i++)
        chart_x_bound(&chart, TONE_SECOND, offsets[i], "");
    int64_t late = deadline.broken ? deadline.length : TIME_FOREVER;
    for (enum layer layer = LAYER_BEST; layer <= LAYER_LATE; layer++)
        draw_series(&chart, handler->series, late, layer);
    if (is_bound(deadline.length)) {
        struct text label = bound_label(deadline);
        chart_y_bound(&chart, TONE_BAD, deadline.length, text_borrow(&label));
        text_release(&label);
    }
    mark_findings(&chart, setting, handler->name);
    chart_end(&chart);
}

static void add_heading(struct text *page, const struct result *result,
                        const struct handler_result *handler)
{
    page_add(page, "<h3>%.200s <small>%s job%s", handler->name, count_grouped(handler->jobs).text,
             handler->jobs == 1 ? "" : "s");
    if (handler->spec && !handler->spec->periodic)
        page_add(page, " · aperiodic");
    else if (handler->spec && is_bound(handler->spec->period))
        page_add(page, " · every %s", bound_rounded(handler->spec->period).text);
    html_handler_policy(page, result, handler->name);
    if (handler->duration.count)
        page_add(page, " · call to return: median %s, worst %s",
                 duration_brief(histogram_percentile(&handler->duration, 50)).text,
                 duration_brief(handler->duration.max).text);
    if (handler->silent_from != TIME_NONE)
        page_add(page, " · silent from %s", instant_rounded(handler->silent_from).text);
    page_add(page, "</small></h3>");
}

static void add_handler(struct text *page, const struct setting *setting,
                        const struct handler_result *handler)
{
    struct bound start = {"start by", TIME_NONE, false}, deadline = {"deadline", TIME_NONE, false};
    if (handler->spec) {
        start.length = handler->spec->start_by;
        deadline.length = handler->spec->deadline;
    }
    /* Waiting for its own previous job adds to an aperiodic handler's latency, within the rules. */
    start.broken =
        is_bound(start.length) && handler->start_margin != TIME_NONE && handler->start_margin < 0;
    deadline.broken = is_bound(deadline.length) && handler->response.max > deadline.length;

    add_heading(page, setting->result, handler);
    page_add(page, "<div class=\"columns\">");
    add_histogram(page, "latency", &handler->latency, start);
    add_histogram(page, "response", &handler->response, deadline);
    if (!handler->response.count)
        add_histogram(page, "duration", &handler->duration, (struct bound){.length = TIME_NONE});
    page_add(page, "</div>");
    add_series(page, setting, handler, deadline);
}

size_t html_handler_charts(struct text *page, const struct result *result, struct ranking ranking,
                           const struct faults *faults)
{
    size_t charted = 0, drawn = 0, drawable = 0, limit = page->length + ROOM_FOR_HANDLER_CHARTS;
    int64_t *offsets = lay_out_traces(result);
    for (size_t i = 0; i < ranking.count; i++) {
        if (!ranking.handlers[i]->jobs)
            continue;
        drawable++;
        if (drawn == MAX_CHARTED_HANDLERS || page->length >= limit)
            continue;
        if (!drawn++)
            page_add(page, "<h2>Timing of each handler</h2>");
        charted = i + 1;
        page_add(page, "<section class=\"card\" id=\"handler-%zu\">", charted);
        add_handler(page, &(struct setting){result, faults, offsets}, ranking.handlers[i]);
        page_add(page, "</section>\n");
    }
    html_left_out(page, drawn, drawable, "handlers' charts");
    free(offsets);
    return charted;
}
