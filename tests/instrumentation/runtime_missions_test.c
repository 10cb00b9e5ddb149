/* Dispatching, termination and mission sequences. No test depends on how fast the machine is. */
#include "instrumentation/fixture.h"
#include "support/suite.h"

#include <errno.h>
#include <unistd.h>

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return scj_ns(time);
}

static void stop_at_third_job(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    note(fixture, "job");
    if (++fixture->jobs % 3 == 0) {
        note_truth(fixture, scj_termination_pending(context));
        note_truth(fixture, scj_request_termination(context));
        note_truth(fixture, scj_request_termination(context));
        note_truth(fixture, scj_termination_pending(context));
    }
}

static void note_handler_cleanup(struct scj_context *context, void *data)
{
    (void)context;
    note(data, "tidy");
}

static void register_ticker(struct scj_context *context, void *data)
{
    note(data, "initialize");
    scj_register(context, &(struct scj_handler_config){.name = "Ticker",
                                                       .handle = stop_at_third_job,
                                                       .cleanup = note_handler_cleanup,
                                                       .data = data,
                                                       .period = MS});
}

static bool go_on(struct scj_context *context, void *data)
{
    (void)context;
    note(data, "cleanup");
    return true;
}

static bool give_up(struct scj_context *context, void *data)
{
    return !go_on(context, data);
}

#define TICKER_MISSION "initialize job job job no yes no yes tidy cleanup"

