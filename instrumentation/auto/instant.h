/* Instants of any clock, as nanoseconds of CLOCK_MONOTONIC. Nothing here touches errno. */
#ifndef AUTO_INSTANT_H
#define AUTO_INSTANT_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NANOSECONDS_PER_SECOND INT64_C(1000000000)

int64_t instant_now(void);

/* Whether the clock keeps pace with CLOCK_MONOTONIC, as a CPU-time clock does not. */
bool instant_is_convertible(clockid_t clock);

/* Never later than the truth, so that no call seems to come before its release. */
int64_t instant_convert(clockid_t clock, int64_t reading);

/* Nanoseconds; -1 for NULL, for an invalid time, and for one that stands for "never". */
int64_t instant_read(const struct timespec *time);

#endif
