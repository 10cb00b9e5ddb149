/* Statistics, processes, the cap on findings, and handlers that cannot say "done". */
#include "fixture.h"
#include "report/report.h"

#include <stdlib.h>

#define CONTROL "handlers:\n  Control: {period: 10ms, deadline: 4ms, start_by: 1ms}\n"
#define NO_OPTIONS ((struct checker_options){0})

struct heard {
    int findings, notices, stop_after;
};

static bool hear_finding(void *context, const struct finding *finding)
{
    (void)finding;
    struct heard *heard = context;
    return ++heard->findings != heard->stop_after;
}

static void hear_notice(void *context, const struct finding *finding)
{
    (void)finding;
    ((struct heard *)context)->notices++;
}

static struct checker_options listening(struct heard *heard)
{
    return (struct checker_options){
        .listener = {.context = heard, .finding = hear_finding, .notice = hear_notice}};
}

static void percentiles_are_within_one_percent(void)
{
    struct fixture f = fixture_create(CONTROL, NO_OPTIONS);
    emit(&f, 0, "start_peh", "Control");
    for (int64_t k = 0; k < 1000; k++)
        job(&f, k * 10000 + k + 1, k * 10000 + k + 1 + 2000, "Control");
    const struct result *result = finish(&f, 9999000);
    const struct handler_result *control = result->handlers.items[0];
    CU_ASSERT_EQUAL(result->verdict, VERDICT_PASS);
    CU_ASSERT_EQUAL(control->jobs, 1000);
    CU_ASSERT_EQUAL(control->latency.min, 1 * US);
    CU_ASSERT_EQUAL(control->latency.max, 1000 * US);
    CU_ASSERT(llabs(histogram_percentile(&control->latency, 50) - 500 * US) <= 5 * US);
    CU_ASSERT(llabs(histogram_percentile(&control->response, 99) - 2990 * US) <= 29 * US);
    CU_ASSERT_EQUAL(histogram_percentile(&control->duration, 50), 2000 * US);
    fixture_destroy(&f);
}

static void a_run_serves_the_earliest_release(void)
{
    struct fixture f =
        fixture_create("handlers: {A: {kind: aperiodic, queue: 2, start_by: 1ms}}", NO_OPTIONS);
    emit(&f, 0, "start_aeh", "A");
    call(&f, 100, "A"); /* equal timestamps, in the wrong order */
    emit(&f, 100, "release", "A");
    emit(&f, 200, "release", "A");
    emit(&f, 300, "release", "A");
    emit(&f, 400, "release", "A");
    leave(&f, 5000, "A");
    job(&f, 5010, 5020, "A");
    job(&f, 5050, 5060, "A");
    const struct result *result = finish(&f, 9000);
    const struct handler_result *a = result->handlers.items[0];
    CU_ASSERT_EQUAL(result->verdict, VERDICT_PASS);
    CU_ASSERT_EQUAL(a->latency.count, 3);
    CU_ASSERT_EQUAL(a->latency.min, 0);
    CU_ASSERT_EQUAL(a->latency.max, (5010 - 200) * US);
    CU_ASSERT_EQUAL(a->response.min, (5060 - 300) * US);
    CU_ASSERT_EQUAL(a->start_margin, a->spec->start_by - 30 * US);
    fixture_destroy(&f);
}

static void a_job_across_a_gap_is_not_measured(void)
{
    struct fixture f = fixture_create(CONTROL, NO_OPTIONS);
    emit(&f, 0, "start_peh", "Control");
    job(&f, 100, 200, "Control");
    call(&f, 10100, "Control");
    f.sink.gap(f.sink.context, 10150 * US, 30150 * US);
    leave(&f, 30200, "Control");
    const struct result *result = finish(&f, 31000);
    CU_ASSERT_EQUAL(result->verdict, VERDICT_INCONCLUSIVE);
    CU_ASSERT_EQUAL(result->handlers.items[0]->duration.max, 100 * US);
    fixture_destroy(&f);
}

static void processes_are_checked_apart(void)
{
    struct fixture f = fixture_create(CONTROL, NO_OPTIONS);
    for (f.next.process = 7; f.next.process >= 5; f.next.process--)
        emit(&f, 0, "start_peh", "Control");
    for (f.next.process = 5; f.next.process <= 7; f.next.process++)
        call(&f, 100, "Control");
    f.next.process = 5;
    leave(&f, 200, "Control");
    f.sink.process_end(f.sink.context, 300 * US, 7, ENDING_UNRECORDED);
    const struct result *result = finish(&f, 9000);
    CU_ASSERT_EQUAL(result->processes, 3);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
    CU_ASSERT_EQUAL(result->findings.items[0]->process, 6);
    CU_ASSERT_EQUAL(result->findings.items[0]->kind, FINDING_DEADLINE);
    fixture_destroy(&f);
}

/* Hung is reported late, since it has no further event, yet its fault is the first. */
static char *report_of_many_faults(size_t cap, int64_t complete_every)
{
    struct fixture f = fixture_create(CONTROL "  Hung: {kind: aperiodic, deadline: 1ms}",
                                      (struct checker_options){.max_findings = cap});
    f.model->spec->path = "spec";
    emit(&f, 0, "start_peh", "Control");
    emit(&f, 0, "start_aeh", "Hung");
    emit(&f, 10, "release", "Hung");
    call(&f, 20, "Hung");
    for (int64_t k = 0; k < 500; k++) {
        call(&f, k * 10000 + 100, "Control");
        if (k % complete_every == complete_every - 1)
            complete(&f, k * 10000 + 4500);
        leave(&f, k * 10000 + 5000, "Control");
    }
    const struct result *result = finish(&f, 5030000);
    CU_ASSERT_EQUAL(result->finding_count, 502);
    CU_ASSERT_EQUAL(result->counts[FINDING_DEADLINE], 501);
    CU_ASSERT_EQUAL(result->counts[FINDING_PERIOD], 1);
    CU_ASSERT_EQUAL(result->findings.count, cap ? cap : 502);
    CU_ASSERT_STRING_EQUAL(result->findings.items[0]->subject, "Hung");
    for (size_t i = 0; i < result->findings.count; i++)
        result->findings.items[i]->place.file = "spec";
    json_t *json = result_to_json(result);
    char *report = json_dumps(json, 0);
    json_decref(json);
    fixture_destroy(&f);
    return report;
}

