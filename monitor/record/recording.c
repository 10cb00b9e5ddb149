#include "record/recording.h"

#include "base/duration.h"
#include "base/printable.h"
#include "record/child.h"
#include "record/descendants.h"
#include "record/folder.h"
#include "record/interrupt.h"
#include "record/memory_limit.h"
#include "record/run_facts.h"
#include "record/shim.h"
#include "record/tracer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    GRACE_SECONDS = 5,
    MAX_WARNINGS = 5,
    /* After an interrupt, the command's children may take longer to end than the command. */
    STRAGGLER_MILLISECONDS = 2000,
    /*
     * LTTng closes its packets some time after it stops tracing, so readers distrust the end of a
     * silence. Recording on for longer than that proves the bounds that a crash breaks.
     */
    LINGER_MILLISECONDS = 350
};

struct recording {
    const struct recording_options *options;
    struct folder folder;
    struct tracer *tracer;
    char *shim;
    struct descendants *descendants; /* from the launch on */
    int64_t epoch_offset; /* from the monotonic clock; as in the trace, it is taken only once */
    pid_t command;        /* while it runs */
    int64_t kill_time;
    int64_t last_busy; /* when a process that we wait for was last seen */
    bool follows, stopped, closed;
    struct recording_outcome outcome;
    int64_t launch_time;
    struct fact command_fact; /* from the launch on */
    struct facts facts;       /* from the stop on */
    struct arena arena;       /* of their texts */
};

static bool claim_folder(struct recording *recording, struct diag *diag)
{
    const struct recording_options *options = recording->options;
    if (options->folder)
        return folder_claim(&recording->folder, options->folder, diag);
    return !options->session.live_timer ||
           folder_claim_temporary(&recording->folder, "scjmon-recording", diag);
}

struct recording *recording_create(const struct recording_options *options, struct diag *diag)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    struct recording *recording = xcalloc(1, sizeof *recording);
    *recording = (struct recording){
        .options = options,
        .epoch_offset = now.tv_sec * SECOND + now.tv_nsec - monotonic_now(),
        .kill_time = TIME_FOREVER,
        .follows = options->follow,
        .outcome.horizon = TIME_FOREVER,
    };
    interrupt_catch();
    /* If our parent had it ignored, children would leave no exit status. */
    signal(SIGCHLD, SIG_DFL);

    struct session_options session = options->session;
    session.largest_pick =
        memory_limit_fit(options->command, options->preload_shim, session.buffer_size);
    if (options->preload_shim)
        recording->shim = shim_find(diag);
    if ((recording->shim || !options->preload_shim) && claim_folder(recording, diag))
        recording->tracer = tracer_create(&session, recording->folder.path, diag);
    if (recording->tracer)
        return recording;
    recording_destroy(recording);
    return NULL;
}

void recording_destroy(struct recording *recording)
{
    if (!recording)
        return;
    tracer_destroy(recording->tracer);
    descendants_destroy(recording->descendants);
    /* LTTng's empty folders would stand in the way of the next attempt. */
    if (recording->folder.path)
        folder_prune(recording->folder.path);
    folder_release(&recording->folder);
    free(recording->shim);
    free(recording->facts.list.items);
    arena_release(&recording->arena);
    free(recording);
}

bool recording_launch(struct recording *recording, struct diag *diag)
{
    const struct recording_options *options = recording->options;
    if (interrupt_seen().signal_number)
        return diag_fail(diag, NOWHERE, "interrupted before the command started");

    const char *home = tracer_home(recording->tracer);
    ARRAY(char *) settings = {0};
    PUSH(settings, xprintf("LTTNG_HOME=%s", home));
    recording->descendants = descendants_create(settings.items[0]);
    /* By default a program waits 3 s for the daemon, and then runs unrecorded. */
    if (!getenv("LTTNG_UST_REGISTER_TIMEOUT"))
        PUSH(settings, xstrdup("LTTNG_UST_REGISTER_TIMEOUT=30000"));
    /* From 2.14 on, a thread otherwise takes a page fault for each page that it fills. */
    if (!getenv("LTTNG_UST_MAP_POPULATE_POLICY"))
        PUSH(settings, xstrdup("LTTNG_UST_MAP_POPULATE_POLICY=cpu_possible"));
    if (recording->shim) {
        PUSH(settings, shim_preload_setting(recording->shim, home));
        PUSH(settings, shim_sanitizer_setting());
    }
    PUSH(settings, NULL);

    recording->command_fact = command_fact(options->command, &recording->arena);
    struct child_options child = {.environment = settings.items,
                                  .output = options->output_to_stderr ? STDERR_FILENO : 0};
    pid_t command = child_start(options->command, child);
    if (command < 0) {
        diag_fail(diag, NOWHERE, "cannot run '%s': %s", options->command[0], strerror(errno));
    } else {
        recording->command = command;
        recording->launch_time = recording->last_busy = monotonic_now();
        descendants_add_command(recording->descendants, command);
    }
    for (size_t i = 0; i < settings.count; i++)
        free(settings.items[i]);
    free(settings.items);
    return command > 0;
}

