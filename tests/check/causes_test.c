/* Where a late job's time went, on schedules that are worked out by hand. */
#include "fixture.h"

#include <string.h>

/* Control is released at 0, 10 and 20 ms; its first job is an ordinary one. */
static struct fixture begin(void)
{
    struct fixture f = fixture_create("handlers:\n"
                                      "  Control: {period: 10ms, deadline: 4ms, start_by: 1ms}\n"
                                      "  Hog: {kind: aperiodic, deadline: 6ms}\n"
                                      "  Tick: {kind: aperiodic}",
                                      (struct checker_options){0});
    f.next.cpu = 0;
    emit(&f, 0, "start_peh", "Control");
    emit(&f, 0, "start_aeh", "Hog");
    emit(&f, 0, "start_aeh", "Tick");
    job(&f, 100, 600, "Control");
    return f;
}

static void fire(struct fixture *f, int64_t time, const char *handler)
{
    emit(f, time, "release", handler);
    call(f, time, handler);
}

/* In microseconds. It also checks that the parts add up. */
static int64_t share(const struct finding *finding, enum cause_kind kind, const char *handler)
{
    int64_t found = 0, sum = 0;
    for (size_t i = 0; i < finding->causes.count; i++) {
        const struct cause *cause = &finding->causes.items[i];
        sum += cause->length;
        if (cause->kind == kind && (!handler || !strcmp(cause->handler, handler)))
            found += cause->length;
    }
    CU_ASSERT_EQUAL(sum, finding->to - finding->from);
    return found / US;
}

static void nested_preemption_is_counted_once(void)
{
    struct fixture f = begin();
    call(&f, 10100, "Control");
    fire(&f, 10200, "Hog");
    fire(&f, 11000, "Tick");
    leave(&f, 11300, "Tick");
    leave(&f, 14200, "Hog");
    leave(&f, 14600, "Control");
    const struct result *result = finish(&f, 15000);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
    const struct finding *late = result->findings.items[0];
    CU_ASSERT_EQUAL(share(late, CAUSE_OTHER_HANDLER, "Hog"), 3700);
    CU_ASSERT_EQUAL(share(late, CAUSE_OTHER_HANDLER, "Tick"), 300);
    CU_ASSERT_EQUAL(share(late, CAUSE_UNATTRIBUTED, NULL), 100);
    CU_ASSERT_EQUAL(share(late, CAUSE_OWN_SPAN, NULL), 500);
    CU_ASSERT_EQUAL(late->usual_span, 500 * US);
    CU_ASSERT_EQUAL(result->handlers.items[0]->own_span.max, 500 * US);
    fixture_destroy(&f);
}

static void only_a_job_on_the_same_cpu_is_blamed(void)
{
    for (int32_t cpu = -1; cpu <= 1; cpu++) {
        struct fixture f = begin();
        f.next.cpu = cpu;
        fire(&f, 9000, "Hog");
        leave(&f, 12000, "Hog");
        f.next.cpu = 0;
        job(&f, 12050, 12550, "Control");
        const struct result *result = finish(&f, 15000);
        CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
        CU_ASSERT_EQUAL(share(result->findings.items[0], CAUSE_OTHER_HANDLER, "Hog"),
                        cpu ? 0 : 2000);
        fixture_destroy(&f);
    }
}

static void a_job_that_was_itself_preempted_is_not_blamed(void)
{
    struct fixture f = begin();
    fire(&f, 9000, "Tick");
    job(&f, 12000, 15000, "Control");
    leave(&f, 16000, "Tick");
    const struct result *result = finish(&f, 17000);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 2);
    CU_ASSERT_EQUAL(share(result->findings.items[0], CAUSE_UNATTRIBUTED, NULL), 2000);
    CU_ASSERT_EQUAL(share(result->findings.items[1], CAUSE_OWN_SPAN, NULL), 3000);
    CU_ASSERT_EQUAL(result->findings.items[1]->knock_on_of, 1);
    fixture_destroy(&f);
}

static void a_backlog_is_grouped_under_the_overrun(void)
{
    struct fixture f = begin();
    job(&f, 10100, 25000, "Control");
    job(&f, 25100, 25600, "Control");
    job(&f, 30100, 30600, "Control");
    job(&f, 40100, 45000, "Control");
    const struct result *result = finish(&f, 46000);
    size_t count = result->findings.count;
    CU_ASSERT_FATAL(count >= 3);
    CU_ASSERT_EQUAL(share(result->findings.items[0], CAUSE_OWN_SPAN, NULL), 14900);
    for (size_t i = 1; i + 1 < count; i++) {
        CU_ASSERT_EQUAL(result->findings.items[i]->knock_on_of, 1);
        CU_ASSERT_EQUAL(result->findings.items[i]->job, 3);
        CU_ASSERT_EQUAL(share(result->findings.items[i], CAUSE_BACKLOG, NULL), 5000);
    }
    CU_ASSERT_EQUAL(result->findings.items[count - 1]->knock_on_of, 0);
    fixture_destroy(&f);
}

