/* The text report's table of handlers: jobs, latency, response, and the margin to each bound. */
#include "base/printable.h"
#include "report/plain.h"
#include "report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum column {
    PERIOD,
    JOBS,
    LATENCY, /* the first of a group of five */
    START_BY = LATENCY + 3,
    START_MARGIN,
    RESPONSE,
    DEADLINE = RESPONSE + 3,
    DEADLINE_MARGIN,
    COLUMNS
};

enum {
    WIDEST_NAME = 40, /* a longer one pushes its own row aside */
    GROUP_GAP = 4,
    MILLISECONDS_FROM = 10000000
};

struct row {
    struct duration_text cells[COLUMNS];
};

struct layout {
    enum table_kind kind;
    struct time_scale scale;
    int name_width, widths[COLUMNS];
};

static bool is_margin(enum column column)
{
    return column == START_MARGIN || column == DEADLINE_MARGIN;
}

static bool is_shown(const struct layout *layout, enum column column)
{
    if (layout->kind == TABLE_OF_MARGINS)
        return column != PERIOD;
    return !is_margin(column) && column != START_BY && column != DEADLINE;
}

/* TIME_NONE where there is none, as for the jobs, which are no time. */
static int64_t time_in(const struct handler_result *handler, enum column column)
{
    static const unsigned percents[] = {50, 99, 100};
    const struct spec_handler *spec = handler->spec;
    int64_t time = TIME_NONE;
    if (column >= LATENCY && column < START_BY)
        time = histogram_percentile(&handler->latency, percents[column - LATENCY]);
    else if (column >= RESPONSE && column < DEADLINE)
        time = histogram_percentile(&handler->response, percents[column - RESPONSE]);
    else if (is_margin(column))
        time = column == START_MARGIN ? handler->start_margin : handler->deadline_margin;
    else if (spec && column == PERIOD && spec->periodic)
        time = spec->period;
    else if (spec && (column == START_BY || column == DEADLINE))
        time = column == START_BY ? spec->start_by : spec->deadline;
    return time < TIME_FOREVER ? time : TIME_NONE;
}

static struct row make_titles(const struct layout *layout)
{
    static const char *const titles[COLUMNS] = {"",    "jobs",     "p50",      "p99",
                                                "max", "start_by", "margin",   "p50",
                                                "p99", "max",      "deadline", "margin"};
    struct row row;
    for (enum column column = 0; column < COLUMNS; column++)
        snprintf(row.cells[column].text, sizeof row.cells[0].text, "%s", titles[column]);
    snprintf(row.cells[PERIOD].text, sizeof row.cells[0].text, "period (%s)", layout->scale.unit);
    return row;
}

static struct row make_row(const struct handler_result *handler, const struct layout *layout)
{
    struct row row;
    for (enum column column = 0; column < COLUMNS; column++) {
        int64_t time = time_in(handler, column);
        row.cells[column] =
            time == TIME_NONE ? (struct duration_text){"-"} : time_figure(layout->scale, time);
    }
    snprintf(row.cells[JOBS].text, sizeof row.cells[0].text, "%" PRIu64, handler->jobs);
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
    for (enum column column = 0; column < COLUMNS; column++) {
        width = (int)strlen(row->cells[column].text) +
                (column == LATENCY || column == RESPONSE ? GROUP_GAP : 2);
        if (is_shown(layout, column) && width > layout->widths[column])
            layout->widths[column] = width;
    }
}

struct time_scale handler_table_scale(const struct result *result, enum table_kind kind)
{
    struct layout layout = {.kind = kind};
    int64_t longest = 0, least_excess = TIME_FOREVER;
    for (size_t h = 0; h < result->handlers.count; h++)
        for (enum column column = 0; column < COLUMNS; column++) {
            int64_t time = time_in(result->handlers.items[h], column);
            if (time == TIME_NONE || !is_shown(&layout, column))
                continue;
            longest = time_max(longest, llabs(time));
            if (is_margin(column) && time < 0)
                least_excess = time_min(least_excess, -time);
        }
    return scale_refined(longest < MILLISECONDS_FROM ? MICROSECOND_SCALE : MILLISECOND_SCALE,
                         least_excess);
}

