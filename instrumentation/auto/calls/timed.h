/*
 * For the adapters of calls that take a time_t, in the files timed_*.c. A 32-bit C library has each
 * such call twice, for the two widths of time, so there those files are compiled twice. Under
 * _TIME_BITS=64 the library's headers give the definitions their other names. Only nanoseconds
 * leave those files.
 */
#ifndef AUTO_CALLS_TIMED_H
#define AUTO_CALLS_TIMED_H

#include "tracer/next.h"

#if defined _TIME_BITS && _TIME_BITS == 64 && __TIMESIZE == 32
#define DEFINE_NEXT_TIMED(name, wide_name) DEFINE_NEXT_AS(name, #wide_name)
#define __ppoll_chk __ppoll64_chk
#else
#define DEFINE_NEXT_TIMED(name, wide_name) DEFINE_NEXT_AS(name, #name)
#endif

#endif
