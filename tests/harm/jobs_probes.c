/* Jobs that are marked with the probes. */
#include "habits.h"

#include <scj/probe.h>

void jobs_load(void)
{
}

void jobs_run(const char *name)
{
    struct scj_probe probe = SCJ_PROBE_OPEN_ENDED(name);
    scj_probe_thread_init();
    for (int i = 0; i < JOBS; i++) {
        sleep_to_next_job();
        scj_probe_call(&probe, SCJ_UNKNOWN);
        scj_probe_return(&probe);
    }
}
