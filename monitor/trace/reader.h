/* Reads recordings and text traces into a sink. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "trace/binding.h"
#include "trace/event.h"

/* What scjmon's recorder calls its session, which it starts once and stops once. */
#define RECORDER_SESSION_NAME "scjmon"

struct worker;

struct trace_request {
    struct symbols *symbols;
    struct trace_sink sink;
    const struct binding *bindings;
    size_t binding_count;
    int64_t unit;     /* what a bare time in a text trace counts; 0 makes it an error */
    bool from_origin; /* the model starts at the origin, so joining a live session late is a gap */
    bool with_fields; /* other people's events come with their fields */
    /* Optional: the share read so far, from 0 to 1, now and then. It gets the sink's context. */
    void (*progress)(void *context, double share);
    struct worker *worker; /* if the caller itself runs in one, a recording is decoded there */
};

/* Whether the path is taken for a recording, rather than a text trace. */
bool trace_is_folder(const char *path);

/*
 * Reads all of `paths` as one trace. Folders are searched recursively for CTF, and what they hold
 * is merged in time. Any other path is a text trace, and "-" is one on standard input; a text
 * trace has a clock of its own, so it must be the only path.
 *
 * Returns false on an error, which may come after any number of events. Otherwise the sink has
 * had its `begin`, also from an empty trace.
 */
bool trace_read(const struct trace_request *request, const char *const *paths, size_t count,
                struct diag *diag);

#endif
