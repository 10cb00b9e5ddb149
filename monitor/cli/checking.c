#include "cli/checking.h"

#include "check/reading.h"
#include "record/child.h"

#include <unistd.h>

/* A line on the terminal, which a check that is over in a moment never shows. */
struct progress {
    struct checker *checker;
    int64_t next_update;
    int width;
};

static void show_progress(void *context, double share)
{
    struct progress *progress = context;
    if (monotonic_now() < progress->next_update)
        return;
    progress->next_update = monotonic_now() + 200 * MILLISECOND;
    const struct result *result = checker_snapshot(progress->checker);
    int width =
        fprintf(stderr, "\rchecking: %3.0f%%, %.1f million events, %ju findings ", share * 100,
                (double)result->events / 1e6, (uintmax_t)result->finding_count);
    if (width > progress->width)
        progress->width = width;
}

static void clear_progress(const struct progress *progress)
{
    if (progress->width)
        fprintf(stderr, "\r%*s\r", progress->width - 1, "");
}

int check_and_report(const struct invocation *invocation, struct checking checking)
{
    struct diag diag = {0};
    struct progress progress = {.next_update = monotonic_now() + 500 * MILLISECOND};
    if (isatty(STDERR_FILENO))
        checking.options.listener =
            (struct checker_listener){.context = &progress, .progress = show_progress};
    struct checker *checker = progress.checker = checker_create(checking.model, &checking.options);
    if (checking.recording)
        checker_set_horizon(checker, recording_outcome(checking.recording)->horizon);

    bool read = checker_read(checker, checking.traces, checking.trace_count, &diag);
    clear_progress(&progress);
    struct result *result = read ? checker_finish(checker, &diag) : NULL;
    if (result && checking.recording) {
        result->command = invocation->program[0];
        result->command_status = recording_outcome(checking.recording)->status;
    }
    int status = result && report_save(invocation->report, invocation->format, result, &diag)
                     ? (int)result->verdict
                     : cli_fail(&diag);
    checker_destroy(checker);
    return status;
}
