#include "common/load.h"

#include "runtime/system.h"

#include <scj/probe.h>

enum {
    STEPS_BETWEEN_CLOCK_READINGS = 5000
};

static int64_t cpu_time(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return scj_ns(used);
}

void load_compute(int64_t duration)
{
    uint32_t state = 1;
    volatile uint32_t sum = 0;
    for (int64_t end = cpu_time() + duration; cpu_time() < end;)
        for (int i = 0; i < STEPS_BETWEEN_CLOCK_READINGS; i++)
            sum = sum + load_random(&state);
}

void load_block(int64_t duration)
{
    system_sleep_until(system_now() + duration);
}

uint32_t load_random(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state >> 16;
}
