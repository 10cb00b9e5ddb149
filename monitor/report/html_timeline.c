/* The timeline around a finding: a lane for each handler, with its releases and its jobs. */
#include "report/chart.h"
#include "report/html_parts.h"
#include "report/occupancy.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_LANES = 12,
    MAX_JOBS = 200,
    MAX_GAPS = 20,
    LANE_HEIGHT = 26,
    BOX_TOP = 8,
    BOX_HEIGHT = 14
};

/* What the legend must explain. */
enum mark {
    MARK_RELEASE = 1,
    MARK_WAITING = 2,
    MARK_RUNNING = 4,
    MARK_PREEMPTED = 8,
    MARK_LATE = 16,
    MARK_GAP = 32
};

struct timeline {
    struct chart chart; /* its times count from `zero` */
    const struct finding *finding;
    int64_t zero;
    const struct job *lanes[MAX_LANES]; /* a job of each */
    int lane_count;
    bool lanes_left_out;
    unsigned marks;
};

static double x_of(const struct timeline *timeline, int64_t time)
{
    return chart_x(&timeline->chart, time - timeline->zero);
}

static bool is_visible(const struct timeline *timeline, int64_t from, int64_t to)
{
    return to - timeline->zero >= timeline->chart.x.from &&
           from - timeline->zero <= timeline->chart.x.to;
}

static int64_t first_instant(const struct stretch *whole)
{
    int64_t release = whole->job->release;
    return release != TIME_NONE && release < whole->from ? release : whole->from;
}

/* The finding fills the middle. A late event is shown unless that would hide how it all began. */
static void choose_times(struct timeline *timeline)
{
    const struct finding *finding = timeline->finding;
    int64_t from = finding->due, to = finding->due;
    if (finding->causes.count && finding->from < from)
        from = finding->from;
    else if (finding->at != TIME_NONE && finding->at < from)
        from = finding->at;
    else if (is_bound(finding->length))
        from -= finding->length;
    int64_t scale = to - from;
    if (finding->handler && is_bound(finding->handler->period) && finding->handler->period > scale)
        scale = finding->handler->period;

    int64_t end = finding->at != TIME_NONE ? finding->at : finding->causes.count ? finding->to : to;
    if (end > to)
        to = scale && (end - to) / 20 > scale ? to + 20 * scale : end;
    int64_t span = to - from;
    for (size_t i = 0; !span && i < finding->timeline.count; i++)
        if (finding->timeline.items[i].call != TIME_NONE && finding->timeline.items[i].call < from)
            span = from - finding->timeline.items[i].call;
    timeline->zero = from;
    timeline->chart.x = (struct axis){.from = -span / 2 - 1, .to = to - from + span / 4 + 1};
}

static int lane_of(const struct timeline *timeline, const struct job *job)
{
    for (int lane = 0; lane < timeline->lane_count; lane++)
        if (!job_compare_owners(timeline->lanes[lane], job))
            return lane;
    return -1;
}

/* The subject comes first, then those that delayed it, then the rest of its CPU, then others. */
static int importance(const struct finding *finding, const struct job *job)
{
    if (job_is_subject(job, finding))
        return 3;
    for (size_t i = 0; i < finding->causes.count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        if (cause->kind == CAUSE_OTHER_HANDLER && cause->handler &&
            !strcmp(cause->handler, job->handler))
            return 2;
    }
    return job->cpu == finding->cpu;
}

static void choose_lanes(struct timeline *timeline, const struct occupancy *occupancy)
{
    for (int wanted = 3; wanted >= 0; wanted--) {
        for (size_t i = 0; i < occupancy->jobs.count; i++) {
            const struct stretch *whole = &occupancy->jobs.items[i];
            if (importance(timeline->finding, whole->job) != wanted ||
                lane_of(timeline, whole->job) >= 0 ||
                (wanted < 3 && !is_visible(timeline, first_instant(whole), whole->to)))
                continue;
            if (timeline->lane_count == MAX_LANES)
                timeline->lanes_left_out = true;
            else
                timeline->lanes[timeline->lane_count++] = whole->job;
        }
    }
    timeline->chart.height = timeline->lane_count * LANE_HEIGHT + 4;
}

