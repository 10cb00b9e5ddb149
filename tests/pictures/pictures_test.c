/* The parts of the pictures that no trace of a practical size reaches. */
#include "report/chart.h"
#include "report/html.h"
#include "report/occupancy.h"
#include "support/suite.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void strings_are_escaped_and_cut(void)
{
    struct text page = {0};
    page_add(&page, "<b title=\"%s\">%.3s</b>", "\"'<&>\x1b\xff", "é<üx");
    CU_ASSERT_STRING_EQUAL(text_borrow(&page), "<b title=\"&#34;&#39;&#60;&#38;&#62;\\x1B\\xFF\">"
                                               "é&#60;ü…</b>");
    text_clear(&page);
    page_add(&page, "%d %zu %" PRId64 " %" PRIu64 " %.1f%% %s", -1, (size_t)2, INT64_MIN,
             UINT64_MAX, 0.25 + 0.5, count_grouped(1234567).text);
    CU_ASSERT_STRING_EQUAL(text_borrow(&page),
                           "-1 2 -9223372036854775808 18446744073709551615 0.8% 1,234,567");
    text_release(&page);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void every_axis_has_a_few_ticks(void)
{
    struct text page = {0};
    for (int64_t least = 0; least < TIME_LIMIT / 7; least = least * 7 + 1) {
        for (int64_t most = least; most < TIME_LIMIT; most = most * 3 + 1) {
            struct chart chart = {.page = &page, .x = axis_for_durations(least, most)};
            text_clear(&page);
            chart_x_ticks(&chart);
            size_t ticks = occurrences(text_borrow(&page), "<text");
            CU_ASSERT(ticks >= 1 && ticks <= 8);
            CU_ASSERT(chart_x(&chart, most) < 100);
        }
    }
    text_release(&page);
}

static bool is_stretch(struct stretch stretch, const char *handler, int64_t from, int64_t to)
{
    return !strcmp(stretch.job->handler, handler) && stretch.from == from && stretch.to == to;
}

static void the_latest_call_has_the_cpu(void)
{
    struct trace_result trace = {.end = 100};
    struct result result = {.traces = {&trace, 1, 1}};
    const struct job jobs[] = {{.handler = "High", .call = 30, .end = 40},
                               {.handler = "Elsewhere", .call = 5, .end = 95, .cpu = 1},
                               {.handler = "Low", .call = 10, .end = 90},
                               {.handler = "Middle", .call = 20, .end = 50}};
    struct occupancy occupancy = occupancy_build(&result, jobs, COUNT_OF(jobs));
    CU_ASSERT_EQUAL_FATAL(occupancy.running.count, 6);
    CU_ASSERT(is_stretch(occupancy.running.items[0], "Low", 10, 20));
    CU_ASSERT(is_stretch(occupancy.running.items[1], "Middle", 20, 30));
    CU_ASSERT(is_stretch(occupancy.running.items[2], "High", 30, 40));
    CU_ASSERT(is_stretch(occupancy.running.items[3], "Middle", 40, 50));
    CU_ASSERT(is_stretch(occupancy.running.items[4], "Low", 50, 90));
    CU_ASSERT(is_stretch(occupancy.running.items[5], "Elsewhere", 5, 95));
    occupancy_release(&occupancy);
}

static void a_job_without_a_return_lasts_as_far_as_is_known(void)
{
    struct trace_result trace = {.end = 100};
    struct gap gap = {.from = 45, .to = 60};
    struct result result = {.traces = {&trace, 1, 1}, .gaps = {&gap, 1, 1}};
    const struct job jobs[] = {{.handler = "A", .call = 10, .end = TIME_NONE, .cpu = -1},
                               {.handler = "A", .call = 30, .end = TIME_NONE, .cpu = -1},
                               {.handler = "A", .call = 70, .end = TIME_NONE, .cpu = -1}};
    struct occupancy occupancy = occupancy_build(&result, jobs, COUNT_OF(jobs));
    CU_ASSERT(is_stretch(occupancy.jobs.items[0], "A", 10, 30));
    CU_ASSERT(is_stretch(occupancy.jobs.items[1], "A", 30, 45));
    CU_ASSERT(is_stretch(occupancy.jobs.items[2], "A", 70, 100));
    occupancy_release(&occupancy);
}

/* The caller frees it. */
static char *render(const struct result *result)
{
    char *page = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&page, &size);
    report_html(out, result);
    fclose(out);
    return page;
}

enum {
    MANY = 3000,
    LONG_NAME = 2500
};

