#include "auto/instant.h"

enum {
    SAMPLES = 3,
    SAME_OFFSET_NS = 2000
};

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return scj_ns(now);
}

int64_t instant_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t instant_roughly_now(void)
{
    return read_clock(CLOCK_MONOTONIC_COARSE);
}

int64_t instant_after(int64_t duration)
{
    return duration < 0 ? NO_INSTANT : instant_now() + duration;
}

bool instant_is_convertible(clockid_t clock)
{
    return clock == CLOCK_MONOTONIC || clock == CLOCK_REALTIME || clock == CLOCK_BOOTTIME ||
           clock == CLOCK_TAI;
}

/* The offset changes only when the clock is set, so it is kept: a grid then stays exact. */
int64_t instant_convert(clockid_t clock, int64_t reading)
{
    static _Thread_local int64_t offsets[CLOCK_TAI + 1];
    if (reading < 0 || !instant_is_convertible(clock))
        return NO_INSTANT;
    if (clock == CLOCK_MONOTONIC)
        return reading;
    int64_t offset = offsets[clock], least = INT64_MIN, most = INT64_MAX, before = instant_now();
    bool holds = false;
    for (int i = 0; i < SAMPLES && !holds; i++) {
        int64_t other = read_clock(clock), after = instant_now();
        least = before - other > least ? before - other : least;
        most = after - other < most ? after - other : most;
        holds = offset >= least - SAME_OFFSET_NS && offset <= most;
        before = after;
    }
    if (!holds)
        offset = offsets[clock] = least;
    return reading + offset < 0 ? 0 : reading + offset;
}
