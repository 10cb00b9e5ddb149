/* The folders that a recording needs. Nothing here touches a file that was there before. */
#ifndef RECORD_FOLDER_H
#define RECORD_FOLDER_H

#include "base/diag.h"

#include <sys/types.h>

/* A folder that was new or empty, locked against other recordings. */
struct folder {
    char *path; /* absolute */
    int lock;
    size_t made; /* how many of the path's last parts did not exist before */
};

bool folder_claim(struct folder *folder, const char *path, struct diag *diag);

/* Claims a new folder for temporary files, whose name begins with `prefix`. */
bool folder_claim_temporary(struct folder *folder, const char *prefix, struct diag *diag);

/* Removes the folder if we made it and it stayed empty. All zeros is a released folder. */
void folder_release(struct folder *folder);

/* Whether the disk, or the user's quota on it, has no room for more. */
bool folder_is_full(const char *path);

/* At any depth. */
bool folder_has_file(const char *path);

void folder_remove_tree(const char *path);

/* Removes the empty folders below `path`. */
void folder_prune(const char *path);

/* Gives everything below `path` to this process's effective user. */
void folder_adopt_tree(const char *path);

#endif
