/* The engine's cost, zones and trends. The linker sends the project's allocations through here. */
#include "engine/drive.h"
#include "engine/trend.h"
#include "engine/zone.h"
#include "support/suite.h"

#include <stdlib.h>

static size_t allocations;

void *__real_calloc(size_t count, size_t size);
void *__real_reallocarray(void *block, size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_reallocarray(void *block, size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    allocations++;
    return __real_calloc(count, size);
}

void *__wrap_reallocarray(void *block, size_t count, size_t size)
{
    allocations++;
    return __real_reallocarray(block, count, size);
}

static void events_allocate_nothing(void)
{
    struct drive *drive = drive_create(8, 4);
    /* Its pools grow until it holds as many of the latest violations as it ever will. */
    for (int i = 0; i < 400; i++)
        drive_cycle(drive, i % 2);
    CU_ASSERT(allocations > 0);
    allocations = 0;
    for (int i = 0; i < 20000; i++)
        drive_cycle(drive, i % 2);
    CU_ASSERT_EQUAL(allocations, 0);
    CU_ASSERT_EQUAL(drive->violations, 10200);
    drive_destroy(drive);
}

static void a_job_concerns_one_automaton_among_a_thousand(void)
{
    struct drive *drive = drive_create(900, 100);
    const struct network *network = drive->model->network;
    CU_ASSERT(network->automata.count > 1000);
    for (size_t i = 0; i < 1000; i++) {
        const struct route *route =
            network_route(network, network_channel(network, drive->call), drive->names[i]);
        CU_ASSERT_EQUAL(route->listeners.count + route->performers.count, 1);
    }
    drive_cycle(drive, false);
    drive_cycle(drive, true);
    CU_ASSERT_EQUAL(drive->events, 1000 + 2 * 2100);
    CU_ASSERT_EQUAL(drive->violations, 1);
    drive_destroy(drive);
}

static void a_zone_keeps_loose_timers_apart(void)
{
    enum {
        PHASE = FIRST_TIMER,
        DUE,
        SIZE
    };
    struct zone *zone = xcalloc(1, zone_bytes(SIZE));
    zone->size = SIZE;
    zone_set(zone, PHASE, TIMER_ZERO, -TIME_FOREVER, 100);
    zone_set(zone, DUE, PHASE, 4, 6);
    CU_ASSERT(zone_not_before(zone, DUE, 105));
    CU_ASSERT_EQUAL(zone->at[PHASE].earliest, 99);
    CU_ASSERT_FALSE(zone_limit(zone, DUE, PHASE, 3));
    CU_ASSERT(zone_not_after(zone, PHASE, 99));
    CU_ASSERT_EQUAL(zone->at[DUE].latest, 105);
    CU_ASSERT_EQUAL(zone->loose, 0);
    free(zone);
}

static void zones_unite_only_without_a_hole(void)
{
    enum {
        WAIT = FIRST_TIMER,
        DUE,
        SIZE
    };
    struct zone *zones[3];
    for (int i = 0; i < 3; i++) {
        zones[i] = xcalloc(1, zone_bytes(SIZE));
        zones[i]->size = SIZE;
        zone_fix(zones[i], WAIT, 100);
        zone_fix(zones[i], DUE, 140);
        zone_spread(zones[i], TIMER_BIT(WAIT) | TIMER_BIT(DUE),
                    (struct range){10 * i, 10 * i + 10});
    }
    CU_ASSERT_FALSE(zone_unite(zones[0], zones[2]));
    CU_ASSERT_EQUAL(zones[0]->at[WAIT].latest, 110);
    CU_ASSERT(zone_unite(zones[0], zones[1]));
    CU_ASSERT(zone_unite(zones[0], zones[2]));
    CU_ASSERT_EQUAL(zones[0]->at[WAIT].earliest, 100);
    CU_ASSERT_EQUAL(zones[0]->at[DUE].latest, 170);
    CU_ASSERT_EQUAL(zone_difference(zones[0], DUE, WAIT), 40);
    CU_ASSERT_EQUAL(zone_difference(zones[0], WAIT, DUE), -40);
    for (int i = 0; i < 3; i++)
        free(zones[i]);
}

static void a_trend_is_a_line_under_jitter_and_no_step(void)
{
    struct trend drifting = {0}, stepping = {0}, level = {0};
    for (int64_t round = 0; round < 100000; round++) {
        int64_t jitter = round * 37 % 101 * 1000;
        trend_add(&drifting, (struct trend_point){round, jitter - 20 * round});
        trend_add(&stepping, (struct trend_point){round, jitter + (round > 50000) * 2000000});
        trend_add(&level, (struct trend_point){round, jitter});
    }
    struct trend_line line;
    CU_ASSERT(trend_fit(&drifting, &line));
    CU_ASSERT_DOUBLE_EQUAL(line.slope, -20, 0.1);
    CU_ASSERT_FALSE(trend_fit(&stepping, &line));
    CU_ASSERT_FALSE(trend_fit(&level, &line));
}

int main(void)
{
    return RUN_SUITE("engine", TEST(events_allocate_nothing),
                     TEST(a_job_concerns_one_automaton_among_a_thousand),
                     TEST(a_zone_keeps_loose_timers_apart), TEST(zones_unite_only_without_a_hole),
                     TEST(a_trend_is_a_line_under_jitter_and_no_step));
}