static void lower_horizon(struct recording *recording, int64_t monotonic_time)
{
    int64_t time = monotonic_time + recording->epoch_offset;
    if (time < recording->outcome.horizon)
        recording->outcome.horizon = time;
}

static void cut_short(struct recording *recording, struct interrupt cause)
{
    recording->follows = false;
    if (!recording->command || recording->outcome.cut_short)
        return;
    recording->outcome.cut_short = true;
    lower_horizon(recording, cause.time);
    descendants_interrupt(recording->descendants);
    recording->kill_time = monotonic_now() + GRACE_SECONDS * SECOND;
    if (!cause.from_terminal || getpgid(recording->command) != getpgrp())
        child_signal_tree(recording->command, cause.signal_number);
}

void recording_end_command(struct recording *recording)
{
    cut_short(recording, (struct interrupt){.signal_number = SIGTERM, .time = monotonic_now()});
}

bool recording_poll(struct recording *recording)
{
    struct interrupt interrupt = interrupt_seen();
    if (interrupt.signal_number)
        cut_short(recording, interrupt);
    if (recording->command && child_wait(recording->command, 0, &recording->outcome.status)) {
        descendants_end_command(recording->descendants, recording->command,
                                recording->outcome.status);
        recording->command = 0;
        recording->command_fact.lifetime = monotonic_now() - recording->launch_time;
    }
    descendants_look(recording->descendants);
    if (recording->command && monotonic_now() >= recording->kill_time) {
        fprintf(stderr, "scjmon: the command did not end within %d s, so it is killed\n",
                GRACE_SECONDS);
        child_signal_tree(recording->command, SIGKILL);
        recording->kill_time = TIME_FOREVER;
    }
    if (recording->command || (recording->follows && descendants_remain(recording->descendants)))
        recording->last_busy = monotonic_now();
    /* A daemon that has only just been forked may show no sign of being ours. */
    return recording->command ||
           (recording->follows &&
            monotonic_now() < recording->last_busy + LINGER_MILLISECONDS * MILLISECOND);
}

void recording_wait(struct recording *recording)
{
    /* On a kernel without this call, the time limit alone does the job. */
    struct pollfd end = {.fd = (int)syscall(SYS_pidfd_open, recording->command, 0),
                         .events = POLLIN};
    while (recording_poll(recording))
        poll(&end, recording->command ? 1 : 0, descendants_pause_ms(recording->descendants));
    if (end.fd >= 0)
        close(end.fd);
}

static void linger(struct recording *recording)
{
    struct descendants *descendants = recording->descendants;
    bool cut_short = recording->outcome.cut_short;
    int64_t end =
        monotonic_now() + (cut_short ? STRAGGLER_MILLISECONDS : LINGER_MILLISECONDS) * MILLISECOND;
    while (monotonic_now() < end && (!cut_short || descendants_remain(descendants))) {
        poll(NULL, 0, descendants_pause_ms(descendants));
        descendants_look(descendants);
    }
    descendants_finish(descendants);
}

static const char *explain(const struct unrecorded_process *process,
                           const struct recording_options *options)
{
    if (process->outlives_recording)
        return options->follow ? "goes on, unrecorded"
                               : "goes on, unrecorded; --follow would wait for its end";
    if (process->reach == REACH_NO_BUFFERS)
        return "was not recorded: it could not reach LTTng's daemon, as happens without "
               "LTTNG_HOME, in a chroot, or to a setuid program";
    if (process->reach == REACH_NO_TRACER && options->preload_shim)
        return "was not recorded: it lacks the shim, as happens without LD_PRELOAD, or to a "
               "static or setuid program";
    return NULL;
}

