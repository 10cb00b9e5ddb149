#include "trace/ctf_search.h"

#include "trace/table.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct search {
    struct arena *arena;
    struct paths *folders;
    struct table visited; /* so that links may be followed */
    size_t found;
    struct diag *diag;
};

bool list_folder(const char *folder, struct arena *arena, struct paths *names)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, versionsort);
    if (count < 0)
        return false;
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.')
            ARENA_PUSH(arena, names->list, arena_strdup(arena, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return true;
}

/* CTF 2 is a sequence of JSON texts, bare or in packets whose header gives the version. */
static bool check_version(const char *metadata, struct diag *diag)
{
    enum {
        RECORD_SEPARATOR = 0x1E,
        MAJOR_VERSION_AT = 35
    };
    struct place place = {.file = metadata};
    unsigned char head[MAJOR_VERSION_AT + 1] = {0};
    FILE *file = fopen(metadata, "rbe");
    if (!file)
        return diag_fail(diag, place, "cannot be read: %s", strerror(errno));
    size_t length = fread(head, 1, sizeof head, file);
    fclose(file);
    if (!length)
        return diag_fail(diag, place,
                         "this file is empty, so the trace cannot be decoded; if its session is "
                         "still recording, stop it first");
    bool in_packets = !memcmp(head, "\x57\x1D\xD1\x75", 4) || !memcmp(head, "\x75\xD1\x1D\x57", 4);
    if (head[0] == RECORD_SEPARATOR || (in_packets && head[MAJOR_VERSION_AT] == 2))
        return diag_fail(diag, place,
                         "this trace is CTF 2, and scjmon reads CTF 1.8; record it with "
                         "'lttng create --trace-format=ctf-1.8'");
    return true;
}

static bool add_folder(struct search *search, const char *folder, const char *metadata)
{
    search->found++;
    char *real = realpath(folder, NULL);
    if (!real)
        return diag_fail(search->diag, (struct place){.file = folder}, "cannot be read: %s",
                         strerror(errno));
    bool known = false;
    for (size_t i = 0; i < search->folders->list.count && !known; i++)
        known = strcmp(search->folders->list.items[i], real) == 0;
    if (!known)
        ARENA_PUSH(search->arena, search->folders->list, arena_strdup(search->arena, real));
    free(real);
    return check_version(metadata, search->diag);
}

static bool search_folder(struct search *search, const char *folder)
{
    struct stat status;
    if (stat(folder, &status) != 0 || !S_ISDIR(status.st_mode) ||
        table_find(&search->visited, status.st_dev, status.st_ino))
        return true;
    table_add(&search->visited, status.st_dev, status.st_ino, 1);
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    const char *metadata = arena_printf(search->arena, "%s%smetadata", folder, slash);
    if (stat(metadata, &status) == 0 && S_ISREG(status.st_mode))
        return add_folder(search, folder, metadata);

    /* A folder that is passed over might hold the very process that fails. */
    struct paths names = {0};
    if (!list_folder(folder, search->arena, &names))
        return diag_fail(search->diag, (struct place){.file = folder}, "cannot be read: %s",
                         strerror(errno));
    for (size_t i = 0; i < names.list.count; i++) {
        const char *name = names.list.items[i];
        size_t length = strlen(name);
        if (length > 4 && strcmp(name + length - 4, ".idx") == 0 &&
            strcmp(basename(folder), "index") == 0)
            return diag_fail(search->diag, (struct place){.file = folder},
                             "the trace that this indexes has lost its file 'metadata'");
        if (!search_folder(search, arena_printf(search->arena, "%s%s%s", folder, slash, name)))
            return false;
    }
    return true;
}

bool ctf_search(const char *path, struct arena *arena, struct paths *folders, struct diag *diag)
{
    struct search search = {.arena = arena, .folders = folders, .diag = diag};
    bool searched = search_folder(&search, path);
    table_release(&search.visited);
    return searched && (search.found ||
                        diag_fail(diag, (struct place){.file = path},
                                  "there is no CTF trace here: no folder has a file 'metadata'"));
}
