#include "check/no_job.h"

#include "check/outcome.h"

#include <sys/wait.h>

/* LTTng takes some tens of milliseconds of this to start. */
#define SHORT_RUN INT64_C(250000000)

#define USE_PROBES "mark its jobs with the probes of <scj/probe.h>"

const char *no_job_obstacle(uint32_t flags)
{
    if (flags & FACT_PRIVILEGED)
        return "it gains privileges by setuid, setgid or setcap, and so ignores LTTNG_HOME and "
               "LD_PRELOAD; run a copy that does not";
    if (flags & FACT_GO)
        return flags & FACT_STATIC
                   ? "it is statically linked and written in Go, so --auto cannot reach "
                     "it; " USE_PROBES
                   : "it is written in Go, whose waits --auto cannot see; " USE_PROBES;
    if (flags & FACT_STATIC)
        return "it is statically linked, so --auto cannot reach it; link it dynamically";
    if (flags & FACT_FOREIGN && flags & FACT_AUTO)
        return "it is built for another architecture than the shim of --auto";
    return NULL;
}

static void begin_cause(struct text *causes)
{
    text_add(causes, causes->length ? "; also, " : "");
}

static void add_end(struct text *causes, const struct fact *command)
{
    bool was_short = command->lifetime < SHORT_RUN;
    bool failed = command->status && !(command->flags & FACT_INTERRUPTED);
    if (!failed && !was_short)
        return;
    begin_cause(causes);
    struct duration_text time = duration_format(command->lifetime / 1000000 * 1000000);
    if (failed)
        text_printf(causes,
                    "the command failed after %s, with %s %d, so see that it runs on its own",
                    time.text, WIFSIGNALED(command->status) ? "signal" : "status",
                    WIFSIGNALED(command->status) ? WTERMSIG(command->status)
                                                 : WEXITSTATUS(command->status));
    else
        text_printf(causes,
                    "the command ended after %s, so let it run longer, or use --follow if it goes "
                    "into the background",
                    time.text);
}

static void add_threads(struct text *causes, const struct threads *threads)
{
    const struct fact *busy = NULL;
    for (size_t i = threads->unchecked.count; i-- > 0;) {
        const struct fact *thread = &threads->unchecked.items[i].fact;
        if (thread_is_busy(thread) && !(thread->flags & FACT_UNTRACED))
            busy = thread;
    }
    if (threads->untraced) {
        begin_cause(causes);
        text_printf(causes,
                    "--auto did not reach %.64s, as happens to a static, Go or setuid program or "
                    "without LD_PRELOAD, so link it dynamically or " USE_PROBES,
                    threads->untraced);
    }
    if (busy) {
        begin_cause(causes);
        text_printf(causes,
                    "thread %.64s is busy, and may spin instead of waiting; if so, " USE_PROBES,
                    busy->text);
    }
}

static void add_evidence(struct text *causes, const struct checker *checker)
{
    const struct fact *command = &checker->threads.command;
    const char *obstacle = no_job_obstacle(command->flags);
    if (obstacle) {
        text_printf(causes, "as for the command, %s", obstacle);
        return;
    }
    add_end(causes, command);
    if (command->flags & FACT_AUTO) {
        add_threads(causes, &checker->threads);
    } else if (!checker->threads.calls) {
        begin_cause(causes);
        text_add(causes, "no probe marked one, so for an unmodified program, record with --auto");
    }
}

void no_job_explain(struct checker *checker)
{
    const struct threads *threads = &checker->threads;
    struct text causes = {0};
    if (threads->command.text)
        add_evidence(&causes, checker);
    if (checker->has_tracepoints && !threads->calls) {
        begin_cause(&causes);
        text_add(&causes, "its other tracepoints mark jobs only where a spec's 'events' key binds "
                          "them, which 'scjmon infer' can draft");
    }
    if (!causes.length && threads->calls)
        text_add(&causes,
                 "its jobs are too few or too irregular, so try a longer run; for a thread "
                 "that spins, or waits on a device or another process, " USE_PROBES);
    else if (!causes.length && threads->command.text)
        text_add(&causes,
                 "--auto sees none in a thread that spins, or waits on a device or another "
                 "process; " USE_PROBES);
    else if (!causes.length)
        text_add(&causes,
                 "an unmodified program must be recorded with --auto; if it is static, Go or "
                 "setuid, spins, or waits on a device or another process, " USE_PROBES);
    outcome_remark(checker, false, "the trace has no %s: %s", threads->calls ? "loop" : "job",
                   text_borrow(&causes));
    text_release(&causes);
}
