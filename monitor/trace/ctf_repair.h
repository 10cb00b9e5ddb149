/*
 * Saves what is whole of a trace whose files are cut short. The library refuses such a trace
 * altogether, so it is shown a stand-in: links to the sound files, and copies of the others without
 * their last packet. The user's files are only read.
 */
#ifndef TRACE_CTF_REPAIR_H
#define TRACE_CTF_REPAIR_H

#include "base/arena.h"
#include "trace/messages.h"
#include "trace/worker.h"

struct repair {
    const bt_component_class_source *source;
    struct worker *worker;
    struct message_reader *reader; /* is told of each cut */
    struct arena *arena;
    size_t folders_made;
};

/* Tells the reader of streams that are shorter than LTTng's index of them says. */
void repair_compare_with_index(struct repair *repair, const char *folder);

/* A folder that the library takes: `folder` itself, or a stand-in. NULL on error. */
const char *repair_folder(struct repair *repair, const char *folder, struct diag *diag);

#endif
