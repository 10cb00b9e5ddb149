#include "trace/lifetimes.h"

#include "base/input.h"
#include "trace/side_files.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FILE_NAME "scjmon-processes"
#define UNCLOSED_LINE "unclosed"

/* A program that exits switches its tracepoints off a little before its threads stop. */
#define EXIT_MARGIN INT64_C(20000000)

enum {
    FORMAT_VERSION = 1,
    LONGEST_LINE = 200
};

int64_t lifetime_answerable_until(const struct lifetime *lifetime)
{
    bool may_have_exited = lifetime->ending == ENDING_EXITED || lifetime->ending == ENDING_GONE;
    return lifetime->alive - (may_have_exited ? EXIT_MARGIN : 0);
}

static void write_lifetimes(FILE *file, const void *content)
{
    const struct lifetimes *lifetimes = content;
    fprintf(file, FILE_NAME " %d\n", FORMAT_VERSION);
    for (size_t i = 0; i < lifetimes->list.count; i++) {
        const struct lifetime *lifetime = &lifetimes->list.items[i];
        fprintf(file, "%" PRId64 " %" PRId64 " %" PRId64 " %s\n", lifetime->process,
                lifetime->alive, lifetime->gone, ending_name(lifetime->ending));
    }
    if (lifetimes->is_unclosed)
        fputs(UNCLOSED_LINE "\n", file);
}

bool lifetimes_write(const struct lifetimes *lifetimes, const char *folder, struct diag *diag)
{
    return side_file_write(folder, FILE_NAME, write_lifetimes, lifetimes, diag);
}

static bool scan_number(char **at, int64_t *number)
{
    const char *start = *at;
    *number = strtoll(start, at, 10);
    return *at > start && *number >= 0 && *number <= TIME_LIMIT;
}

static bool read_heading(char *line, struct place place, struct diag *diag)
{
    int64_t version = 0;
    bool named = strncmp(line, FILE_NAME, strlen(FILE_NAME)) == 0;
    line += named ? strlen(FILE_NAME) : 0;
    if (!named || !scan_number(&line, &version) || !version)
        return diag_fail(diag, place, "expected '" FILE_NAME "' and the format's version");
    return version <= FORMAT_VERSION ||
           diag_fail(diag, place, "this format is newer than this scjmon knows; upgrade it");
}

static bool read_lifetime(struct lifetimes *lifetimes, char *line, struct place place,
                          struct diag *diag)
{
    struct lifetime lifetime = {.ending = ENDING_COUNT};
    if (scan_number(&line, &lifetime.process) && scan_number(&line, &lifetime.alive) &&
        scan_number(&line, &lifetime.gone) && *line == ' ')
        for (enum ending ending = ENDING_EXITED; ending < ENDING_COUNT; ending++)
            if (strcmp(line + 1, ending_name(ending)) == 0)
                lifetime.ending = ending;
    if (lifetime.ending == ENDING_COUNT)
        return diag_fail(diag, place, "expected a process ID, two times and how the process ended");
    size_t count = lifetimes->list.count;
    if (lifetime.gone < lifetime.alive ||
        (count && lifetime.gone < lifetimes->list.items[count - 1].gone))
        return diag_fail(diag, place, "time goes backwards");
    PUSH(lifetimes->list, lifetime);
    return true;
}

static void read_lines(struct lifetimes *lifetimes, struct input *input, struct diag *diag)
{
    struct place place = {.file = input_name(input)};
    size_t length;
    for (char *block; !diag->failed && (block = input_next(input, &length, diag));)
        for (char *line = block, *end; !diag->failed && line < block + length; line = end + 1) {
            end = memchr(line, '\n', (size_t)(block + length - line));
            *end = '\0';
            if (++place.line == 1)
                read_heading(line, place, diag);
            else if (strcmp(line, UNCLOSED_LINE) == 0)
                lifetimes->is_unclosed = true;
            else if (*line)
                read_lifetime(lifetimes, line, place, diag);
        }
    if (!place.line)
        diag_fail(diag, place, "this file is empty");
}

bool lifetimes_read(struct lifetimes *lifetimes, const char *stream_path, struct diag *diag)
{
    char *path = side_file_find(stream_path, FILE_NAME);
    struct input *input = path ? input_open(path, LONGEST_LINE, diag) : NULL;
    if (input) {
        read_lines(lifetimes, input, diag);
        input_close(input);
    }
    free(path);
    return !diag->failed;
}
