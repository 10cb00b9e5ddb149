/* The probes come with a plugin, and so cannot stand in for the C library. */
#include "habits.h"

#include <dlfcn.h>
#include <stdlib.h>

static __typeof__(jobs_run) *run;

void jobs_load(void)
{
    void *plugin = dlopen(JOBS_PLUGIN, RTLD_NOW);
    if (!plugin)
        abort();
    *(void **)&run = dlsym(plugin, "jobs_run");
}

void jobs_run(const char *name)
{
    run(name);
}
