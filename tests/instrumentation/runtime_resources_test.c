/* Memory areas, priorities, CPUs and locks. */
#include "instrumentation/fixture.h"
#include "support/suite.h"

#include <errno.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdio.h>
#include <string.h>

static struct scj_handler_config handler_under_test;

static void register_handler(struct scj_context *context, void *data)
{
    handler_under_test.name = "Handler";
    handler_under_test.data = data;
    handler_under_test.period = MS;
    scj_register(context, &handler_under_test);
}

/* Notes one letter for each area that grants a byte, and ? for an error other than EPERM. */
static void try_areas(struct scj_context *context, void *data)
{
    char granted[] = "IMRP";
    for (enum scj_area area = SCJ_IMMORTAL; area <= SCJ_PRIVATE; area++)
        if (!scj_new(context, area, area == SCJ_IMMORTAL ? 0 : 1))
            granted[area] = errno == EPERM ? '-' : '?';
    note(data, granted);
}

static void try_areas_and_stop(struct scj_context *context, void *data)
{
    try_areas(context, data);
    scj_request_termination(context);
}

static void try_areas_and_register(struct scj_context *context, void *data)
{
    try_areas(context, data);
    register_handler(context, data);
}

static bool try_areas_and_give_up(struct scj_context *context, void *data)
{
    try_areas(context, data);
    CU_ASSERT_EQUAL(scj_enter_private(context, try_areas, data), EPERM);
    return false;
}

static void each_role_has_its_areas(void)
{
    handler_under_test = (struct scj_handler_config){
        .handle = try_areas_and_stop, .per_release_bytes = 1, .private_bytes = 1};
    struct fixture fixture = {
        .missions = {{"Mission", try_areas_and_register, try_areas_and_give_up, NULL, 1}},
        .initialize_safelet = try_areas,
        .before_mission = try_areas};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "I--- IM-- IM-P IMRP IM--");
}

/* Whether the area grants that much, zeroed and aligned. Leaves it dirty. */
static bool fill(struct scj_context *context, enum scj_area area, size_t bytes)
{
    static const char ZEROS[AREA_BYTES];
    char *memory = scj_new(context, area, bytes);
    if (!memory)
        return false;
    bool sound = memcmp(memory, ZEROS, bytes) == 0 && (uintptr_t)memory % alignof(max_align_t) == 0;
    memset(memory, 0xff, bytes);
    return sound;
}

static void fill_rest_of_private(struct scj_context *context, void *data)
{
    note_truth(data, fill(context, SCJ_PRIVATE, AREA_BYTES / 2));
}

static void fill_areas(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    note(fixture, "job");
    for (enum scj_area area = SCJ_IMMORTAL; area <= SCJ_PER_RELEASE; area++)
        note_truth(fixture, fill(context, area, AREA_BYTES));

    char *outer = scj_new(context, SCJ_PRIVATE, AREA_BYTES / 2 - 1);
    (*outer)++;
    scj_enter_private(context, fill_rest_of_private, data);
    scj_enter_private(context, fill_rest_of_private, data);
    if (*outer != 1 || scj_new(context, SCJ_PRIVATE, SIZE_MAX) || errno != ENOMEM)
        note(fixture, "broken");
    if (++fixture->jobs % 2 == 0)
        scj_request_termination(context);
}

