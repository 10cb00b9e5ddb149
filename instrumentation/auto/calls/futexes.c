/* GLib, Rust and libstdc++ reach futexes through `syscall`. The C library's own are unseen. */
#include "auto/wait.h"
#include "tracer/next.h"

#include <linux/futex.h>
#include <linux/time_types.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifndef SYS_futex_time64
#define SYS_futex_time64 SYS_futex
#endif

DEFINE_NEXT(syscall)

enum {
    ADDRESS,
    OPERATION,
    VALUE,
    TIMEOUT,
    SECOND_ADDRESS,
    BITS,
    SYSCALL_ARGUMENTS,
    CONTENDED_MUTEX = 2
};

RUNS_EARLY static long pass_on(long number, const long *words)
{
    return next_syscall()(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

static int64_t read_timeout(long number, long address)
{
    if (!address)
        return -1;
    const struct __kernel_timespec *wide = (const void *)address;
    const long *narrow = (const void *)address;
    bool is_wide = number == SYS_futex_time64;
    return instant_read(&(struct timespec){.tv_sec = is_wide ? wide->tv_sec : narrow[0],
                                           .tv_nsec = is_wide ? (long)wide->tv_nsec : narrow[1]});
}

/*
 * A mutex is part of a job. Every usual one waits without a timeout for a 2 to change. So does a
 * condition variable as its count passes 2, but by then the thread has waited for that address.
 */
static bool is_mutex(const long *words)
{
    static _Thread_local long last_address;
    if ((uint32_t)words[VALUE] == CONTENDED_MUTEX && !words[TIMEOUT] &&
        words[ADDRESS] != last_address)
        return true;
    last_address = words[ADDRESS];
    return false;
}

static long wait_on_futex(long number, const long *words, bool has_bits)
{
    if (is_mutex(words))
        return pass_on(number, words);
    int64_t time = read_timeout(number, words[TIMEOUT]);
    clockid_t clock = words[OPERATION] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    struct wait wait = wait_begin_for_bits(
        WAIT_FUTEX, has_bits ? instant_convert(clock, time) : instant_after(time),
        (uintptr_t)words[ADDRESS], has_bits ? (uint32_t)words[BITS] : EVERY_BIT);
    long result = pass_on(number, words);
    /* EAGAIN: the waker came first. */
    wait_end_with_error(&wait, result == 0 || errno == EAGAIN ? 0 : errno);
    return result;
}

static long wake_futex(long number, const long *words, bool has_bits)
{
    struct wake wake = wait_wake(WAIT_FUTEX, (uintptr_t)words[ADDRESS], (uint32_t)words[VALUE],
                                 has_bits ? (uint32_t)words[BITS] : EVERY_BIT);
    long woken = pass_on(number, words);
    wait_undo_wake(wake, woken < 0 ? 0 : (uint64_t)woken);
    return woken;
}

SCJ_EXPORT RUNS_EARLY long syscall(long number, ...)
{
    long words[SYSCALL_ARGUMENTS];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < SYSCALL_ARGUMENTS; i++)
        words[i] = va_arg(arguments, long);
    va_end(arguments);
    if (number != SYS_futex && number != SYS_futex_time64)
        return pass_on(number, words);
    int command = (int)words[OPERATION] & FUTEX_CMD_MASK;
    if (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET)
        return wait_on_futex(number, words, command == FUTEX_WAIT_BITSET);
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
        return wake_futex(number, words, command == FUTEX_WAKE_BITSET);
    return pass_on(number, words);
}
