/* The timeline around a finding: a lane for each handler, with its releases and its jobs. */
#include "report/chart.h"
#include "report/context.h"
#include "report/html_parts.h"
#include "report/occupancy.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_LANES = 16,
    MAX_JOBS = 200,
    MAX_GAPS = 20,
    MAX_STRETCH = 50,         /* how many bounds or periods past the bound it may show */
    LONGEST_NAME_BESIDE = 14, /* in bytes; longer ones stand above their lanes */
    NAME_HEIGHT = 16,
    LANE_HEIGHT = 24,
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
    MARK_GAP = 32,
    MARK_EVENT = 64
};

struct timeline {
    struct chart chart; /* its times count from `zero` */
    const struct finding *finding;
    int64_t zero;
    const struct job *lanes[MAX_LANES]; /* a job of each */
    int lane_count;
    bool lanes_left_out;
    bool with_process, names_above;
    bool with_events; /* in a last lane, where the finding is not about a call or a return */
    unsigned marks;
};

static double x_of(const struct timeline *timeline, int64_t time)
{
    return chart_x(&timeline->chart, time - timeline->zero);
}

static int lane_top(const struct timeline *timeline, int lane)
{
    return lane * LANE_HEIGHT + (timeline->names_above ? (lane + 1) * NAME_HEIGHT : 0);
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
        to = scale && (end - to) / MAX_STRETCH > scale ? to + MAX_STRETCH * scale : end;
    timeline->zero = from;
    if (from == to && finding->before.count)
        from = time_min(from, finding->before.items[0].time);
    int64_t span = to - from;
    timeline->chart.x = (struct axis){.from = from - timeline->zero - span / 4 - 1,
                                      .to = to - timeline->zero + span / 6 + 1};
}

static int lane_of(const struct timeline *timeline, const struct job *job)
{
    for (int lane = 0; lane < timeline->lane_count; lane++)
        if (!job_compare_owners(timeline->lanes[lane], job))
            return lane;
    return -1;
}

/* The subject comes first, then those that released or delayed it, then the rest of its CPU, then
 * others. */
static int importance(const struct finding *finding, const struct job *job)
{
    if (job_is_subject(job, finding))
        return 3;
    if (finding->release.by && !strcmp(finding->release.by, job->handler))
        return 2;
    for (size_t i = 0; i < finding->causes.count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        if (cause->kind == CAUSE_OTHER_HANDLER && cause->handler &&
            !strcmp(cause->handler, job->handler))
            return 2;
    }
    return job->cpu == finding->cpu;
}

static int by_call(const void *first, const void *second)
{
    const struct job *a = *(const struct job *const *)first,
                     *b = *(const struct job *const *)second;
    return a->call != b->call ? (a->call < b->call ? -1 : 1) : job_compare_owners(a, b);
}

static void choose_lanes(struct timeline *timeline, const struct occupancy *occupancy)
{
    for (int wanted = 3; wanted >= 0; wanted--) {
        for (size_t i = 0; i < occupancy->jobs.count; i++) {
            const struct stretch *whole = &occupancy->jobs.items[i];
            if (importance(timeline->finding, whole->job) != wanted ||
                lane_of(timeline, whole->job) >= 0 ||
                !is_visible(timeline, first_instant(whole), whole->to))
                continue;
            if (timeline->lane_count == MAX_LANES)
                timeline->lanes_left_out = true;
            else
                timeline->lanes[timeline->lane_count++] = whole->job;
        }
    }
    if (timeline->lane_count > 1)
        qsort(timeline->lanes + 1, (size_t)timeline->lane_count - 1, sizeof *timeline->lanes,
              by_call);
    for (int lane = 0; lane < timeline->lane_count; lane++) {
        const struct job *job = timeline->lanes[lane];
        timeline->with_process |= job->process != timeline->lanes[0]->process;
        timeline->names_above |=
            timeline->with_process || strlen(job->handler) > LONGEST_NAME_BESIDE;
    }
    timeline->chart.height =
        lane_top(timeline, timeline->lane_count + timeline->with_events - 1) + LANE_HEIGHT + 4;
}

