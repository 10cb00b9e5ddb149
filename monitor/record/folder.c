#include "record/folder.h"

#include "base/alloc.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    OPEN_FOLDERS = 16,
    SOME_ROOM = 256 << 10,
    /* LTTng's sockets go below a temporary folder, and a socket's path has 107 bytes at most. */
    LONGEST_TEMPORARY_BASE = 48
};

/* Like mkdir -p. A failure shows when the folder is opened, unless it was the last part's. */
static bool make_folders(const char *path, size_t *made)
{
    char *part = xstrdup(path);
    for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        *made += mkdir(part, 0777) == 0;
        *slash = '/';
    }
    free(part);
    if (mkdir(path, 0777) != 0)
        return errno == EEXIST;
    ++*made;
    return true;
}

static bool is_empty(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0))
        entry = readdir(folder);
    bool empty = !entry;
    closedir(folder);
    return empty;
}

bool folder_claim(struct folder *folder, const char *path, struct diag *diag)
{
    struct place place = {.file = path};
    *folder = (struct folder){0};
    if (!*path)
        return diag_fail(diag, NOWHERE, "the name of the recording's folder is empty");
    if (!make_folders(path, &folder->made) || access(path, W_OK) != 0 ||
        (folder->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return diag_fail(diag, place, "cannot record here: %s", strerror(errno));

    /* A file system without locks is no reason to refuse. */
    if (flock(folder->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        diag_fail(diag, place, "another recording is being written here");
    else if (!is_empty(path))
        diag_fail(diag, place, "this folder is not empty; name a new one, or remove it first");
    else if (!(folder->path = realpath(path, NULL)))
        diag_fail(diag, place, "cannot record here: %s", strerror(errno));
    if (!folder->path)
        close(folder->lock);
    return folder->path != NULL;
}

bool folder_claim_temporary(struct folder *folder, const char *prefix, struct diag *diag)
{
    const char *base = getenv("TMPDIR");
    if (!base || base[0] != '/' || strlen(base) > LONGEST_TEMPORARY_BASE)
        base = "/tmp";
    char *path = xprintf("%s/%s-XXXXXX", base, prefix);
    bool claimed = mkdtemp(path) ? folder_claim(folder, path, diag)
                                 : diag_fail(diag, (struct place){.file = base},
                                             "cannot make a temporary folder: %s", strerror(errno));
    folder->made = 1;
    free(path);
    return claimed;
}

void folder_release(struct folder *folder)
{
    if (!folder->path)
        return;
    for (; folder->made > 0 && rmdir(folder->path) == 0; folder->made--)
        *strrchr(folder->path, '/') = '\0';
    close(folder->lock);
    free(folder->path);
    *folder = (struct folder){0};
}

bool folder_is_full(const char *path)
{
    int probe = open(path, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
    int failure = probe < 0 ? errno : posix_fallocate(probe, 0, SOME_ROOM);
    if (probe >= 0)
        close(probe);
    return failure == ENOSPC || failure == EDQUOT;
}

static int find_file(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)path, (void)status, (void)walk;
    return kind == FTW_F;
}

bool folder_has_file(const char *path)
{
    return nftw(path, find_file, OPEN_FOLDERS, FTW_PHYS) > 0;
}

static int prune_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    if (kind == FTW_DP && walk->level > 0)
        rmdir(path);
    return 0;
}

void folder_prune(const char *path)
{
    nftw(path, prune_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void folder_remove_tree(const char *path)
{
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

static int adopt_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind;
    return walk->level > 0 ? lchown(path, geteuid(), getegid()) : 0;
}

void folder_adopt_tree(const char *path)
{
    nftw(path, adopt_entry, OPEN_FOLDERS, FTW_PHYS | FTW_MOUNT);
}