static void a_victim_is_grouped_under_the_overrun_of_another(void)
{
    struct fixture f = begin();
    fire(&f, 2000, "Hog");
    leave(&f, 12000, "Hog");
    job(&f, 12050, 12550, "Control");
    const struct result *result = finish(&f, 15000);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 2);
    CU_ASSERT_STRING_EQUAL(result->findings.items[0]->subject, "Hog");
    CU_ASSERT_EQUAL(result->findings.items[1]->knock_on_of, 1);
    fixture_destroy(&f);
}

static void an_overrun_is_no_knock_on_of_a_slightly_late_start(void)
{
    struct fixture f = begin();
    job(&f, 11100, 19000, "Control");
    const struct result *result = finish(&f, 19500);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 2);
    CU_ASSERT_EQUAL(result->findings.items[1]->knock_on_of, 0);
    fixture_destroy(&f);
}

static void a_hog_that_never_returns_is_named(void)
{
    struct fixture f = begin();
    call(&f, 10100, "Control");
    fire(&f, 10200, "Tick");
    const struct result *result = finish(&f, 15000);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 1);
    CU_ASSERT_EQUAL(share(result->findings.items[0], CAUSE_OTHER_HANDLER, "Tick"), 4800);
    fixture_destroy(&f);
}

/* With no start in the trace, it takes later jobs to tell which release the late call served. */
static void a_late_call_of_unknown_phase_is_no_backlog(void)
{
    struct fixture f =
        fixture_create("handlers: {Tick: {period: 300us}}", (struct checker_options){0});
    leave(&f, 711, "Tick");
    job(&f, 1318, 1319, "Tick");
    job(&f, 1320, 1321, "Tick");
    job(&f, 1611, 1612, "Tick");
    const struct result *result = finish(&f, 1700);
    CU_ASSERT_FATAL(result->findings.count >= 1);
    CU_ASSERT_EQUAL(share(result->findings.items[0], CAUSE_BACKLOG, NULL), 0);
    fixture_destroy(&f);
}

static void catching_up_after_a_stall_is_one_chain(void)
{
    struct fixture f = fixture_create("handlers: {H: {period: 10ms}}", (struct checker_options){0});
    emit(&f, 0, "start_peh", "H");
    job(&f, 100, 1000, "H");
    for (int64_t time = 40100; time < 40900; time += 200)
        job(&f, time, time + 100, "H");
    job(&f, 50100, 50200, "H");
    const struct result *result = finish(&f, 51000);
    CU_ASSERT_FATAL(result->findings.count >= 2);
    CU_ASSERT_STRING_EQUAL(result->findings.items[0]->late_event, "handleAsyncEventCall H");
    for (size_t i = 1; i < result->findings.count; i++)
        CU_ASSERT_EQUAL(result->findings.items[i]->knock_on_of, 1);
    fixture_destroy(&f);
}

static void the_refused_events_of_a_job_are_one_chain(void)
{
    struct fixture f = begin();
    call(&f, 10100, "Control");
    emit(&f, 10200, "start_peh", "Control");
    emit(&f, 10300, "start_peh", "Control");
    leave(&f, 10400, "Control");
    const struct result *result = finish(&f, 10500);
    CU_ASSERT_EQUAL_FATAL(result->findings.count, 2);
    CU_ASSERT_EQUAL(result->findings.items[1]->knock_on_of, 1);
    fixture_destroy(&f);
}

int main(void)
{
    return RUN_SUITE("causes", TEST(nested_preemption_is_counted_once),
                     TEST(only_a_job_on_the_same_cpu_is_blamed),
                     TEST(a_job_that_was_itself_preempted_is_not_blamed),
                     TEST(a_backlog_is_grouped_under_the_overrun),
                     TEST(a_victim_is_grouped_under_the_overrun_of_another),
                     TEST(an_overrun_is_no_knock_on_of_a_slightly_late_start),
                     TEST(a_late_call_of_unknown_phase_is_no_backlog),
                     TEST(catching_up_after_a_stall_is_one_chain),
                     TEST(the_refused_events_of_a_job_are_one_chain),
                     TEST(a_hog_that_never_returns_is_named));
}