static void draw_box(struct timeline *timeline, const char *kind, int lane, int64_t from,
                     int64_t to)
{
    double left = x_of(timeline, from);
    page_add(timeline->chart.page,
             "<rect class=\"%s\" x=\"%.2f%%\" width=\"%.2f%%\" y=\"%d\" "
             "height=\"%d\"/>",
             kind, left, fmax(x_of(timeline, to) - left, 0.05), lane * LANE_HEIGHT + BOX_TOP,
             BOX_HEIGHT);
}

static void draw_release(struct timeline *timeline, int lane, const struct stretch *whole)
{
    struct text *page = timeline->chart.page;
    int64_t release = whole->job->release;
    if (release == TIME_NONE)
        return;
    double x = x_of(timeline, release), call = x_of(timeline, whole->from);
    int top = lane * LANE_HEIGHT, middle = top + BOX_TOP + BOX_HEIGHT / 2;
    if (call > x) {
        timeline->marks |= MARK_WAITING;
        page_add(page, "<line class=\"line\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"%d\" y2=\"%d\"/>", x,
                 call, middle, middle);
    }
    if (is_visible(timeline, release, release)) {
        timeline->marks |= MARK_RELEASE;
        page_add(page,
                 "<svg x=\"%.2f%%\" y=\"%d\" overflow=\"visible\"><path class=\"release\" "
                 "d=\"M0 22V7l-3-5h6l-3 5\"/></svg>",
                 x, top);
    }
}

static bool is_late_job(const struct finding *finding, const struct job *job)
{
    return (finding->kind == FINDING_DEADLINE || finding->kind == FINDING_BUDGET) &&
           job_is_subject(job, finding) && job->number == finding->job;
}

static void draw_running(struct timeline *timeline, const struct occupancy *occupancy, int lane,
                         const struct job *job)
{
    int64_t late = is_late_job(timeline->finding, job) ? timeline->finding->due : TIME_FOREVER;
    for (size_t i = 0; i < occupancy->running.count; i++) {
        struct stretch part = occupancy->running.items[i];
        if (part.job != job || !is_visible(timeline, part.from, part.to))
            continue;
        timeline->marks |= MARK_RUNNING;
        if (part.from < late)
            draw_box(timeline, "box", lane, part.from, part.to < late ? part.to : late);
        if (part.to > late) {
            timeline->marks |= MARK_LATE;
            draw_box(timeline, "box bad", lane, part.from > late ? part.from : late, part.to);
        }
    }
}

static bool was_preempted(const struct occupancy *occupancy, const struct stretch *whole)
{
    int64_t ran = 0;
    for (size_t i = 0; i < occupancy->running.count; i++)
        if (occupancy->running.items[i].job == whole->job)
            ran += occupancy->running.items[i].to - occupancy->running.items[i].from;
    return ran < whole->to - whole->from;
}

static void add_hint(struct text *page, const struct job *job)
{
    page_add(page, "<title>%.40s, job %" PRId64, job->handler, job->number);
    if (job->cpu >= 0)
        page_add(page, ", CPU %d", job->cpu);
    if (job->release != TIME_NONE)
        page_add(page, "\nreleased at %s", duration_format(job->release).text);
    if (job->call != TIME_NONE)
        page_add(page, "\ncalled at %s", duration_format(job->call).text);
    if (job->end != TIME_NONE)
        page_add(page, "\nreturned at %s</title>", duration_format(job->end).text);
    else
        page_add(page, "\nno return seen</title>");
}

static void draw_job(struct timeline *timeline, const struct occupancy *occupancy,
                     const struct stretch *whole)
{
    int lane = lane_of(timeline, whole->job);
    if (lane < 0 || !is_visible(timeline, first_instant(whole), whole->to))
        return;
    struct text *page = timeline->chart.page;
    page_add(page, "<g class=\"job %s\">",
             tone_class(job_is_subject(whole->job, timeline->finding) ? TONE_PLAIN : TONE_SECOND));
    add_hint(page, whole->job);
    if (whole->job->call != TIME_NONE && is_visible(timeline, whole->from, whole->to)) {
        if (was_preempted(occupancy, whole)) {
            timeline->marks |= MARK_PREEMPTED;
            draw_box(timeline, "hollow", lane, whole->from, whole->to);
        } else if (whole->from == whole->to) {
            draw_box(timeline, "box", lane, whole->from, whole->to);
        }
        draw_running(timeline, occupancy, lane, whole->job);
    }
    draw_release(timeline, lane, whole);
    page_add(page, "</g>");
}

