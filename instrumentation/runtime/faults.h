/*
 * Ways for the runtime itself to misbehave, so that the monitor can be seen to notice. Only the
 * copy that is built with SCJ_FAULTS has them; it is not installed.
 */
#ifndef RUNTIME_FAULTS_H
#define RUNTIME_FAULTS_H

#include <scj/runtime.h>

enum scj_fault_kind {
    SCJ_FAULT_NONE,
    SCJ_FAULT_LATE_START,   /* the job is called `amount` late */
    SCJ_FAULT_EARLY_CALL,   /* the periodic job is called `amount` before its release */
    SCJ_FAULT_DRIFT,        /* from the job on, every period is `amount` too long */
    SCJ_FAULT_SHIFTED_GRID, /* after an overrun, periods count from the late return */
    SCJ_FAULT_LOST_RELEASE, /* a release that finds the handler running is forgotten */
    SCJ_FAULT_EXTRA_RUN,    /* the periodic handler runs once more after termination */
    SCJ_FAULT_EARLY_START,  /* handlers start before `initialize` has returned */
    SCJ_FAULT_EARLY_CLEANUP /* the mission is cleaned up before its handlers are done */
};

struct scj_fault {
    enum scj_fault_kind kind;
    const char *handler; /* the one that suffers it, where it concerns one */
    int64_t job;
    int64_t amount;
};

/* Call it before scj_run. */
void scj_inject(struct scj_context *program, struct scj_fault fault);

#endif