static void warn_of_unrecorded(const struct recording *recording)
{
    size_t count = 0;
    const struct unrecorded_process *process;
    for (size_t i = 0; (process = descendants_unrecorded(recording->descendants, i)); i++) {
        const char *cause = explain(process, recording->options);
        if (!cause || ++count > MAX_WARNINGS)
            continue;
        fprintf(stderr, "scjmon: warning: process %d (", (int)process->id);
        print_printable(stderr, process->name);
        fprintf(stderr, ") %s\n", cause);
    }
    if (count > MAX_WARNINGS)
        fprintf(stderr, "scjmon: warning: and so for %zu more\n", count - MAX_WARNINGS);
}

static void gather_facts(struct recording *recording)
{
    struct fact *command = &recording->command_fact;
    command->status = recording->outcome.status;
    command->flags |= (recording->options->preload_shim ? FACT_AUTO : 0) |
                      (recording->outcome.cut_short ? FACT_INTERRUPTED : 0);
    PUSH(recording->facts.list, *command);
    PUSH(recording->facts.list, kernel_fact(&recording->arena));
    descendants_list_threads(recording->descendants, &recording->facts);
}

bool recording_stop(struct recording *recording, struct diag *diag)
{
    if (recording->stopped)
        return true;
    recording->stopped = true;
    linger(recording);
    warn_of_unrecorded(recording);
    gather_facts(recording);
    struct session_end end = {0};
    if (!tracer_stop(recording->tracer, &end, diag))
        return false;
    recording->outcome.discarded = end.discarded;
    lower_horizon(recording, end.time);
    return true;
}

bool recording_close(struct recording *recording, struct diag *diag)
{
    if (recording->closed)
        return true;
    recording->closed = true;
    struct diag own = {0};
    struct session_end end = {0};
    bool closed = recording_stop(recording, &own) && tracer_close(recording->tracer, &end, &own);
    recording->outcome.is_unclosed = end.is_unclosed;
    if (closed && recording_has_trace(recording)) {
        struct lifetimes lifetimes = *descendants_lifetimes(recording->descendants);
        lifetimes.is_unclosed = end.is_unclosed;
        closed = lifetimes_write(&lifetimes, recording_folder(recording), &own) &&
                 fact_file_write(&recording->facts, recording_folder(recording), &own);
    }
    interrupt_release();
    /* LTTng drops what it cannot write, and says nothing or names some other cause. */
    const char *folder = recording_folder(recording);
    if (folder_is_full(folder))
        return diag_fail(diag, (struct place){.file = folder},
                         "the disk is full, so the recording is incomplete");
    return closed || diag_fail(diag, NOWHERE, "%s", own.text);
}

int64_t recording_now(const struct recording *recording)
{
    return monotonic_now() + recording->epoch_offset;
}

bool recording_get_lifetime(const struct recording *recording, size_t index,
                            struct lifetime *lifetime)
{
    const struct lifetimes *lifetimes = descendants_lifetimes(recording->descendants);
    if (index >= lifetimes->list.count)
        return false;
    *lifetime = lifetimes->list.items[index];
    lifetime->alive += recording->epoch_offset;
    lifetime->gone += recording->epoch_offset;
    return true;
}

int64_t recording_alive_until(const struct recording *recording)
{
    int64_t until = descendants_alive_until(recording->descendants);
    return until == TIME_FOREVER ? recording_now(recording) : until + recording->epoch_offset;
}

const char *recording_folder(const struct recording *recording)
{
    return tracer_folder(recording->tracer);
}

const char *recording_url(const struct recording *recording)
{
    return tracer_url(recording->tracer);
}

const struct recording_outcome *recording_outcome(const struct recording *recording)
{
    return &recording->outcome;
}

void recording_tell_facts(const struct recording *recording, struct trace_sink sink)
{
    for (size_t i = 0; i < recording->facts.list.count; i++)
        sink.fact(sink.context, &recording->facts.list.items[i]);
}

const struct fact *recording_command_fact(const struct recording *recording)
{
    return &recording->command_fact;
}

bool recording_has_trace(const struct recording *recording)
{
    return folder_has_file(recording_folder(recording));
}
