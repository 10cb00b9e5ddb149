/*
 * SVG charts on a page. Horizontal places are percentages and vertical ones pixels, so a chart
 * fills any width while its text keeps its size. What lies outside an axis is drawn at its edge.
 *
 *     struct chart chart = {page, {.to = runs}, axis_for_durations(least, most), .height = 120};
 *     chart_begin(&chart, "Response");
 *     chart_y_ticks(&chart);
 *     chart_line(&chart, TONE_PLAIN, points, count);
 *     chart_end(&chart);
 */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include "report/page.h"

#include <stdbool.h>

struct axis {
    int64_t from, to;
    bool logarithmic; /* then `from` is at least 1 */
    bool counts;      /* ticks are numbers, not durations */
};

/* From zero with some room above, or logarithmic where that would squeeze the small values. */
struct axis axis_for_durations(int64_t least, int64_t most);

/* Where a value lies, from 0 to 1. */
double axis_share(const struct axis *axis, int64_t value);

struct chart {
    struct text *page;
    struct axis x, y;
    int height;
};

struct chart_point {
    int64_t x, y;
};

/* The caption stands above the chart, and names it for screen readers. */
void chart_begin(const struct chart *chart, const char *caption);
void chart_end(const struct chart *chart);

/* The two halves of chart_end. HTML between them can be placed over or beside the drawing. */
void chart_end_drawing(const struct chart *chart);
void chart_end_figure(const struct chart *chart);

/* Grid lines and labels at round values. `chart_x_label` is for an axis of names instead. */
void chart_x_ticks(const struct chart *chart);
void chart_y_ticks(const struct chart *chart);
void chart_x_label(const struct chart *chart, int64_t x, const char *label);

/* A dashed line across the chart, with a label above the chart, where no mark can be. */
void chart_x_bound(const struct chart *chart, enum tone tone, int64_t x, const char *label);
void chart_y_bound(const struct chart *chart, enum tone tone, int64_t y, const char *label);

/* A `hint` shows when the pointer rests on the mark. */
void chart_shade(const struct chart *chart, enum tone tone, int64_t from, int64_t to,
                 const char *hint);
void chart_dot(const struct chart *chart, enum tone tone, struct chart_point at, const char *hint);

/* The line breaks at a point whose y is TIME_NONE. */
void chart_line(const struct chart *chart, enum tone tone, const struct chart_point *points,
                size_t count);

/* For marks of the caller's own: percentages from the left, and pixels from the top. */
double chart_x(const struct chart *chart, int64_t x);
double chart_y(const struct chart *chart, int64_t y);

/* Between these calls goes the data of one path, in the units above. `kind` is its class. */
void chart_path_begin(const struct chart *chart, const char *kind, enum tone tone);
void chart_path_end(const struct chart *chart);

#endif
