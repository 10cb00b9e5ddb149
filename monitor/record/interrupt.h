/* Turns Ctrl-C, Ctrl-\, SIGTERM and SIGHUP into a request to finish in good order. */
#ifndef RECORD_INTERRUPT_H
#define RECORD_INTERRUPT_H

#include <stdbool.h>
#include <stdint.h>

struct interrupt {
    int signal_number;  /* 0 while there is none */
    bool from_terminal; /* so the whole foreground group has had it */
    int64_t time;       /* as monotonic_now */
};

void interrupt_catch(void);

/* From now on these signals end the process again. */
void interrupt_release(void);

/* The first one since interrupt_catch. */
struct interrupt interrupt_seen(void);

#endif
