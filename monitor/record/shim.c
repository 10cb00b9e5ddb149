#include "record/shim.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHIM_NAME "libscjmon-auto.so"

char *shim_find(struct diag *diag)
{
    static const char *const folders[] = {SHIM_FOLDER, "../lib"};
    char *own_folder = realpath("/proc/self/exe", NULL), *shim = NULL;
    if (!own_folder) {
        diag_fail(diag, NOWHERE, "cannot find " SHIM_NAME " while /proc is not mounted");
        return NULL;
    }
    *strrchr(own_folder, '/') = '\0';
    for (size_t i = 0; !shim && i < COUNT_OF(folders); i++) {
        char *path = xprintf("%s/%s/" SHIM_NAME, own_folder, folders[i]);
        shim = realpath(path, NULL);
        free(path);
    }
    if (!shim)
        diag_fail(diag, NOWHERE, "--auto needs %s/" SHIM_FOLDER "/" SHIM_NAME ", which is missing",
                  own_folder);
    free(own_folder);
    return shim;
}

/* "NAME=...", with an item after those that we were given. */
static char *extend_setting(const char *name, const char *item)
{
    const char *before = getenv(name);
    return before && *before ? xprintf("%s=%s:%s", name, before, item)
                             : xprintf("%s=%s", name, item);
}

char *shim_preload_setting(const char *shim, const char *scratch)
{
    /* LD_PRELOAD has no way to quote its separators. */
    char *link = xprintf("%s/" SHIM_NAME, scratch);
    if (strpbrk(shim, " :") && symlink(shim, link) == 0)
        shim = link;

    /* LTTng's helper tells it of clone() and of new IDs. It comes last, to call into the probes. */
    char *libraries = xprintf("%s:liblttng-ust-fork.so.1", shim);
    char *setting = extend_setting("LD_PRELOAD", libraries);
    free(libraries);
    free(link);
    return setting;
}

/* ASan would refuse to start behind any other library. The shim passes each call on to it. */
char *shim_sanitizer_setting(void)
{
    return extend_setting("ASAN_OPTIONS", "verify_asan_link_order=0");
}
