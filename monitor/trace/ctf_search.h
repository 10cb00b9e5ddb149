/* Finds CTF traces on disk. */
#ifndef TRACE_CTF_SEARCH_H
#define TRACE_CTF_SEARCH_H

#include "base/arena.h"
#include "base/diag.h"

/* All zeros is empty. The paths belong to the arena that was given. */
struct paths {
    ARRAY(const char *) list;
};

/* Adds the folders at or below `path` that hold a CTF trace, each once. None is an error. */
bool ctf_search(const char *path, struct arena *arena, struct paths *folders, struct diag *diag);

/* Adds the names of what is in a folder, in order, without the hidden ones. Sets errno if false. */
bool list_folder(const char *folder, struct arena *arena, struct paths *names);

/* Whether the trace of this stream's file has an empty one, which the library passes over. */
bool is_beside_empty_stream(const char *stream_path);

#endif