static void missions_run_in_turn(void)
{
    struct fixture fixture = {.missions = {{"First", register_ticker, go_on, NULL, 0},
                                           {"Second", register_ticker, go_on, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, TICKER_MISSION " " TICKER_MISSION);
}

static void a_false_cleanup_ends_the_sequence(void)
{
    struct fixture fixture = {.missions = {{"First", register_ticker, give_up, NULL, 0},
                                           {"Second", register_ticker, go_on, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, TICKER_MISSION);
}

static void register_and_stop(struct scj_context *context, void *data)
{
    register_ticker(context, data);
    scj_request_termination(context);
}

static void ask_between_missions(struct scj_context *context, void *data)
{
    note_truth(data, scj_request_termination(context));
}

static void termination_during_initialize_starts_no_handler(void)
{
    struct fixture fixture = {.missions = {{"Mission", register_and_stop, go_on, NULL, 0}},
                              .before_mission = ask_between_missions};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "no initialize tidy cleanup no");
}

static void a_mission_without_handlers_ends(void)
{
    struct fixture fixture = {.missions = {{"Mission", note_handler_cleanup, go_on, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "tidy cleanup");
}

static int64_t grid_floor; /* no later than the mission's origin */

static void overrun_once(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    if (now() < grid_floor + 5 * MS + 2 * MS * fixture->jobs)
        note(fixture, "early");
    if (++fixture->jobs == 2)
        usleep(9000);
    if (fixture->jobs == 12)
        scj_request_termination(context);
}

static void register_overrunner(struct scj_context *context, void *data)
{
    struct scj_handler_config config = {
        .name = "Slow", .handle = overrun_once, .data = data, .start = 5 * MS, .period = 2 * MS};
    scj_register(context, &config);
    config.name = "Distant";
    config.start = MS * 1000 * 3600;
    scj_register(context, &config);
    grid_floor = now();
}

static void no_job_is_early_and_termination_does_not_wait_for_a_start(void)
{
    struct fixture fixture = {.missions = {{"Mission", register_overrunner, NULL, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_EQUAL(fixture.jobs, 12);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "");
}

static unsigned queue_length;

static void serve(struct scj_context *context, void *data)
{
    (void)context;
    struct fixture *fixture = data;
    fixture->jobs++;
    sem_post(&fixture->entered);
    sem_wait(&fixture->proceed);
}

/* Releases the server five times while it runs, and lets it have every job that it then starts. */
static void flood(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    scj_release(context, fixture->handler);
    sem_wait(&fixture->entered);
    for (int i = 0; i < 5; i++)
        scj_release(context, fixture->handler);
    for (int i = 0; i < 10; i++)
        sem_post(&fixture->proceed);
    for (unsigned i = 0; i < (queue_length ? queue_length : 1); i++)
        sem_wait(&fixture->entered);
    usleep(20000);
    scj_request_termination(context);
}

static void register_pair(struct scj_context *context, struct fixture *fixture, scj_method *client)
{
    struct scj_handler_config server = {
        .name = "Server", .handle = serve, .data = fixture, .queue = queue_length};
    fixture->handler = scj_register(context, &server);
    struct scj_handler *periodic = scj_register(
        context, &(struct scj_handler_config){
                     .name = "Client", .handle = client, .data = fixture, .period = MS});
    CU_ASSERT_FALSE(scj_release(context, fixture->handler));
    CU_ASSERT_FALSE(scj_release(context, periodic));
}

static void register_flood(struct scj_context *context, void *data)
{
    register_pair(context, data, flood);
}

static int jobs_after_flood(unsigned queue)
{
    queue_length = queue;
    struct fixture fixture = {.missions = {{"Mission", register_flood, NULL, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    return fixture.jobs;
}

static void releases_past_the_queue_merge(void)
{
    CU_ASSERT_EQUAL(jobs_after_flood(0), 2);
    CU_ASSERT_EQUAL(jobs_after_flood(3), 4);
}

static void stop_with_one_pending(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    scj_release(context, fixture->handler);
    sem_wait(&fixture->entered);
    note_truth(fixture, scj_release(context, fixture->handler));
    scj_request_termination(context);
    note_truth(fixture, scj_release(context, fixture->handler));
    note_truth(fixture, !scj_register(context, &(struct scj_handler_config){0}) && errno == EPERM);
    sem_post(&fixture->proceed);
    sem_post(&fixture->proceed);
}

static void register_stopper(struct scj_context *context, void *data)
{
    register_pair(context, data, stop_with_one_pending);
}

static void termination_drops_pending_releases(void)
{
    struct fixture fixture = {.missions = {{"Mission", register_stopper, NULL, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_EQUAL(fixture.jobs, 1);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "yes no yes");
}

static struct scj_handler_config bad_config;

static void register_bad(struct scj_context *context, void *data)
{
    register_ticker(context, data);
    CU_ASSERT_PTR_NULL(scj_register(context, &bad_config));
}

static void expect_refusal(struct scj_handler_config config, int error)
{
    bad_config = config;
    struct fixture fixture = {.missions = {{"Mission", register_bad, go_on, NULL, 0},
                                           {"Unreached", register_ticker, go_on, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), error);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "initialize tidy cleanup");
}

#define BAD(...) ((struct scj_handler_config){.name = "Bad", .handle = serve, __VA_ARGS__})

static void a_bad_handler_ends_the_program_cleanly(void)
{
    expect_refusal((struct scj_handler_config){.handle = serve}, EINVAL);
    expect_refusal((struct scj_handler_config){.name = "Bad"}, EINVAL);
    expect_refusal((struct scj_handler_config){.name = "Ticker", .handle = serve}, EEXIST);
    expect_refusal((struct scj_handler_config){.name = "Mission", .handle = serve}, EEXIST);
    expect_refusal(BAD(.period = -1), EINVAL);
    expect_refusal(BAD(.period = INT64_MAX), EINVAL);
    expect_refusal(BAD(.start = MS), EINVAL);
    expect_refusal(BAD(.period = MS, .queue = 2), EINVAL);
    expect_refusal(BAD(.queue = 1U << 20), EINVAL);
    expect_refusal(BAD(.priority = 100), EINVAL);
    expect_refusal(BAD(.stack_bytes = 1), EINVAL);
    expect_refusal(BAD(.private_bytes = SIZE_MAX / 2), ENOMEM);
    if (sysconf(_SC_NPROCESSORS_CONF) < 64)
        expect_refusal(BAD(.cpus = UINT64_C(1) << 63), EINVAL);
    else
        left_out("a handler on a CPU that is not there: this host has all 64");
}

static const struct scj_sequencer *no_sequencer(struct scj_context *context, void *data)
{
    (void)context;
    return data;
}

static void bad_descriptions_are_refused(void)
{
    CU_ASSERT_PTR_NULL(scj_create(&(struct scj_safelet){.name = "Safelet"}));
    CU_ASSERT_EQUAL(errno, EINVAL);

    struct scj_safelet safelet = {.name = "Safelet", .get_sequencer = no_sequencer};
    struct scj_context *program = scj_create(&safelet);
    CU_ASSERT_EQUAL(scj_run(program), 0);
    CU_ASSERT_EQUAL(scj_run(program), EALREADY);
    scj_destroy(program);

    safelet.data = &(struct scj_sequencer){.name = "Sequencer"};
    program = scj_create(&safelet);
    CU_ASSERT_EQUAL(scj_run(program), EINVAL);
    scj_destroy(program);

    struct fixture fixture = {.missions = {{.name = "Mission"}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), EINVAL);
}

int main(void)
{
    return RUN_SUITE(
        "missions", TEST(missions_run_in_turn), TEST(a_false_cleanup_ends_the_sequence),
        TEST(termination_during_initialize_starts_no_handler),
        TEST(a_mission_without_handlers_ends),
        TEST(no_job_is_early_and_termination_does_not_wait_for_a_start),
        TEST(releases_past_the_queue_merge), TEST(termination_drops_pending_releases),
        TEST(a_bad_handler_ends_the_program_cleanly), TEST(bad_descriptions_are_refused));
}