static void shade_gaps_in_view(struct timeline *timeline, const struct result *result)
{
    for (size_t i = 0, drawn = 0; i < result->gaps.count && drawn < MAX_GAPS; i++) {
        const struct gap *gap = &result->gaps.items[i];
        if (gap->trace != timeline->finding->trace || !is_visible(timeline, gap->from, gap->to))
            continue;
        drawn++;
        timeline->marks |= MARK_GAP;
        chart_shade(&timeline->chart, TONE_DOUBT, gap->from - timeline->zero,
                    gap->to - timeline->zero, "Events may be missing");
    }
}

static void name_lanes(const struct timeline *timeline, bool with_process)
{
    for (int lane = 0; lane < timeline->lane_count; lane++) {
        const struct job *job = timeline->lanes[lane];
        page_add(timeline->chart.page,
                 "<span class=\"lane\" style=\"top:%dpx\" title=\"%.200s\">%.40s",
                 lane * LANE_HEIGHT + BOX_TOP - 2, job->handler, job->handler);
        if (with_process && job->process)
            page_add(timeline->chart.page, " [%" PRId64 "]", job->process);
        page_add(timeline->chart.page, "</span>");
    }
}

static void add_legend(const struct timeline *timeline)
{
    static const struct {
        enum mark mark;
        const char *kind, *path, *name;
    } keys[] = {{MARK_RELEASE, "release", "M11 14V5l-3-5h6l-3 5", "release"},
                {MARK_WAITING, "line", "M1 7h20", "waiting to be called"},
                {MARK_RUNNING, "box", "M1 2h20v10H1z", "job"},
                {MARK_PREEMPTED, "hollow", "M1 2h20v10H1z", "preempted"},
                {MARK_LATE, "box bad", "M1 2h20v10H1z", "past its bound"},
                {MARK_GAP, "shade doubt", "M1 0h20v14H1z", "events may be missing"}};
    struct text *page = timeline->chart.page;
    page_add(page, "<div class=\"legend plain\">");
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (timeline->marks & keys[i].mark)
            page_add(page, "<span><svg><path class=\"%s\" d=\"%s\"/></svg>%s</span>", keys[i].kind,
                     keys[i].path, keys[i].name);
    if (timeline->lanes_left_out)
        page_add(page, "<span>Further handlers are not shown.</span>");
    page_add(page, "</div>");
}

static const char *due_label(enum finding_kind kind)
{
    static const char *const labels[FINDING_KIND_COUNT] = {
        [FINDING_DEADLINE] = "deadline", [FINDING_START_BY] = "start by",
        [FINDING_PERIOD] = "call due",   [FINDING_BUDGET] = "budget",
        [FINDING_EARLY] = "not before",  [FINDING_ORDER] = "out of order",
        [FINDING_VALUE] = "wrong value", [FINDING_MEMORY] = "allocation"};
    return labels[kind];
}

static void draw(struct timeline *timeline, const struct result *result,
                 const struct occupancy *occupancy)
{
    const struct chart *chart = &timeline->chart;
    char *caption = xprintf("Timeline, counted from %s", duration_format(timeline->zero).text);
    page_add(chart->page, "<div class=\"lanes\">");
    chart_begin(chart, caption);
    chart_x_ticks(chart);
    shade_gaps_in_view(timeline, result);
    for (size_t i = 0; i < occupancy->jobs.count; i++)
        draw_job(timeline, occupancy, &occupancy->jobs.items[i]);
    chart_x_bound(chart, TONE_BAD, timeline->finding->due - timeline->zero,
                  due_label(timeline->finding->kind));
    chart_end_drawing(chart);
    name_lanes(timeline, result->processes > 1);
    chart_end_figure(chart);
    add_legend(timeline);
    page_add(chart->page, "</div>");
    free(caption);
}

void html_timeline(struct text *page, const struct result *result, const struct finding *finding)
{
    size_t count = finding->timeline.count < MAX_JOBS ? finding->timeline.count : MAX_JOBS;
    struct occupancy occupancy = occupancy_build(result, finding->timeline.items, count);
    struct timeline timeline = {.chart.page = page, .finding = finding};
    choose_times(&timeline);
    choose_lanes(&timeline, &occupancy);
    if (timeline.lane_count)
        draw(&timeline, result, &occupancy);
    occupancy_release(&occupancy);
}
