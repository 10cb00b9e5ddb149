/* Jobs that only the shim can see. */
#include "habits.h"

void jobs_load(void)
{
}

void jobs_run(const char *name)
{
    (void)name;
    for (int i = 0; i < JOBS; i++)
        sleep_to_next_job();
}
