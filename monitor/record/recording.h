/*
 * Runs a command and records it, with its children.
 *
 *     create, launch, wait (or poll until it has ended), stop, close, read the folder, destroy
 *
 * From create to close, an interrupt (see interrupt.h) ends the command and not this process.
 */
#ifndef RECORD_RECORDING_H
#define RECORD_RECORDING_H

#include "record/session.h"
#include "trace/lifetimes.h"

struct recording_options {
    char **command;
    const char *folder; /* new or empty; NULL for a temporary one, which is kept only if live */
    bool preload_shim;
    bool follow;           /* its descendants too must end, and not only the command */
    bool output_to_stderr; /* the command's, where ours is meant for a program */
    struct session_options session;
};

/* Times are nanoseconds since 1970, on the trace's clock. */
struct recording_outcome {
    int status;         /* the command's, as from waitpid */
    bool cut_short;     /* by an interrupt or by recording_end_command */
    int64_t horizon;    /* silence after it is our doing; TIME_FOREVER until that is so */
    uint64_t discarded; /* events */
    bool is_unclosed;   /* as in struct lifetimes */
};

struct recording;

/* Borrows the options. NULL on error. */
struct recording *recording_create(const struct recording_options *options, struct diag *diag);
void recording_destroy(struct recording *recording);

bool recording_launch(struct recording *recording, struct diag *diag);

/*
 * Passes an interrupt on, notes which processes have ended, and returns whether the command still
 * runs or, where they are followed, one of its descendants.
 */
bool recording_poll(struct recording *recording);
void recording_wait(struct recording *recording);

/* Asks it to end. Like an interrupt, this is enforced after a few seconds. */
void recording_end_command(struct recording *recording);

/* Either does nothing when it is called again. */
bool recording_stop(struct recording *recording, struct diag *diag);
bool recording_close(struct recording *recording, struct diag *diag);

/* The present, as the outcome's times are counted. */
int64_t recording_now(const struct recording *recording);

/*
 * As of the last poll, and with times counted likewise: the processes that have ended, in that
 * order, and until when all the others are known to have lived. False past the last.
 */
bool recording_get_lifetime(const struct recording *recording, size_t index,
                            struct lifetime *lifetime);
int64_t recording_alive_until(const struct recording *recording);

const char *recording_folder(const struct recording *recording);
const char *recording_url(const struct recording *recording);
const struct recording_outcome *recording_outcome(const struct recording *recording);

/* Once it has stopped: gives the sink the facts of the run, also if there is no trace. */
void recording_tell_facts(const struct recording *recording, struct trace_sink sink);
const struct fact *recording_command_fact(const struct recording *recording);

/* False if no program that can be traced has started. */
bool recording_has_trace(const struct recording *recording);

#endif
