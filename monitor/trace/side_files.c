#include "trace/side_files.h"

#include "base/alloc.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /* A relay daemon writes to HOST/SESSION/ust/uid/ID/BITS/metadata. */
    DEEPEST_METADATA = 7
};

bool side_file_write(const char *folder, const char *name,
                     void (*fill)(FILE *file, const void *content), const void *content,
                     struct diag *diag)
{
    char *path = xprintf("%s/%s", folder, name);
    FILE *file = fopen(path, "wxe");
    if (file)
        fill(file, content);
    bool written = file && !ferror(file);
    if ((file && fclose(file) != 0) || !written)
        diag_fail(diag, (struct place){.file = path}, "cannot be written: %s", strerror(errno));
    free(path);
    return !diag->failed;
}

/* A repaired trace is elsewhere, but its metadata links to the original. */
char *side_file_find(const char *stream_path, const char *name)
{
    const char *slash = strrchr(stream_path, '/');
    if (!slash)
        return NULL;
    char *link = xprintf("%.*s/metadata", (int)(slash - stream_path), stream_path);
    char *folder = realpath(link, NULL), *found = NULL;
    for (int depth = 0; folder && *folder && !found && depth < DEEPEST_METADATA; depth++) {
        *strrchr(folder, '/') = '\0';
        char *path = xprintf("%s/%s", folder, name);
        if (access(path, F_OK) == 0)
            found = path;
        else
            free(path);
    }
    free(folder);
    free(link);
    return found;
}
