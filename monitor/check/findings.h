/* Turns an engine's violations into findings: which job, what led up to it, what became of it. */
#ifndef CHECK_FINDINGS_H
#define CHECK_FINDINGS_H

#include "check/process.h"

struct engine_observer findings_observer(struct process *process);

/* The process has emitted again, so the calls that it has missed meanwhile were owed. */
void findings_confirm_held(struct process *process);

/* It emits no more. */
void findings_close(struct process *process);

#endif