static void draw_box(struct timeline *timeline, const char *kind, int lane, int64_t from,
                     int64_t to)
{
    double left = x_of(timeline, from);
    page_add(timeline->chart.page,
             "<rect class=\"%s\" x=\"%.2f%%\" width=\"%.2f%%\" y=\"%d\" "
             "height=\"%d\"/>",
             kind, left, fmax(x_of(timeline, to) - left, 0.05), lane_top(timeline, lane) + BOX_TOP,
             BOX_HEIGHT);
}

/* From when the job is drawn red: the finding's bound if it is the job that broke it. */
static int64_t late_from(const struct finding *finding, const struct job *job)
{
    bool overdue = finding->at == TIME_NONE || finding->at > finding->due;
    return overdue && job_is_subject(job, finding) && job->number == finding->job ? finding->due
                                                                                  : TIME_FOREVER;
}

static void draw_wait(struct timeline *timeline, const char *kind, int lane, int64_t from,
                      int64_t to)
{
    if (from >= to || !is_visible(timeline, from, to))
        return;
    int y = lane_top(timeline, lane) + BOX_TOP + BOX_HEIGHT / 2;
    timeline->marks |= MARK_WAITING;
    page_add(timeline->chart.page,
             "<line class=\"%s\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"%d\" y2=\"%d\"/>", kind,
             x_of(timeline, from), x_of(timeline, to), y, y);
}

static void draw_release(struct timeline *timeline, int lane, const struct stretch *whole)
{
    int64_t release = whole->job->release, late = late_from(timeline->finding, whole->job);
    if (release == TIME_NONE)
        return;
    int64_t call = whole->job->call == TIME_NONE ? TIME_FOREVER : whole->job->call;
    draw_wait(timeline, "line", lane, release, time_min(call, late));
    draw_wait(timeline, "line bad", lane, time_max(release, late), call);
    if (is_visible(timeline, release, release)) {
        timeline->marks |= MARK_RELEASE;
        page_add(timeline->chart.page,
                 "<svg x=\"%.2f%%\" y=\"%d\" overflow=\"visible\"><path class=\"release\" "
                 "d=\"M0 22V7l-3-5h6l-3 5\"/></svg>",
                 x_of(timeline, release), lane_top(timeline, lane));
    }
}

