#include "trace/reader.h"

#include "trace/ctf_reader.h"
#include "trace/text_reader.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

bool trace_is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool trace_read(const struct trace_request *request, const char *const *paths, size_t count,
                struct diag *diag)
{
    for (size_t i = 0; i < count; i++) {
        struct place place = {.file = paths[i]};
        if (trace_is_folder(paths[i]))
            continue;
        struct stat status;
        if (strcmp(paths[i], "-") != 0 && stat(paths[i], &status) != 0)
            return diag_fail(diag, place, "cannot be read: %s%s", strerror(errno),
                             strncmp(paths[i], "net", 3) == 0 && strstr(paths[i], "://")
                                 ? "; for a live session, use 'scjmon watch'"
                                 : "");
        if (strcmp(basename(paths[i]), "metadata") == 0)
            return diag_fail(diag, place, "this is a part of a CTF trace; give its folder");
        if (count > 1)
            return diag_fail(diag, place,
                             "a text trace has a clock of its own, so it cannot be merged with "
                             "another trace");
        return text_trace_read(request, paths[i], diag);
    }
    return ctf_read(request, paths, count, diag);
}
