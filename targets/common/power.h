/* The power switch: a target runs until its last cycle, SIGINT or SIGTERM, and then ends cleanly.
 */
#ifndef COMMON_POWER_H
#define COMMON_POWER_H

#include "runtime/faults.h"

/* Makes the two signals switch it off. */
void power_on(void);

/* Async-signal-safe. */
void power_off(void);

bool power_is_off(void);

/*
 * Switches on and runs an SCJ program. Once the switch is off, a thread outside the program asks
 * each mission to end. Returns the exit status.
 */
int power_run(const struct scj_safelet *safelet, struct scj_fault fault);

#endif
