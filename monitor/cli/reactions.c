#include "cli/reactions.h"

#include "record/child.h"
#include "report/json.h"
#include "report/report.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define LAST_WAIT (2 * SECOND)

enum {
    MOST_RUNNING = 8,
    MOST_WAITING = 1024,
    SETTINGS = 8,
    MOST_RELAYED_BYTES = 16 << 10 /* in one poll */
};

struct environment {
    char *settings[SETTINGS + 1];
};

struct reactions {
    const char *command;
    pid_t running[MOST_RUNNING];
    size_t running_count;
    struct environment waiting[MOST_WAITING]; /* a ring */
    size_t added, started;
    uint64_t dropped;
    bool complained;

    /* They print to a file of ours, so one that lingers does not keep our reader's pipe open. */
    int output;
    off_t relayed;
};

struct reactions *reactions_create(const char *command)
{
    struct reactions *reactions = xcalloc(1, sizeof *reactions);
    reactions->command = command;
    reactions->output = memfd_create("on-finding", MFD_CLOEXEC);
    if (reactions->output >= 0)
        fcntl(reactions->output, F_SETFL, O_APPEND);
    return reactions;
}

static char *time_setting(const char *name, int64_t time)
{
    return time == TIME_NONE ? xprintf("%s=", name) : xprintf("%s=%" PRId64, name, time);
}

static struct environment describe(const struct finding *finding)
{
    json_t *json = finding_to_json(finding);
    char *line = json_dumps(json, JSON_COMPACT), *message = finding_message(finding);
    const char *source = json_string_value(json_object_get(json, "source"));
    struct environment environment = {{
        xprintf("SCJMON_KIND=%s", finding_kind_name(finding->kind)),
        xprintf("SCJMON_SUBJECT=%s", finding->subject),
        time_setting("SCJMON_DUE_NS", finding->due),
        time_setting("SCJMON_AT_NS", finding->at),
        time_setting("SCJMON_PID", finding->process ? finding->process : TIME_NONE),
        xprintf("SCJMON_SOURCE=%s", source ? source : ""),
        xprintf("SCJMON_MESSAGE=%s", message),
        xprintf("SCJMON_FINDING=%s", line ? line : ""),
    }};
    free(message);
    free(line);
    json_decref(json);
    return environment;
}

static void release(struct environment *environment)
{
    for (size_t i = 0; i < SETTINGS; i++)
        free(environment->settings[i]);
}

static void complain(struct reactions *reactions, const char *what, const char *cause)
{
    if (!reactions->complained)
        fprintf(stderr, "scjmon: --on-finding: the command %s%s\n", what, cause);
    reactions->complained = true;
}

static void start_next(struct reactions *reactions)
{
    struct environment *environment = &reactions->waiting[reactions->started++ % MOST_WAITING];
    int output = reactions->output >= 0 ? reactions->output : STDERR_FILENO;
    char *arguments[] = {"/bin/sh", "-c", (char *)reactions->command, NULL};
    pid_t child =
        child_start(arguments, (struct child_options){.environment = environment->settings,
                                                      .output = output,
                                                      .errors = output,
                                                      .background = true,
                                                      .may_outlive_us = true});
    if (child > 0)
        reactions->running[reactions->running_count++] = child;
    else
        complain(reactions, "cannot be started: ", strerror(errno));
    release(environment);
}

/* Returns whether there was any. */
static bool relay_output(struct reactions *reactions)
{
    char bytes[MOST_RELAYED_BYTES];
    ssize_t length = pread(reactions->output, bytes, sizeof bytes, reactions->relayed);
    if (length <= 0)
        return false;
    fwrite(bytes, 1, (size_t)length, stderr);
    reactions->relayed += length;
    fallocate(reactions->output, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, reactions->relayed);
    return true;
}

void reactions_poll(struct reactions *reactions)
{
    for (size_t i = reactions->running_count; i-- > 0;) {
        int status = 0;
        if (!child_wait(reactions->running[i], 0, &status))
            continue;
        reactions->running[i] = reactions->running[--reactions->running_count];
        if (status)
            complain(reactions, "has failed", "");
    }
    relay_output(reactions);
    while (reactions->started < reactions->added && reactions->running_count < MOST_RUNNING)
        start_next(reactions);
}

void reactions_add(struct reactions *reactions, const struct finding *finding)
{
    if (reactions->added - reactions->started == MOST_WAITING)
        reactions->dropped++;
    else
        reactions->waiting[reactions->added++ % MOST_WAITING] = describe(finding);
}

void reactions_finish(struct reactions *reactions)
{
    int64_t limit = monotonic_now() + LAST_WAIT;
    do
        reactions_poll(reactions);
    while ((relay_output(reactions) || (reactions->running_count && poll(NULL, 0, 2) <= 0)) &&
           monotonic_now() < limit);
    for (; reactions->started < reactions->added; reactions->dropped++)
        release(&reactions->waiting[reactions->started++ % MOST_WAITING]);
    if (reactions->dropped)
        fprintf(stderr,
                "scjmon: --on-finding: the command is too slow, and was not run for %" PRIu64
                " findings\n",
                reactions->dropped);
    if (reactions->output >= 0)
        close(reactions->output);
    free(reactions);
}
