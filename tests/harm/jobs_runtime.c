/* A program that needs the runtime, and the probes only through it. It records no job. */
#include "habits.h"

#include <scj/runtime.h>

void jobs_load(void)
{
    __typeof__(scj_run) *volatile needed = scj_run;
    (void)needed;
}

void jobs_run(const char *name)
{
    (void)name;
    sleep_to_next_job();
}
