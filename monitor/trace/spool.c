#include "trace/spool.h"

#include "base/alloc.h"
#include "trace/reader.h"
#include "trace/text_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool can_be_read_only_once(const char *path)
{
    struct stat status;
    return !strcmp(path, "-") ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* It has no name, so that nothing is left behind however the command ends. NULL on error. */
static FILE *create_temporary_file(struct diag *diag)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder == '/' ? folder : "/tmp";
    char *path = xprintf("%s/scjmon-trace-XXXXXX", folder);
    int descriptor = mkstemp(path);
    FILE *file = descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "w") : NULL;
    if (!file)
        diag_fail(diag, (struct place){.file = folder}, "cannot make a temporary file: %s",
                  strerror(errno));
    free(path);
    return file;
}

static bool copy_trace(const char *path, FILE *copy, struct diag *diag)
{
    struct symbols *symbols = symbols_create();
    struct text_writer *writer = text_writer_create(copy, symbols);
    struct trace_request request = {
        .symbols = symbols, .sink = text_writer_sink(writer), .with_fields = true};
    bool read = trace_read(&request, &path, 1, diag);
    text_writer_destroy(writer);
    symbols_destroy(symbols);
    if (read && (fflush(copy) != 0 || ferror(copy)))
        return diag_fail(diag, (struct place){.file = path},
                         "cannot be copied to a temporary file: %s", strerror(errno));
    return read;
}

bool spool_open(struct spool *spool, const char *path, struct diag *diag)
{
    *spool = (struct spool){.path = path};
    if (!can_be_read_only_once(path))
        return true;
    spool->copy = create_temporary_file(diag);
    if (!spool->copy)
        return false;
    snprintf(spool->copy_path, sizeof spool->copy_path, "/proc/self/fd/%d", fileno(spool->copy));
    spool->path = spool->copy_path;
    return copy_trace(path, spool->copy, diag);
}

void spool_close(struct spool *spool)
{
    if (spool->copy)
        fclose(spool->copy);
}
