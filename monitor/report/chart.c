#include "report/chart.h"

#include <math.h>

enum {
    MAX_LINEAR_RATIO = 25, /* of the largest value to the smallest */
    MAX_X_STEPS = 6,
    PIXELS_PER_Y_STEP = 24
};

struct axis axis_for_durations(int64_t least, int64_t most)
{
    most = most < 1 ? 1 : most > TIME_LIMIT ? TIME_LIMIT : most;
    if (least < 1 || most / least < MAX_LINEAR_RATIO)
        return (struct axis){.to = most + most / 12 + 1};
    return (struct axis){.from = least - least / 3, .to = most + most / 2, .logarithmic = true};
}

double axis_share(const struct axis *axis, int64_t value)
{
    if (value <= axis->from)
        return 0;
    if (value >= axis->to)
        return 1;
    if (axis->logarithmic)
        return log((double)value / (double)axis->from) / log((double)axis->to / (double)axis->from);
    return (double)(value - axis->from) / (double)(axis->to - axis->from);
}

double chart_x(const struct chart *chart, int64_t x)
{
    return 100 * axis_share(&chart->x, x);
}

double chart_y(const struct chart *chart, int64_t y)
{
    return chart->height * (1 - axis_share(&chart->y, y));
}

void chart_begin(const struct chart *chart, const char *caption)
{
    page_add(chart->page,
             "<figure><figcaption>%.200s</figcaption><div class=\"plot\">"
             "<svg width=\"100%%\" height=\"%d\" role=\"img\" aria-label=\"%.200s\">",
             caption, chart->height, caption);
}

void chart_end_drawing(const struct chart *chart)
{
    page_add(chart->page, "<line class=\"base\" x2=\"100%%\" y1=\"%d\" y2=\"%d\"/></svg>",
             chart->height, chart->height);
}

void chart_end_figure(const struct chart *chart)
{
    page_add(chart->page, "</div></figure>\n");
}

void chart_end(const struct chart *chart)
{
    chart_end_drawing(chart);
    chart_end_figure(chart);
}

/* The number after `round` in 1, 2, 5, 10, 20... */
static int64_t next_round(int64_t round)
{
    int64_t first_digit = round;
    while (first_digit >= 10)
        first_digit /= 10;
    return first_digit == 2 ? round / 2 * 5 : round * 2;
}

typedef void tick_drawer(const struct chart *chart, int64_t value, const char *label, bool minor);

static void draw_tick(const struct chart *chart, const struct axis *axis, tick_drawer *draw,
                      int64_t value, bool minor)
{
    if (axis->counts)
        draw(chart, value, count_grouped((uint64_t)value).text, minor);
    else
        draw(chart, value, value ? duration_format(value).text : "0", minor);
}

/* On a narrow page every other label goes, if that leaves enough. */
static void draw_ticks(const struct chart *chart, const struct axis *axis, int most_steps,
                       tick_drawer *draw)
{
    if (axis->logarithmic) {
        int64_t factor = 10;
        while (factor < 1000000 &&
               log((double)axis->to / (double)axis->from) > most_steps * log((double)factor))
            factor *= 10;
        bool crowded = log((double)axis->to / (double)axis->from) > 4 * log((double)factor);
        for (int64_t value = 1, drawn = 0; value <= axis->to;) {
            if (value >= axis->from)
                draw_tick(chart, axis, draw, value, drawn++ % 2 && crowded);
            if (__builtin_mul_overflow(value, factor, &value))
                break;
        }
        return;
    }
    int64_t span = axis->to - axis->from, step = 1;
    while (span / step > most_steps)
        step = next_round(step);
    for (int64_t i = axis->from / step; i <= axis->to / step; i++)
        if (i * step >= axis->from && i * step <= axis->to)
            draw_tick(chart, axis, draw, i * step, i % 2 && span / step > 3);
}

