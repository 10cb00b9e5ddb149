/* What the engine promises of its cost. The linker sends the project's allocations through here. */
#include "engine/drive.h"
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

int main(void)
{
    return RUN_SUITE("engine", TEST(events_allocate_nothing),
                     TEST(a_job_concerns_one_automaton_among_a_thousand),
                     TEST(a_zone_keeps_loose_timers_apart));
}
