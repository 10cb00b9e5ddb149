#include "base/output.h"

#include "base/alloc.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *name, int error, struct diag *diag)
{
    return diag_fail(diag, (struct place){.file = name}, "cannot write: %s",
                     strerror(error ? error : EIO));
}

static bool means_stdout(const char *path)
{
    return !path || !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

/* Hidden, and short enough for any folder that can hold the target. */
static int create_temporary(struct output *output)
{
    char *copy = xstrdup(output->target);
    const char *folder = dirname(copy);
    int file = -1;
    for (int attempt = 0; attempt < 100; attempt++) {
        free(output->temporary);
        output->temporary = xprintf("%s/.scjmon-%ld-%d.tmp", folder, (long)getpid(), attempt);
        file = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST)
            break;
    }
    free(copy);
    return file;
}

static void forget_names(struct output *output)
{
    free(output->temporary);
    free(output->target);
    *output = (struct output){.name = output->name};
}

bool output_open(struct output *output, const char *path, struct diag *diag)
{
    *output = (struct output){.stream = stdout, .name = "stdout"};
    if (means_stdout(path))
        return true;
    output->name = path;
    struct stat earlier;
    bool exists = !stat(path, &earlier);
    if (exists && !S_ISREG(earlier.st_mode)) {
        output->stream = fopen(path, "we");
        return output->stream || cannot_write(path, errno, diag);
    }
    if (exists && access(path, W_OK))
        return cannot_write(path, errno, diag);

    output->target = realpath(path, NULL); /* so that a link stays a link */
    if (!output->target)
        output->target = xstrdup(path);
    int file = create_temporary(output);
    output->stream = file < 0 ? NULL : fdopen(file, "w");
    if (!output->stream) {
        cannot_write(path, errno, diag);
        if (file >= 0) {
            close(file);
            unlink(output->temporary);
        }
        forget_names(output);
        return false;
    }
    if (exists)
        fchmod(file, earlier.st_mode & 0777);
    return true;
}

bool output_commit(struct output *output, struct diag *diag)
{
    bool whole = !fflush(output->stream) && !ferror(output->stream) &&
                 (!output->temporary || !fsync(fileno(output->stream)));
    int error = errno;
    if (output->stream != stdout && fclose(output->stream) && whole) {
        whole = false;
        error = errno;
    }
    if (whole && output->temporary && rename(output->temporary, output->target)) {
        whole = false;
        error = errno;
    }
    if (!whole && output->temporary)
        unlink(output->temporary);
    forget_names(output);
    return whole || cannot_write(output->name, error, diag);
}

void output_abandon(struct output *output)
{
    if (output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    forget_names(output);
}

bool output_is_possible(const char *path, struct diag *diag)
{
    struct stat status;
    /* Opening and closing a named pipe would end its reader's input. */
    if (path && !stat(path, &status) && S_ISFIFO(status.st_mode))
        return true;
    struct output output;
    if (!output_open(&output, path, diag))
        return false;
    output_abandon(&output);
    return true;
}