static void the_result_does_not_depend_on_the_pace(void)
{
    for (size_t cap = 0; cap <= 3; cap += 3) {
        char *eager = report_of_many_faults(cap, 1), *lazy = report_of_many_faults(cap, 1000);
        CU_ASSERT_STRING_EQUAL(eager, lazy);
        free(eager);
        free(lazy);
    }
}

static void silence_is_a_notice_until_the_process_emits_again(void)
{
    for (int emits_again = 0; emits_again <= 1; emits_again++) {
        struct heard heard = {0};
        struct fixture f = fixture_create(CONTROL, listening(&heard));
        f.next.flags = EVENT_OPEN_ENDED;
        job(&f, 100, 200, "Control");
        job(&f, 10100, 10200, "Control");
        complete(&f, 50000);
        CU_ASSERT(heard.notices == 1 && heard.findings == 0);
        if (emits_again)
            emit(&f, 55000, "unheard_of", "x");
        const struct result *result = finish(&f, 900000);
        CU_ASSERT_EQUAL(heard.findings, emits_again);
        CU_ASSERT_EQUAL_FATAL(result->findings.count, (size_t)emits_again);
        if (emits_again) {
            CU_ASSERT_EQUAL(result->findings.items[0]->count, 4);
        } else {
            CU_ASSERT_EQUAL(result->handlers.items[0]->silent_from, 10200 * US);
        }
        fixture_destroy(&f);
    }
}

static void a_running_job_keeps_its_deadline_in_silence(void)
{
    struct fixture f = fixture_create(CONTROL, NO_OPTIONS);
    f.next.flags = EVENT_OPEN_ENDED;
    job(&f, 100, 200, "Control");
    call(&f, 10100, "Control");
    const struct result *result = finish(&f, 900000);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
    CU_ASSERT_EQUAL(result->findings.items[0]->kind, FINDING_DEADLINE);
    CU_ASSERT_EQUAL(result->findings.items[0]->job, 2);
    fixture_destroy(&f);
}

static void silence_past_the_horizon_is_no_fault(void)
{
    for (int64_t horizon = 3000; horizon <= 5000; horizon += 2000) {
        struct fixture f = fixture_create(CONTROL, NO_OPTIONS);
        checker_set_horizon(f.checker, horizon * US);
        emit(&f, 0, "start_peh", "Control");
        call(&f, 100, "Control");
        CU_ASSERT_EQUAL(finish(&f, 900000)->finding_count, horizon > 4000);
        fixture_destroy(&f);
    }
}

static void the_listener_can_stop_the_check(void)
{
    struct heard heard = {.stop_after = 1};
    struct fixture f = fixture_create(CONTROL, listening(&heard));
    emit(&f, 0, "start_peh", "Control");
    call(&f, 100, "Control");
    CU_ASSERT_TRUE(complete(&f, 4000));
    CU_ASSERT_FALSE(complete(&f, 4001));
    CU_ASSERT_FALSE(emit(&f, 5000, "handleAsyncEventRet", "Control"));
    CU_ASSERT_EQUAL(finish(&f, 900000)->finding_count, 1);
    CU_ASSERT_EQUAL(heard.findings, 1);
    fixture_destroy(&f);
}

static void pictures_get_their_data(void)
{
    struct fixture f = fixture_create(CONTROL, (struct checker_options){.pictures = true,
                                                                        .keep_window = true,
                                                                        .window_from = 495000 * US,
                                                                        .window_to = 525000 * US});
    emit(&f, 0, "start_peh", "Control");
    for (int64_t k = 0; k < 2000; k++)
        job(&f, k * 10000 + 100, k * 10000 + (k == 50 ? 5000 : 200), "Control");
    const struct result *result = finish(&f, 19999000);
    CU_ASSERT_EQUAL_FATAL(result->window.count, 3);
    CU_ASSERT_EQUAL(result->window.items[0].number, 51);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
    CU_ASSERT_EQUAL_FATAL(result->findings.items[0]->timeline.count, 3);
    CU_ASSERT_EQUAL(result->findings.items[0]->timeline.items[1].end, 505000 * US);
    const struct series *series = result->handlers.items[0]->series;
    size_t point = (size_t)(505000 * US >> series->shift);
    CU_ASSERT(series->points[point].min == 200 * US && series->points[point].max == 5000 * US);
    CU_ASSERT_EQUAL(series->points[point + 1].max, 200 * US);
    fixture_destroy(&f);
}

int main(void)
{
    return RUN_SUITE("checker", TEST(percentiles_are_within_one_percent),
                     TEST(a_run_serves_the_earliest_release),
                     TEST(a_job_across_a_gap_is_not_measured), TEST(processes_are_checked_apart),
                     TEST(the_result_does_not_depend_on_the_pace),
                     TEST(silence_is_a_notice_until_the_process_emits_again),
                     TEST(a_running_job_keeps_its_deadline_in_silence),
                     TEST(silence_past_the_horizon_is_no_fault),
                     TEST(the_listener_can_stop_the_check), TEST(pictures_get_their_data));
}