/* Every list is long, and every character of every name is one that grows when it is escaped. */
static void the_largest_page_is_under_5_mb(void)
{
    struct arena arena = {0};
    char *name = memset(arena_alloc(&arena, LONG_NAME + 1), '<', LONG_NAME);
    struct spec spec = {.path = name};
    struct spec_handler bounds = {.name = name, .deadline = 5000, .start_by = 700, .period = 9000};
    struct series series = {.shift = 20};
    struct handler_result handler = {
        .name = name, .spec = &bounds, .appeared = true, .jobs = MANY, .series = &series};
    struct finding finding = {.subject = name,
                              .place = {name, 1, 1},
                              .quote = name,
                              .due = 5000,
                              .at = 9000,
                              .length = 5000,
                              .event = name,
                              .expected = name,
                              .to = 9000};
    for (int64_t i = 0; i < SERIES_POINTS; i++) {
        series.points[i].min = 1;
        series.points[i].max = 9000;
        histogram_add(&handler.latency, i * 37);
        histogram_add(&handler.response, i * 37);
        ARENA_PUSH(&arena, finding.before, (struct past_event){.time = i, .text = name});
        ARENA_PUSH(&arena, finding.causes, (struct cause){CAUSE_OTHER_HANDLER, name, 10});
        ARENA_PUSH(&arena, finding.timeline,
                   (struct job){.handler = name, .release = i, .call = i * 9, .end = 9000 - i * 9});
    }
    struct result result = {.spec = &spec, .verdict = VERDICT_FAIL, .finding_count = MANY};
    for (size_t i = 0; i < MANY; i++) {
        finding.id = i + 1;
        finding.knock_on_of = i < 100 || i > MANY / 2 ? 0 : i % 100;
        finding.process = (int64_t)i; /* so that no two are alike */
        ARENA_PUSH(&arena, result.findings, arena_copy(&arena, &finding, sizeof finding));
        ARENA_PUSH(&arena, result.handlers, &handler);
        ARENA_PUSH(&arena, result.traces, (struct trace_result){name, name, name, 0, 100000});
        ARENA_PUSH(&arena, result.threads, (struct thread_result){.name = name, .policy = name});
        ARENA_PUSH(&arena, result.gaps, (struct gap){i, 10, 20});
        ARENA_PUSH(&arena, result.doubts, name);
        ARENA_PUSH(&arena, result.notes, name);
    }

    char *page = render(&result);
    size_t size = strlen(page);
    CU_ASSERT(size > 3000000 && size < 5000000);
    CU_ASSERT_EQUAL(occurrences(page, "Not shown: "), 8);
    CU_ASSERT_EQUAL(occurrences(page, "<<"), 0);
    free(page);
    histogram_release(&handler.latency);
    histogram_release(&handler.response);
    arena_release(&arena);
}

static void the_page_tells_how_the_program_ran(void)
{
    struct spec spec = {.path = "spec.yaml"};
    struct trace_result trace = {.name = "t", .command = "./pump -n 3", .kernel = "Linux 6.12-rt"};
    const char *names[] = {"pump"};
    struct thread_result threads[] = {{.thread = 7, .name = "main", .policy = "SCHED_OTHER"},
                                      {.thread = 8,
                                       .name = "rt",
                                       .policy = "SCHED_FIFO",
                                       .priority = 80,
                                       .handlers = {names, 1, 1}},
                                      {.thread = 9, .cpu_time = TIME_NONE}};
    struct handler_result handler = {.name = "pump", .jobs = 1}, *handlers[] = {&handler};
    struct result result = {.spec = &spec,
                            .traces = {&trace, 1, 1},
                            .threads = {threads, COUNT_OF(threads), 0},
                            .handlers = {handlers, 1, 1}};
    char *page = render(&result);
    CU_ASSERT_EQUAL(occurrences(page, "<code>./pump -n 3</code>"), 1);
    CU_ASSERT_EQUAL(occurrences(page, "<dd>Linux 6.12-rt</dd>"), 1);
    CU_ASSERT_EQUAL(occurrences(page, "SCHED_OTHER<td>–"), 1);
    CU_ASSERT_EQUAL(occurrences(page, "SCHED_FIFO<td>80"), 1);
    CU_ASSERT_EQUAL(occurrences(page, "1 job · SCHED_FIFO 80"), 1);
    free(page);
}

int main(void)
{
    return RUN_SUITE(
        "pictures", TEST(strings_are_escaped_and_cut), TEST(every_axis_has_a_few_ticks),
        TEST(the_latest_call_has_the_cpu), TEST(a_job_without_a_return_lasts_as_far_as_is_known),
        TEST(the_largest_page_is_under_5_mb), TEST(the_page_tells_how_the_program_ran));
}
