/* Waits for signals, which a timer or another thread sends. */
#include "auto/calls/adapters.h"
#include "auto/timers.h"
#include "tracer/next.h"

#include <unistd.h>

DEFINE_NEXT(sigwaitinfo)
DEFINE_NEXT(sigsuspend)
DEFINE_NEXT(pause)

static uint64_t bits_of(const sigset_t *signals)
{
    uint64_t bits;
    memcpy(&bits, signals, sizeof bits);
    return bits;
}

struct wait signal_begin(const sigset_t *signals, int64_t timeout)
{
    int64_t due = instant_after(timeout);
    timers_wait_for_signals(signals);
    return timeout
               ? wait_begin_for_bits(WAIT_SIGNAL, due, (uintptr_t)pthread_self(), bits_of(signals))
               : (struct wait){0};
}

/* It is not resumed after a stop, so it may be interrupted when its time has come. */
int signal_end(const struct wait *wait, const siginfo_t *info, int result)
{
    bool is_timers = result > 0 && timers_take_signal(result, info->si_code);
    bool is_due = result < 0 && wait->thread && wait->due != NO_INSTANT &&
                  (errno == EAGAIN || (errno == EINTR && instant_now() >= wait->due));
    wait_end(wait,
             is_due                     ? WAIT_TIMED_OUT
             : result > 0 && !is_timers ? WAIT_WOKEN
                                        : WAIT_FAILED,
             1);
    return result;
}

SCJ_EXPORT int sigwaitinfo(const sigset_t *signals, siginfo_t *info)
{
    siginfo_t own;
    info = info ? info : &own;
    struct wait wait = signal_begin(signals, -1);
    return signal_end(&wait, info, next_sigwaitinfo()(signals, info));
}

/* As the C library makes it, which does not say who sent the signal. */
SCJ_EXPORT int sigwait(const sigset_t *signals, int *signal)
{
    int result;
    do
        result = sigwaitinfo(signals, NULL);
    while (result < 0 && errno == EINTR);
    if (result < 0)
        return errno;
    *signal = result;
    return 0;
}

static int wait_for_handler(const sigset_t *blocked, bool is_pause)
{
    sigset_t signals;
    uint64_t open = ~bits_of(blocked);
    sigemptyset(&signals);
    memcpy(&signals, &open, sizeof open);
    bool is_for_timer = timers_wait_for_signals(&signals);
    int64_t begun = instant_now();
    int result = is_pause ? next_pause()() : next_sigsuspend()(blocked);
    if (is_for_timer)
        timers_take_handled_signal(&signals, begun);
    return result;
}

SCJ_EXPORT int sigsuspend(const sigset_t *blocked)
{
    return wait_for_handler(blocked, false);
}

SCJ_EXPORT int pause(void)
{
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    return wait_for_handler(&blocked, true);
}

static void wake_with(pthread_t thread, int signal)
{
    sigset_t only;
    sigemptyset(&only);
    int saved = errno;
    if (sigaddset(&only, signal) == 0)
        wait_wake(WAIT_SIGNAL, (uintptr_t)thread, 1, bits_of(&only));
    errno = saved;
}

/*
 * It has two versions, of which the older fails for a thread that has ended. A program must get the
 * one that it was built for, so each has a stand-in, and versions.map declares them.
 */
#define DEFINE_THREAD_KILL(name, version, at)                                                      \
    static __typeof__(pthread_kill) *next_##name;                                                  \
    __attribute__((constructor)) static void find_##name(void)                                     \
    {                                                                                              \
        *(void **)&next_##name = dlvsym(RTLD_NEXT, "pthread_kill", version);                       \
    }                                                                                              \
    SCJ_EXPORT int name(pthread_t thread, int signal);                                             \
    int name(pthread_t thread, int signal)                                                         \
    {                                                                                              \
        if (!next_##name)                                                                          \
            find_##name();                                                                         \
        wake_with(thread, signal);                                                                 \
        return next_##name(thread, signal);                                                        \
    }                                                                                              \
    __asm__(".symver " #name ", pthread_kill" at version);

#if __GLIBC_PREREQ(2, 34)
DEFINE_THREAD_KILL(scj_thread_kill_, "GLIBC_2.34", "@@")
#endif
#if defined __x86_64__ && !defined __ILP32__
DEFINE_THREAD_KILL(scj_old_thread_kill_, "GLIBC_2.2.5", "@")
#elif defined __aarch64__
DEFINE_THREAD_KILL(scj_old_thread_kill_, "GLIBC_2.17", "@")
#elif defined __arm__
DEFINE_THREAD_KILL(scj_old_thread_kill_, "GLIBC_2.4", "@")
#endif
