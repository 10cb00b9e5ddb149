#include "regress/trends.h"

#include "regress/stored.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RESULTS_FILE RESULTS_STEM ".json"

void trends_add(struct trends *trends, const char *label, const struct results *results)
{
    if (trends->runs.count == MAX_TREND_RUNS) {
        struct past_run *runs = trends->runs.items;
        peaks_destroy(runs[0].worst);
        memmove(runs, runs + 1, --trends->runs.count * sizeof *runs);
    }
    struct past_run run = {stored_text(&trends->arena, label), peaks_create()};
    for (size_t i = 0; i < results->cases.count; i++) {
        const struct regress_case *item = &results->cases.items[i];
        peaks_add(run.worst, item->group, verdict_name(item->expected), &item->seen.timings);
    }
    ARENA_PUSH(&trends->arena, trends->runs, run);
}

void trends_release(struct trends *trends)
{
    for (size_t i = 0; i < trends->runs.count; i++)
        peaks_destroy(trends->runs.items[i].worst);
    arena_release(&trends->arena);
    *trends = (struct trends){0};
}

/* Where ".json" starts at the end of the name, or NULL. */
static const char *json_suffix(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && !strcmp(dot, ".json") ? dot : NULL;
}

/* "monday", for both "runs/monday.json" and "runs/monday/results.json". */
static const char *label_of(struct arena *arena, const char *path)
{
    char *name = basename(arena_strdup(arena, path));
    const char *suffix = json_suffix(name);
    if (!strcmp(name, RESULTS_FILE) && strchr(path, '/'))
        return basename(dirname(arena_strdup(arena, path)));
    if (suffix)
        name[suffix - name] = '\0';
    return name;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return b && !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool read_file(struct trends *trends, const char *path, struct diag *diag)
{
    struct results results = {0};
    bool valid = results_load(&results.arena, path, &results, diag);
    if (valid && results.shards > 1)
        valid = diag_fail(diag, (struct place){.file = path}, "this is a shard, not a whole run");
    if (valid)
        trends_add(trends, label_of(&results.arena, path), &results);
    results_release(&results);
    return valid;
}

static bool read_folder(struct trends *trends, const char *folder, const char *except,
                        struct diag *diag)
{
    struct arena *arena = &trends->arena;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, versionsort);
    if (count < 0)
        return diag_fail(diag, (struct place){.file = folder}, "cannot read: %s", strerror(errno));
    ARRAY(const char *) paths = {0};
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        const char *path =
            arena_printf(arena, "%s/%s%s", folder, name, json_suffix(name) ? "" : "/" RESULTS_FILE);
        if (*name != '.' && !access(path, F_OK) && !is_same_file(path, except))
            ARENA_PUSH(arena, paths, path);
        free(entries[i]);
    }
    free(entries);
    for (size_t i = paths.count > MAX_TREND_RUNS ? paths.count - MAX_TREND_RUNS : 0;
         i < paths.count; i++) {
        struct diag warning = {0};
        if (!read_file(trends, paths.items[i], &warning))
            ARENA_PUSH(arena, trends->warnings, stored_text(arena, warning.text));
    }
    return true;
}

bool trends_read(struct trends *trends, const char *path, const char *except, struct diag *diag)
{
    struct stat status;
    if (!stat(path, &status) && S_ISDIR(status.st_mode))
        return read_folder(trends, path, except, diag);
    return read_file(trends, path, diag);
}
