#include "record/interrupt.h"

#include "base/alloc.h"
#include "record/child.h"

#include <signal.h>

static const int signals[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};

/* The handler sets the signal's number last, and only once. */
static volatile struct interrupt first;

static void note_signal(int signal_number, siginfo_t *details, void *unused)
{
    (void)unused;
    if (first.signal_number)
        return;
    first.time = monotonic_now();
    first.from_terminal = details->si_code == SI_KERNEL && signal_number != SIGHUP;
    first.signal_number = signal_number;
}

static void set_action(const struct sigaction *action)
{
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction before;
        sigaction(signals[i], NULL, &before);
        bool under_nohup = signals[i] == SIGHUP && before.sa_handler == SIG_IGN;
        if (!under_nohup)
            sigaction(signals[i], action, NULL);
    }
}

void interrupt_catch(void)
{
    struct sigaction action = {.sa_sigaction = note_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigfillset(&action.sa_mask);
    set_action(&action);
}

void interrupt_release(void)
{
    set_action(&(struct sigaction){.sa_handler = SIG_DFL});
}

struct interrupt interrupt_seen(void)
{
    return first.signal_number ? first : (struct interrupt){0};
}
