/* The stack that a thread's probes will need. */
#ifndef PROBES_STACK_H
#define PROBES_STACK_H

/* Brings in the pages below the caller's frame, as far as the thread has any. */
void stack_prefault(void);

#endif
