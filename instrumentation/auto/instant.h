/* Instants of any clock, as nanoseconds of CLOCK_MONOTONIC. Nothing here touches errno. */
#ifndef AUTO_INSTANT_H
#define AUTO_INSTANT_H

#include <scj/probe.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define NANOSECONDS_PER_SECOND INT64_C(1000000000)
#define NANOSECONDS_PER_MILLISECOND INT64_C(1000000)
#define NANOSECONDS_PER_MICROSECOND INT64_C(1000)
#define NO_INSTANT INT64_C(-1)

int64_t instant_now(void);

/* Several times as quick, and up to a tick of the kernel behind. */
int64_t instant_roughly_now(void);

/* Whether the clock keeps pace with CLOCK_MONOTONIC, as a CPU-time clock does not. */
bool instant_is_convertible(clockid_t clock);

/*
 * Never later than the truth, so that no call seems to come before its release. NO_INSTANT for a
 * negative reading, and for a clock that is not convertible; 0 for one from before the boot.
 */
int64_t instant_convert(clockid_t clock, int64_t reading);

/* NO_INSTANT for a negative duration. */
int64_t instant_after(int64_t duration);

/* In 2100; and twice this many seconds still fit 64 bits of nanoseconds. */
#define LAST_SECOND INT64_C(4102444800)

/*
 * Nanoseconds; -1 for NULL, for an invalid time, and for one that stands for "never". Inline, since
 * its callers differ in the width of time.
 */
static inline int64_t instant_read(const struct timespec *time)
{
    int64_t seconds = time ? time->tv_sec : -1;
    bool valid = seconds >= 0 && seconds < LAST_SECOND && time->tv_nsec >= 0 &&
                 time->tv_nsec < NANOSECONDS_PER_SECOND;
    return valid ? scj_ns(*time) : -1;
}

static inline int64_t instant_read_timeval(const struct timeval *time)
{
    int64_t seconds = time ? time->tv_sec : -1, microseconds = time ? time->tv_usec : -1;
    bool valid =
        seconds >= 0 && seconds < LAST_SECOND && microseconds >= 0 && microseconds <= INT32_MAX;
    return valid ? seconds * NANOSECONDS_PER_SECOND + microseconds * NANOSECONDS_PER_MICROSECOND
                 : -1;
}

#endif
