/* Turns an engine's violations into findings: which job, what led up to it, what became of it. */
#ifndef CHECK_FINDINGS_H
#define CHECK_FINDINGS_H

#include "check/process.h"

struct engine_observer findings_observer(struct process *process);

/* Counts it, tells the listener, and keeps it if it may be listed. Takes ownership. */
void findings_publish(struct process *process, struct entry *entry);

/* Among entries in order of serial; NULL if it is not there. */
struct entry *findings_find(struct entry *const *entries, size_t count, uint64_t serial);

/* It emits no more. */
void findings_close(struct process *process);

#endif
