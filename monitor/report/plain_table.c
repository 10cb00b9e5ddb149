/* The text report's table of handlers: jobs, latency, response, and the margin to each bound. */
#include "base/printable.h"
#include "report/plain.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    GROUP = 5, /* the columns of latency, and then those of response */
    COLUMNS = 1 + 2 * GROUP,
    WIDEST_NAME = 40 /* a longer one pushes its own row aside */
};

struct row {
    char cells[COLUMNS][28];
};

static const struct row titles = {
    {"jobs", "p50", "p99", "max", "start_by", "margin", "p50", "p99", "max", "deadline", "margin"}};

struct layout {
    bool milliseconds[2]; /* for each group; otherwise microseconds */
    int name_width, widths[COLUMNS];
};

static void read_group(const struct handler_result *handler, size_t group, int64_t *figures)
{
    const struct histogram *histogram = group ? &handler->response : &handler->latency;
    const struct spec_handler *spec = handler->spec;
    figures[0] = histogram_percentile(histogram, 50);
    figures[1] = histogram_percentile(histogram, 99);
    figures[2] = histogram_percentile(histogram, 100);
    figures[3] = !spec ? TIME_NONE : group ? spec->deadline : spec->start_by;
    figures[4] = group ? handler->deadline_margin : handler->start_margin;
    if (figures[3] >= TIME_FOREVER)
        figures[3] = TIME_NONE;
}

static struct row make_row(const struct handler_result *handler, const struct layout *layout)
{
    struct row row;
    snprintf(row.cells[0], sizeof row.cells[0], "%" PRIu64, handler->jobs);
    for (size_t group = 0; group < 2; group++) {
        int64_t figures[GROUP];
        read_group(handler, group, figures);
        for (size_t i = 0; i < GROUP; i++) {
            char *cell = row.cells[1 + group * GROUP + i];
            if (figures[i] == TIME_NONE)
                snprintf(cell, sizeof row.cells[0], "-");
            else if (layout->milliseconds[group])
                snprintf(cell, sizeof row.cells[0], "%.3f", (double)figures[i] / 1e6);
            else
                snprintf(cell, sizeof row.cells[0], "%.1f", (double)figures[i] / 1e3);
        }
    }
    return row;
}

static int width_of(const char *name)
{
    struct text shown = {0};
    text_add_printable(&shown, name);
    int width = 0;
    for (const char *at = text_borrow(&shown); *at; at += utf8_length(at))
        width++;
    text_release(&shown);
    return width;
}

static void widen(struct layout *layout, const char *name, const struct row *row)
{
    int width = width_of(name);
    if (width > layout->name_width && width <= WIDEST_NAME)
        layout->name_width = width;
    for (size_t i = 0; i < COLUMNS; i++) {
        width = (int)strlen(row->cells[i]) + (i % GROUP == 1 ? 4 : 2);
        if (width > layout->widths[i])
            layout->widths[i] = width;
    }
}

static struct layout lay_out(const struct result *result)
{
    struct layout layout = {0};
    for (size_t h = 0; h < result->handlers.count; h++)
        for (size_t group = 0; group < 2; group++) {
            int64_t figures[GROUP];
            read_group(result->handlers.items[h], group, figures);
            for (size_t i = 0; i < GROUP; i++)
                layout.milliseconds[group] |= figures[i] >= 10000000;
        }
    widen(&layout, "handler", &titles);
    for (size_t h = 0; h < result->handlers.count; h++) {
        struct row row = make_row(result->handlers.items[h], &layout);
        widen(&layout, result->handlers.items[h]->name, &row);
    }
    return layout;
}

static void add_row(struct sheet *sheet, const struct layout *layout, enum ink ink,
                    const char *name, const struct row *row)
{
    int padding = layout->name_width - width_of(name);
    plain_add(sheet, ink, "%s%*s", name, padding > 0 ? padding : 0, "");
    for (size_t i = 0; i < COLUMNS; i++) {
        bool broken = i % GROUP == 0 && row->cells[i][0] == '-' && row->cells[i][1];
        plain_add(sheet, broken ? INK_BAD : ink, "%*s", layout->widths[i], row->cells[i]);
    }
}

static void add_group_titles(struct sheet *sheet, const struct layout *layout)
{
    plain_add(sheet, INK_PLAIN, "%*s", layout->name_width + layout->widths[0], "");
    for (size_t group = 0; group < 2; group++) {
        const char *title = group ? "response" : "latency";
        int rule = -(int)strlen("    -- "
                                " (ms) ") -
                   (int)strlen(title);
        for (size_t i = 0; i < GROUP; i++)
            rule += layout->widths[1 + group * GROUP + i];
        plain_add(sheet, INK_STRONG, "    -- %s (%s) ", title,
                  layout->milliseconds[group] ? "ms" : "us");
        while (rule-- > 0)
            plain_add(sheet, INK_STRONG, "-");
    }
    plain_end_line(sheet);
}

size_t plain_add_handlers(struct sheet *sheet, const struct result *result)
{
    if (!result->handlers.count)
        return 0;
    struct layout layout = lay_out(result);
    add_group_titles(sheet, &layout);
    add_row(sheet, &layout, INK_STRONG, "handler", &titles);
    plain_end_line(sheet);
    for (size_t h = 0; h < result->handlers.count; h++) {
        const struct handler_result *handler = result->handlers.items[h];
        struct row row = make_row(handler, &layout);
        add_row(sheet, &layout, INK_PLAIN, handler->name, &row);
        /* A job that never came or never returned leaves the margins looking well. */
        if (handler->findings)
            plain_add(sheet, INK_BAD, "  FAIL");
        plain_end_line(sheet);
    }
    return result->handlers.count + 2;
}
