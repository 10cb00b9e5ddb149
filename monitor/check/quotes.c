#include "check/quotes.h"

#include "base/input.h"

#include <string.h>
#include <sys/stat.h>

enum {
    LARGEST_FILE = 16 << 20
};

struct quoted_file {
    const char *path;
    ARRAY(const char *) lines;
};

/* A pipe has been drained by now, and opening it again could block. */
static bool can_be_quoted(const struct spec *spec, const char *path)
{
    for (size_t i = 0; i < spec->framework_files.count; i++)
        if (!strcmp(spec->framework_files.items[i], path))
            return false;
    struct stat status;
    return !stat(path, &status) && S_ISREG(status.st_mode);
}

static const struct quoted_file *file_named(struct quotes *quotes, const struct spec *spec,
                                            const char *path)
{
    for (size_t i = 0; i < quotes->files.count; i++)
        if (!strcmp(quotes->files.items[i].path, path))
            return &quotes->files.items[i];

    struct quoted_file file = {.path = path};
    struct text text = {0};
    struct diag ignored = {0};
    if (can_be_quoted(spec, path) && input_read_file(path, LARGEST_FILE, &text, &ignored))
        for (char *rest = arena_strdup(&quotes->arena, text_borrow(&text)); rest;)
            ARENA_PUSH(&quotes->arena, file.lines, strsep(&rest, "\n"));
    text_release(&text);
    ARENA_PUSH(&quotes->arena, quotes->files, file);
    return &quotes->files.items[quotes->files.count - 1];
}

const char *quotes_line(struct quotes *quotes, const struct spec *spec, struct place place)
{
    if (!place.file || place.line < 1)
        return NULL;
    const struct quoted_file *file = file_named(quotes, spec, place.file);
    return (size_t)place.line <= file->lines.count ? file->lines.items[place.line - 1] : NULL;
}

void quotes_release(struct quotes *quotes)
{
    arena_release(&quotes->arena);
}