static int width_between(const struct layout *layout, enum column from, enum column to)
{
    int width = 0;
    for (enum column column = from; column < to; column++)
        width += layout->widths[column];
    return width;
}

static struct layout lay_out(const struct result *result, enum table_kind kind)
{
    struct layout layout = {.kind = kind, .scale = handler_table_scale(result, kind)};
    struct row row = make_titles(&layout);
    widen(&layout, "handler", &row);
    for (size_t h = 0; h < result->handlers.count; h++) {
        row = make_row(result->handlers.items[h], &layout);
        widen(&layout, result->handlers.items[h]->name, &row);
    }
    /* Three short figures are narrower than their group's title. */
    for (enum column first = LATENCY; first < COLUMNS; first += RESPONSE - LATENCY) {
        int lack = GROUP_GAP + (int)strlen("-- response (ms) --") -
                   width_between(&layout, first, first + RESPONSE - LATENCY);
        layout.widths[first] += lack > 0 ? lack : 0;
    }
    return layout;
}

static void add_row(struct sheet *sheet, const struct layout *layout, enum ink ink,
                    const char *name, const struct row *row)
{
    int padding = layout->name_width - width_of(name);
    plain_add(sheet, ink, "%s%*s", name, padding > 0 ? padding : 0, "");
    for (enum column column = 0; column < COLUMNS; column++) {
        const char *cell = row->cells[column].text;
        bool broken = is_margin(column) && cell[0] == '-' && cell[1];
        if (is_shown(layout, column))
            plain_add(sheet, broken ? INK_BAD : ink, "%*s", layout->widths[column], cell);
    }
}

static void add_group_title(struct sheet *sheet, const struct layout *layout, const char *name,
                            int width)
{
    struct text title = {0};
    text_printf(&title, "%*s-- %s (%s) ", GROUP_GAP, "", name, layout->scale.unit);
    while ((int)title.length < width)
        text_add(&title, "-");
    plain_add(sheet, INK_STRONG, "%s", text_borrow(&title));
    text_release(&title);
}

/* Returns how many lines it added. */
static size_t add_releasers(struct sheet *sheet, const struct result *result)
{
    size_t lines = 0;
    for (size_t h = 0; h < result->handlers.count; h++) {
        const struct handler_result *handler = result->handlers.items[h];
        if (!handler->releaser_count)
            continue;
        struct text releasers = {0};
        text_add_releasers(&releasers, handler);
        plain_add(sheet, INK_PLAIN, "  %s is %s", handler->name, text_borrow(&releasers));
        plain_end_line(sheet);
        text_release(&releasers);
        lines++;
    }
    return lines;
}

size_t plain_add_handlers(struct sheet *sheet, const struct result *result, enum table_kind kind)
{
    if (!result->handlers.count)
        return 0;
    struct layout layout = lay_out(result, kind);
    plain_add(sheet, INK_PLAIN, "%*s", layout.name_width + width_between(&layout, 0, LATENCY), "");
    add_group_title(sheet, &layout, "latency", width_between(&layout, LATENCY, RESPONSE));
    add_group_title(sheet, &layout, "response", width_between(&layout, RESPONSE, COLUMNS));
    plain_end_line(sheet);
    struct row row = make_titles(&layout);
    add_row(sheet, &layout, INK_STRONG, "handler", &row);
    plain_end_line(sheet);
    for (size_t h = 0; h < result->handlers.count; h++) {
        const struct handler_result *handler = result->handlers.items[h];
        row = make_row(handler, &layout);
        add_row(sheet, &layout, INK_PLAIN, handler->name, &row);
        /* A job that never came or never returned leaves the margins looking well. */
        if (handler->findings && kind == TABLE_OF_MARGINS)
            plain_add(sheet, INK_BAD, "  FAIL");
        plain_end_line(sheet);
    }
    return result->handlers.count + 2 + add_releasers(sheet, result);
}