static void draw_x_tick(const struct chart *chart, int64_t value, const char *label, bool minor)
{
    double x = chart_x(chart, value);
    page_add(chart->page,
             "<line class=\"grid\" x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"%d\"/>"
             "<text class=\"x%s\" x=\"%.2f%%\" y=\"%d\">%.40s</text>",
             x, x, chart->height + 4, minor ? " minor" : "", x, chart->height + 19, label);
}

static void draw_y_tick(const struct chart *chart, int64_t value, const char *label, bool minor)
{
    (void)minor;
    double y = chart_y(chart, value);
    page_add(chart->page,
             "<line class=\"grid\" x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\"/>"
             "<text class=\"y\" x=\"-6\" y=\"%.1f\">%s</text>",
             y, y, y + 4, label);
}

void chart_x_ticks(const struct chart *chart)
{
    draw_ticks(chart, &chart->x, MAX_X_STEPS, draw_x_tick);
}

void chart_y_ticks(const struct chart *chart)
{
    int steps = chart->height / PIXELS_PER_Y_STEP;
    draw_ticks(chart, &chart->y, steps < 2 ? 2 : steps, draw_y_tick);
}

void chart_x_label(const struct chart *chart, int64_t x, const char *label)
{
    draw_x_tick(chart, x, label, false);
}

void chart_x_bound(const struct chart *chart, enum tone tone, int64_t x, const char *label)
{
    double at = chart_x(chart, x);
    page_add(chart->page,
             "<g class=\"%s\"><line class=\"bound\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"-18\" "
             "y2=\"%d\"/><text class=\"label%s\" x=\"%.2f%%\" dx=\"%d\" y=\"-9\">%.40s</text></g>",
             tone_class(tone), at, at, chart->height, at > 50 ? " end" : "", at, at > 50 ? -5 : 5,
             label);
}

void chart_y_bound(const struct chart *chart, enum tone tone, int64_t y, const char *label)
{
    double at = chart_y(chart, y);
    page_add(chart->page,
             "<g class=\"%s\"><line class=\"bound\" x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\"/>"
             "<text class=\"label end\" x=\"100%%\" y=\"-9\">– – %.40s</text></g>",
             tone_class(tone), at, at, label);
}

void chart_shade(const struct chart *chart, enum tone tone, int64_t from, int64_t to,
                 const char *hint)
{
    double left = chart_x(chart, from);
    page_add(chart->page,
             "<rect class=\"shade %s\" x=\"%.2f%%\" width=\"%.2f%%\" height=\"%d\">"
             "<title>%.200s</title></rect>",
             tone_class(tone), left, fmax(chart_x(chart, to) - left, 0.05), chart->height, hint);
}

void chart_dot(const struct chart *chart, enum tone tone, struct chart_point at, const char *hint)
{
    page_add(chart->page,
             "<circle class=\"fill %s\" cx=\"%.2f%%\" cy=\"%.1f\" r=\"3\">"
             "<title>%.200s</title></circle>",
             tone_class(tone), chart_x(chart, at.x), chart_y(chart, at.y), hint);
}

void chart_path_begin(const struct chart *chart, const char *kind, enum tone tone)
{
    page_add(chart->page,
             "<svg viewBox=\"0 0 100 %d\" preserveAspectRatio=\"none\" overflow=\"visible\">"
             "<path class=\"%s %s\" d=\"",
             chart->height, kind, tone_class(tone));
}

void chart_path_end(const struct chart *chart)
{
    page_add(chart->page, "\"/></svg>");
}

void chart_line(const struct chart *chart, enum tone tone, const struct chart_point *points,
                size_t count)
{
    chart_path_begin(chart, "line", tone);
    for (size_t i = 0; i < count; i++)
        if (points[i].y != TIME_NONE)
            page_add(chart->page, "%s%.2f %.1f", i && points[i - 1].y != TIME_NONE ? "L" : "M",
                     chart_x(chart, points[i].x), chart_y(chart, points[i].y));
    chart_path_end(chart);
}