static void draw_running(struct timeline *timeline, const struct occupancy *occupancy, int lane,
                         const struct job *job)
{
    enum finding_kind kind = timeline->finding->kind;
    int64_t late = kind == FINDING_DEADLINE || kind == FINDING_BUDGET
                       ? late_from(timeline->finding, job)
                       : TIME_FOREVER;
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
    page_add(page, "<title>%.40s", job->handler);
    if (job->number)
        page_add(page, ", job %" PRId64, job->number);
    if (job->cpu >= 0)
        page_add(page, ", CPU %d", job->cpu);
    if (job->release != TIME_NONE)
        page_add(page, "\nreleased at %s", duration_format(job->release).text);
    if (job->call != TIME_NONE)
        page_add(page, "\ncalled at %s", duration_format(job->call).text);
    if (job->end != TIME_NONE)
        page_add(page, "\nreturned at %s</title>", duration_format(job->end).text);
    else
        page_add(page, "\nno %s seen</title>", job->call == TIME_NONE ? "call" : "return");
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

static void draw_events(struct timeline *timeline)
{
    struct context context = context_of(timeline->finding);
    for (size_t i = 0; i < context.moments.count; i++) {
        const struct moment *moment = &context.moments.items[i];
        if (!*moment->words || !is_visible(timeline, moment->time, moment->time))
            continue;
        timeline->marks |= MARK_EVENT;
        page_add(timeline->chart.page,
                 "<circle class=\"fill %s\" cx=\"%.2f%%\" cy=\"%d\" r=\"4\"><title>%.200s\nat %s"
                 "</title></circle>",
                 tone_class(moment->kind == MOMENT_OFFENDER ? TONE_BAD : TONE_PLAIN),
                 x_of(timeline, moment->time),
                 lane_top(timeline, timeline->lane_count) + BOX_TOP + BOX_HEIGHT / 2, moment->words,
                 duration_format(moment->time).text);
    }
    context_release(&context);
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

static int name_top(const struct timeline *timeline, int lane)
{
    return lane_top(timeline, lane) + (timeline->names_above ? 1 - NAME_HEIGHT : BOX_TOP);
}

static void name_lanes(const struct timeline *timeline)
{
    for (int lane = 0; lane < timeline->lane_count; lane++) {
        const struct job *job = timeline->lanes[lane];
        page_add(timeline->chart.page,
                 "<span class=\"lane\" style=\"top:%dpx\" title=\"%.200s\">%.80s",
                 name_top(timeline, lane), job->handler, job->handler);
        if (timeline->with_process && job->process)
            page_add(timeline->chart.page, " [%" PRId64 "]", job->process);
        page_add(timeline->chart.page, "</span>");
    }
    if (timeline->with_events)
        page_add(timeline->chart.page, "<span class=\"lane soft\" style=\"top:%dpx\">events</span>",
                 name_top(timeline, timeline->lane_count));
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
                {MARK_EVENT, "fill", "M7 7a4 4 0 0 0 8 0a4 4 0 0 0-8 0", "event"},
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
    char *caption = xprintf("Timeline, counted from %s",
                            instant_beside(timeline->zero, timeline->finding->due).text);
    page_add(chart->page, "<div class=\"lanes %s\">", timeline->names_above ? "above" : "beside");
    chart_begin(chart, caption);
    chart_x_ticks(chart);
    shade_gaps_in_view(timeline, result);
    /* The late job comes last, or the waits of those behind it would hide its own. */
    for (int late = 0; late <= 1; late++)
        for (size_t i = 0; i < occupancy->jobs.count; i++)
            if ((late_from(timeline->finding, occupancy->jobs.items[i].job) < TIME_FOREVER) == late)
                draw_job(timeline, occupancy, &occupancy->jobs.items[i]);
    if (timeline->with_events)
        draw_events(timeline);
    chart_x_bound(chart, TONE_BAD, timeline->finding->due - timeline->zero,
                  due_label(timeline->finding->kind));
    chart_end_drawing(chart);
    name_lanes(timeline);
    chart_end_figure(chart);
    add_legend(timeline);
    page_add(chart->page, "</div>");
    free(caption);
}

static bool is_about_other_event(const struct finding *finding)
{
    const char *event = finding->event ? finding->event : finding->late_event;
    if (event)
        return strncmp(event, "handleAsyncEvent", strlen("handleAsyncEvent")) != 0 ||
               finding->at == finding->due;
    return finding->awaited == AWAITED_OTHER && finding->before.count;
}

void html_timeline(struct text *page, const struct result *result, const struct finding *finding)
{
    struct job jobs[MAX_JOBS + 1];
    size_t count = 0;
    for (; count < finding->timeline.count && count < MAX_JOBS; count++)
        jobs[count] = finding->timeline.items[count];
    /* A release that got no call is no job of the trace, but it is what the picture is about. */
    if (finding->awaited == AWAITED_CALL && finding->at == TIME_NONE && finding->causes.count)
        jobs[count++] = (struct job){.handler = finding->subject,
                                     .number = finding->job,
                                     .release = finding->from,
                                     .call = TIME_NONE,
                                     .end = TIME_NONE,
                                     .process = finding->process,
                                     .cpu = -1,
                                     .trace = (uint32_t)finding->trace};
    struct occupancy occupancy = occupancy_build(result, jobs, count);
    struct timeline timeline = {.chart.page = page,
                                .finding = finding,

                                .with_events = is_about_other_event(finding)};
    choose_times(&timeline);
    choose_lanes(&timeline, &occupancy);
    if (timeline.lane_count || timeline.with_events)
        draw(&timeline, result, &occupancy);
    occupancy_release(&occupancy);
}