static void areas_fill_up_and_are_cleared_at_their_points(void)
{
    handler_under_test = (struct scj_handler_config){
        .handle = fill_areas, .per_release_bytes = AREA_BYTES, .private_bytes = AREA_BYTES};
    struct fixture fixture = {.missions = {{"First", register_handler, NULL, NULL, 0},
                                           {"Second", register_handler, NULL, NULL, 0}}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_STRING_EQUAL(fixture.diary, "job yes yes yes yes yes job no no yes yes yes "
                                          "job no yes yes yes yes job no no yes yes yes");
}

static void *try_fifo(void *permitted)
{
    struct sched_param parameters = {.sched_priority = 30};
    *(bool *)permitted = sched_setscheduler(0, SCHED_FIFO, &parameters) == 0;
    return NULL;
}

static bool fifo_is_permitted(void)
{
    bool permitted;
    pthread_t thread;
    pthread_create(&thread, NULL, try_fifo, &permitted);
    pthread_join(thread, NULL);
    return permitted;
}

/* As the kernel has it. */
static void note_priority(struct fixture *fixture)
{
    struct sched_param parameters;
    char word[16];
    sched_getparam(0, &parameters);
    snprintf(word, sizeof word, "%d", parameters.sched_priority);
    note(fixture, word);
}

static void nest_locks(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    struct scj_lock *low = fixture->pointers[0], *middle = fixture->pointers[1],
                    *high = fixture->pointers[2];
    note_priority(fixture);
    scj_lock(context, middle);
    note_priority(fixture);
    scj_lock(context, high);
    note_priority(fixture);
    bool refuses = scj_lock(context, high) == EDEADLK && scj_lock(context, low) == EINVAL &&
                   scj_unlock(low) == EPERM;
    scj_unlock(high);
    note_priority(fixture);
    scj_unlock(middle);
    note_priority(fixture);
    note_truth(fixture, refuses);
    scj_request_termination(context);
}

static void a_lock_raises_its_holder_to_the_ceiling(void)
{
    CU_ASSERT_PTR_NULL(scj_lock_create(100));
    handler_under_test = (struct scj_handler_config){.handle = nest_locks, .priority = 10};
    struct fixture fixture = {
        .missions = {{"Mission", register_handler, NULL, NULL, 0}},
        .pointers = {scj_lock_create(5), scj_lock_create(20), scj_lock_create(30)}};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    bool permitted = fifo_is_permitted();
    if (!permitted)
        left_out("the priorities under a lock: they need SCHED_FIFO");
    CU_ASSERT_STRING_EQUAL(fixture.diary, permitted ? "10 20 30 20 10 yes" : "0 0 0 0 0 yes");
    for (int i = 0; i < 3; i++)
        scj_lock_destroy(fixture.pointers[i]);
}

enum {
    COUNTERS = 3,
    COUNTS = 300
};

static void count_under_lock(struct scj_context *context, void *data)
{
    struct fixture *fixture = data;
    for (int i = 0; i < COUNTS; i++) {
        scj_lock(context, fixture->lock);
        int jobs = fixture->jobs;
        sched_yield();
        fixture->jobs = jobs + 1;
        scj_unlock(fixture->lock);
        if (jobs + 1 == COUNTERS * COUNTS)
            scj_request_termination(context);
    }
}

static void register_counters(struct scj_context *context, void *data)
{
    static const char *const NAMES[COUNTERS] = {"A", "B", "C"};
    for (int i = 0; i < COUNTERS; i++)
        scj_register(context, &(struct scj_handler_config){.name = NAMES[i],
                                                           .handle = count_under_lock,
                                                           .data = data,
                                                           .period = MS * 1000 * 3600,
                                                           .priority = i});
}

static void a_lock_excludes(void)
{
    struct fixture fixture = {.missions = {{"Mission", register_counters, NULL, NULL, 0}},
                              .lock = scj_lock_create(COUNTERS)};
    CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
    CU_ASSERT_EQUAL(fixture.jobs, COUNTERS * COUNTS);
    scj_lock_destroy(fixture.lock);
}

static void note_cpus(struct scj_context *context, void *data)
{
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    note_truth(data, CPU_COUNT(&cpus) == 1 && handler_under_test.cpus >> sched_getcpu() == 1);
    scj_request_termination(context);
}

static void a_handler_keeps_to_its_cpus(void)
{
    cpu_set_t usable;
    sched_getaffinity(0, sizeof usable, &usable);
    for (size_t cpu = 0; cpu < 64; cpu++) {
        if (!CPU_ISSET(cpu, &usable))
            continue;
        handler_under_test =
            (struct scj_handler_config){.handle = note_cpus, .cpus = UINT64_C(1) << cpu};
        struct fixture fixture = {.missions = {{"Mission", register_handler, NULL, NULL, 0}}};
        CU_ASSERT_EQUAL(fixture_run(&fixture), 0);
        CU_ASSERT_STRING_EQUAL(fixture.diary, "yes");
    }
}

int main(void)
{
    return RUN_SUITE("resources", TEST(each_role_has_its_areas),
                     TEST(areas_fill_up_and_are_cleared_at_their_points),
                     TEST(a_lock_raises_its_holder_to_the_ceiling), TEST(a_lock_excludes),
                     TEST(a_handler_keeps_to_its_cpus));
}
